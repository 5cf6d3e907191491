"""Write fpjax/chemistry/cuts/species.json: the few species that all cuts and oils are made of.

Run it from the project's root after a change to the library or to the default model: python data/cuts/build.py
"""

import json
from dataclasses import replace

from fpjax.chemistry.cuts.species import TABLE
from fpjax.chemistry.mixtures.models import model_spec
from fpjax.chemistry.mixtures.unifac_tables import unifac_table
from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.pure.component import OF_A_CUT, Component, FlashPoint
from fpjax.chemistry.pure.records import plain
from fpjax.chemistry.pure.routes import ESTIMATE_UNCERTAINTY_K, by_route
from fpjax.chemistry.pure.vapor_forms import boiling_at
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.settings import DEFAULT_MODEL

ALKANES = {
    4: "butane", 5: "pentane", 6: "hexane", 7: "heptane", 8: "octane", 9: "nonane", 10: "decane", 11: "undecane",
    12: "dodecane", 14: "tetradecane", 16: "hexadecane", 20: "112-95-8",
}  # fmt: skip
# Each species, and the compound whose data it has.
COMPOUNDS = {f"C{carbons} alkanes": name for carbons, name in ALKANES.items()} | {
    "C6 aromatics": "benzene",
    "C7 aromatics": "toluene",
    "C8 aromatics": "m-xylene",
    "C9 aromatics": "1,2,4-trimethylbenzene",
    "C10 aromatics": "1,2,3,5-tetramethylbenzene",
    "C11 aromatics": "1-methylnaphthalene",
    "C14 aromatics": "1-butylnaphthalene",
    "C8 methyl esters": "111-11-5",
    "C12 methyl esters": "methyl laurate",
    "C16 methyl esters": "methyl palmitate",
    "C18 methyl esters": "methyl oleate",
    "pinenes": "alpha-pinene",
    "menthadienes": "5989-27-5",
    "cineoles": "470-82-6",
    "terpene ketones": "89-80-5",
    "linalools": "78-70-6",
    "terpineols": "alpha-terpineol",
    "terpene esters": "115-95-7",
    "terpene aldehydes": "5392-40-5",
    "phenylpropenes": "97-53-0",
}


def from_compound(name: str, compound: Component) -> Component:
    """It stands for many isomers, which do not freeze out as the one compound would."""
    if compound.boiling_K < ZERO_CELSIUS:  # a gas has no closed-cup value
        compound = by_route(compound, "lfl", falling_limit=False)
    groups = {scheme: compound.groups[scheme] for scheme in ("dortmund", "unifac")}
    sources = {"name": f"the data of {compound.name}"}
    return replace(compound, name=name, synonyms=(), tags=(), melting_K=None, notes=(), groups=groups, sources=sources)


def homologue(
    name: str, like: str, formula: str, molar_mass: float, density: float, boiling_C: float, groups: dict[int, int]
) -> Component:
    """A species without a library compound. Its vapor pressure is that of `like`, moved to its boiling point."""
    boiling_K = boiling_C + ZERO_CELSIUS
    curve = boiling_at(find_component(like).vapor_pressure, boiling_K, f"that of {like}, moved to its boiling point")
    # Only the alcohol group has different numbers in the two schemes, and it is 14 in `groups`.
    dortmund = {81 if subgroup == 14 else subgroup: count for subgroup, count in groups.items()}
    return Component(
        name,
        formula=formula,
        molar_mass=molar_mass,
        density=density,
        boiling_K=boiling_K,
        vapor_pressure=replace(curve, range_K=None),
        groups={"dortmund": dortmund, "unifac": groups},
        sources={"name": "boiling point and density model-labelled"},
    )


def heavy(*description: object) -> Component:
    return by_route(homologue(*description), "prugh", falling_limit=False)


def siloxane(silicons: int, density: float, boiling_C: float, flash_C: float) -> Component:
    """Dortmund UNIFAC has no silicon, so it mixes as a branched alkane of about its size."""
    formula = f"C{2 * silicons + 2}H{6 * silicons + 6}O{silicons - 1}Si{silicons}"
    groups = {1: 2 * silicons + 2, 2: silicons - 1, 4: silicons}
    like = "octane" if silicons < 4 else "dodecane"
    species = homologue(f"Si{silicons} siloxanes", like, formula, 74.154 * silicons + 14.07, density, boiling_C, groups)
    flash_point = FlashPoint(flash_C + ZERO_CELSIUS, "model-labelled", ESTIMATE_UNCERTAINTY_K, measured=False)
    return replace(species, flash_point=flash_point)


def all_species() -> list[Component]:
    return [
        *(from_compound(name, find_component(compound)) for name, compound in COMPOUNDS.items()),
        heavy("C26 alkanes", "112-95-8", "C26H54", 366.71, 0.80, 412, {1: 2, 2: 24}),
        heavy("C36 alkanes", "112-95-8", "C36H74", 506.97, 0.81, 497, {1: 2, 2: 34}),
        heavy("C50 alkanes", "112-95-8", "C50H102", 703.35, 0.82, 575, {1: 2, 2: 48}),
        heavy("C8 triglycerides", "methyl oleate", "C27H50O6", 470.68, 0.95, 440, {1: 3, 2: 17, 3: 1, 22: 3}),
        heavy("C18 triglycerides", "methyl oleate", "C57H104O6", 885.43, 0.915, 600, {1: 3, 2: 41, 3: 1, 6: 3, 22: 3}),
        heavy("ricinoleins", "methyl oleate", "C57H104O9", 933.43, 0.96, 620, {1: 3, 2: 38, 3: 4, 6: 3, 14: 3, 22: 3}),
        heavy("sesquiterpenes", "dodecane", "C15H24", 204.35, 0.905, 256, {1: 3, 2: 5, 3: 2, 4: 1, 7: 1, 8: 1}),
        siloxane(2, 0.764, 100, -6),
        siloxane(3, 0.820, 153, 30),
        siloxane(4, 0.854, 194, 57),
        siloxane(5, 0.875, 230, 79),
        siloxane(9, 0.918, 311, 140),
        siloxane(16, 0.94, 400, 210),
        siloxane(50, 0.96, 600, 350),
    ]


def matched(species: Component) -> Component:
    """Each cut is matched to its own flash point, so the errors of its species cancel and the cut's own one counts."""
    flash_point = replace(species.flash_point, uncertainty_K=0.0, published_K=())
    return replace(species, tags=(OF_A_CUT,), flash_point=flash_point)


def unifac_parameters(species: list[Component]) -> dict[str, object]:
    """The part of the model's table that these species use, by subgroup."""
    table = unifac_table(model_spec(DEFAULT_MODEL).groups)
    subgroups = sorted({subgroup for one in species for subgroup in one.groups["dortmund"]})
    main_groups = sorted(set(table.main_group[subgroups].tolist()))
    return {
        "subgroups": subgroups,
        "volume": table.volume[subgroups].tolist(),
        "area": table.area[subgroups].tolist(),
        "main_group": [main_groups.index(group) for group in table.main_group[subgroups]],
        "interactions": table.interactions[:, main_groups][:, :, main_groups].round(6).tolist(),
    }


def main() -> None:
    species = [matched(one) for one in all_species()]
    records = ({key: value for key, value in plain(one).items() if value is not None} for one in species)
    lines = ",\n".join(json.dumps(record) for record in records)
    TABLE.write_text(f'{{"unifac": {json.dumps(unifac_parameters(species))},\n"species": [\n{lines}\n]}}\n')


if __name__ == "__main__":
    main()
