"""What each column of a result means. The manual's reference is made from this, and a test holds it to the commands.

`_i` stands for the number of an ingredient, from 1, and `NAME` for a name that the user wrote.
"""

from typing import NamedTuple


class ColumnGroup(NamedTuple):
    """Columns that the reference describes together."""

    title: str
    commands: tuple[str, ...]  # that give some or all of these
    meanings: dict[str, str]  # by the columns' names, joined by ", "


_SOLVING = ("point", "batch", "grid", "screen", "blend", "replace", "design", "evaporate", "validate", "fit")

COLUMNS = (
    ColumnGroup(
        "The usual row",
        _SOLVING,
        {
            "component_i, cas_i": "The name and CAS number that were used.",
            "x_i, w_i": "Mole fractions within the liquid, and mass fractions of the whole.",
            "v_i": "Fractions of the unmixed volumes at 20 °C, when the basis is volume and in replacements.",
            "flash_point_C": "The lowest closed-cup flash point that the input allows. Null unless `status` is ok.",
            "low_C, high_C": "Its 90% interval. Grids and screens give it on request.",
            "boiling_point_C": "The initial boiling point at 1 atm.",
            "phases": "How many liquids there are at the flash point.",
            "ghs_category, nfpa_class, packing_group": "Indicative hazard classes, as text: the most severe that "
            "the input allows.",
            "status": "`ok`; `no_flash` if nothing flashes or the liquid boils first; `missing_data` if a name, a pure "
            "property or a pair's parameters are unknown; `invalid` if the amounts cannot be used; `not_converged` if "
            "the solver gave up.",
            "warnings": "The row's notes, joined by `; `, with the one that matters most first. Unless `status` is "
            "ok, that is the cause.",
            "warning_codes": "A stable word for each warning, in the same order.",
        },
    ),
    ColumnGroup(
        "Products",
        ("point", "batch", "replace"),
        {
            "typical_C": "The best single estimate. It equals `flash_point_C` where the input leaves nothing open.",
            "typical_ghs_category": "The GHS category at `typical_C`.",
            "input_NAME": "A column of the input that is named like a result, and differs from it.",
        },
    ),
    ColumnGroup(
        "Screens",
        ("screen",),
        {
            "label_i": "Your own name for the solvent.",
            "min_flash_point_C": "The lowest flash point of the blend. The usual columns describe this composition.",
            "min_x_i, min_w_i, min_v_i": "Its mole and mass fractions, and volume fractions with bounds by volume. "
            "On a plateau, one of the compositions that share it.",
            "depression_K": "How far it lies below the lowest pure flash point. Under 0.001 K is given as zero.",
            "below_best_pair_K": "Triples: how far it lies below the lowest minimum of the three pairs.",
            "max_flash_point_C, max_x_i": "The highest flash point and its mole fractions. Null if some composition "
            "has none.",
            "behavior": "`minimum` below every ingredient, `maximum` above every ingredient, `both` or `neither`.",
            "splits": "Some composition is more than one liquid at its flash point, or at its boiling point if that "
            "comes first. False if splitting is off or the model cannot split.",
            "one_liquid": "The blend mixes at every composition within the bounds. Null if splitting is off or the "
            "model cannot split.",
            "criterion_1, criterion_2": "Pairs: Liaw's γ1∞ r1(Tfp2) and γ2∞ r2(Tfp1). Both above 1 give a minimum, and "
            "both below 1 a maximum.",
            "gap_low_x_1, gap_high_x_1, plateau_C": "Pairs: the span of the miscibility gap, and the flash point "
            "across it (null if it boils first).",
            "worse_class": "The blend reaches a worse class than any ingredient, in any of the three schemes.",
            "variants_agree": "Whether the other UNIFAC variants confirm a hit. Null for other blends, and where none "
            "has the parameters.",
            "may_react": "Two of the ingredients may react, which the model cannot describe.",
        },
    ),
    ColumnGroup(
        "Blends",
        ("blend",),
        {
            "goal": "`least` or `most` of an additive; the `safest` or the `cheapest` blend.",
            "target_C, basis": "As asked.",
            "reached": "False if the target cannot be reached. The blend is then the best that can be had.",
            "fractions": "By name as you wrote it, in the basis. They add up to 1.",
            "additive, added": "What was added to the base, and its share of the final blend.",
            "cost": "The blend's price per unit of the basis.",
        },
    ),
    ColumnGroup(
        "Replacements",
        ("replace",),
        {
            "label_i": "Your own name for the solvent.",
            "hansen_d, hansen_p, hansen_h": "The blend's δD, δP and δH in MPa^0.5, mixed by volume.",
            "hansen_distance": "From the original: √(4 ΔδD² + ΔδP² + ΔδH²), in MPa^0.5.",
            "evaporation_rate": "The rate at which the fresh blend loses mass, relative to butyl acetate.",
            "evaporation_ratio": "That rate over the original's.",
            "cost": "With prices: the blend's price per unit of the basis, or per the unit in the list's header.",
        },
    ),
    ColumnGroup(
        "Drying",
        ("evaporate",),
        {
            "evaporated": "The share of the first mass that is gone. The usual columns describe what is left.",
            "evaporation_rate": "The rate at which what is left loses mass, relative to butyl acetate.",
        },
    ),
    ColumnGroup(
        "Run sheets",
        ("design",),
        {
            "run": "The order to work in: random, and fixed by the seed.",
            "NAME": "A component's fraction, rounded to 0.0001 or as finely as the bounds. As written, each row "
            "adds up to 1 and meets the constraints.",
            "basis": "What the fractions measure.",
            "NAME_g": "Grams to weigh for one sample.",
            "measured_C": "Empty, for you to fill in. `flash_point_C` is the value to expect on the tester.",
        },
    ),
    ColumnGroup(
        "Measurements",
        ("validate", "fit"),
        {
            "system": "The components that the row belongs to.",
            "measured_C": "The measured flash point.",
            "error_K": "Predicted less measured, so a positive error is on the unsafe side.",
            "doubt": "Why the measurement is in doubt. Such a row counts in no figure.",
            "left_out_C": "After a fit: the flash point by a fit without this row.",
        },
    ),
    ColumnGroup(
        "Solvents",
        ("solvents",),
        {
            "name, cas, synonyms, formula, smiles": "Its identity.",
            "tags": "Its chemical family, then every other tag that fits.",
            "flash_point_C": "Closed cup. Null if it does not burn, or if the value is unknown.",
            "flash_point_uncertainty_K, flash_point_estimated": "One standard deviation; whether it is an estimate.",
            "published_flash_points_C": "The credible published values.",
            "flammable, volatile": "False only where it is known not to burn, or not to evaporate.",
            "molar_mass, density_g_cm3": "In g/mol; of the liquid near 20 °C.",
            "melting_point_C, boiling_point_C": "At 1 atm.",
            "lfl_percent": "The lower flammability limit, in vol% of air.",
            "heat_of_fusion_kJ_mol, heat_of_vaporization_kJ_mol": "At the melting point and at the boiling point.",
            "heat_of_combustion_kJ_mol": "Net, of the liquid.",
            "uniquac_r, uniquac_q": "UNIQUAC's volume and surface.",
            "vapor_pressure": "`coefficients` of ln(P/Pa) = A + B/(T + C) + D ln T + E T + F T², and `range_K`, which "
            "is null for an estimate.",
            "groups": "UNIFAC subgroup counts for `dortmund` and `unifac`, in the numbers of `thermo`.",
            "sources": "The source of each value, by column.",
            "warnings": "The notes on it, which every result that holds it repeats.",
            "warning_codes": "A stable word for each of them, in the same order.",
            "kind, species": "Of what is not one compound: what it is taken for, and what it puts into the liquid.",
            "typical_C, grades": "Of a cut: the flash point of its likeliest grade, and those that its name allows.",
        },
    ),
)
