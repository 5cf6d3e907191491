import csv
import tomllib
from datetime import date
from importlib.resources import files

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpjax import MissingData
from fpjax.chemistry.names import cas
from fpjax.chemistry.names.agreement import narrows
from fpjax.chemistry.names.ambiguity import interpretation_beside, suggestions
from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.names.spelling import normalize
from fpjax.chemistry.pure.library import in_library, library, tagged
from fpjax.core.notes.substances import Naming

RULES = tomllib.loads((files("fpjax.chemistry.names") / "names.toml").read_text(encoding="utf-8"))


def refusal(name):
    with pytest.raises(MissingData) as error:
        find_component(name)
    return str(error.value)


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("THF", "109-99-9"),
        ("ipa", "67-63-0"),
        ("Dcm", "75-09-2"),
        ("ACN", "75-05-8"),
        ("2-MeTHF", "96-47-9"),
        ("2-methf", "96-47-9"),
        ("MEG", "107-21-1"),
        ("n-Heptane", "142-82-5"),
        ("propan-2-ol", "67-63-0"),
        ("iso-propanol", "67-63-0"),
        ("1,4-Dioxane", "123-91-1"),
        ("1.4 dioxane", "123-91-1"),
        ("γ-valerolactone", "108-29-2"),
        ("ethyl\u00a0acetate", "141-78-6"),
        ("1\u2011butanol", "71-36-3"),
        ("\ufefftolu\u00adene ", "108-88-3"),
        ("H₂O", "7732-18-5"),
        ("Propylene glycol monomethyl ether", "107-98-2"),
        ("DOWANOL™ PM", "107-98-2"),
        ("ESSIGSAEURE", "64-19-7"),
        ("acétate d’éthyle", "141-78-6"),
        ("000064-17-5", "64-17-5"),
        ("CAS No. 64–17–5", "64-17-5"),
        ("Toluene, anhydrous, ≥99.8%", "108-88-3"),
        ("Xylene, o-", "95-47-6"),
        ("isopropanol (IPA)", "67-63-0"),
        ("triethylamine (TEA)", "121-44-8"),
        ("xylene (106-42-3)", "106-42-3"),
        ("smiles:CCO", "64-17-5"),
        ("TOLUENE (METHYL BENZENE) (SARA III)", "108-88-3"),
        ("*ISOBUTYL ACETATE (VP 13 MM HG)", "110-19-0"),
        ("ETHANOL, 2-BUTOXY-", "111-76-2"),
        ("ACETIC ACID, BUTYL ESTER", "123-86-4"),
        ("2-Propanol, 1-methoxy-, acetate", "108-65-6"),
        ("BENZENE, ETHYL-; (ETHYLBENZENE) (SARA 313) VP: 7.1", "100-41-4"),
        ("butanone; ethyl methyl ketone", "78-93-3"),
        ("BUTYL ALCOHOL; (N-BUTYL ALCOHOL)", "71-36-3"),
        ("ethylene glycol (monobutyl ether)", "111-76-2"),
        ("STYRENE, MONOMER", "100-42-5"),
        ("Aqua/Water/Eau", "7732-18-5"),
        ("Vegetable Glycerin", "56-81-5"),
        ("isododecane", "13475-82-6"),
        ("EC No. 200-578-6", "64-17-5"),
        ("decalin (493-01-6)", "493-01-6"),
        ("nicotine", "54-11-5"),
        ("Propylene Glycol Monoisopropyl Ether", "3944-36-3"),
    ],
)
def test_spellings_resolve_without_a_warning(typed, number):
    component = find_component(typed)
    assert (component.cas, component.warnings) == (number, ())


@pytest.mark.parametrize(
    "typed",
    [
        "petroleum ether",
        "White Spirit",
        "64742-48-9",
        "064742-46-7",
        "Naphtha (petroleum), hydrotreated heavy",
        "Hydrocarbons, C9-C11, n-alkanes",
        "kerosene",
        "mineral oil",
        "Benzin",
        "vinegar",
        "ethanol, denatured",
    ],
)
def test_mixtures_are_refused_with_the_way_round(typed):
    assert "mixture" in refusal(typed)
    assert "data file" in refusal(typed)


@pytest.mark.parametrize("typed", ["ethanol 70%", "ethanol (96%)", "aqueous methanol"])
def test_a_solution_is_not_its_solute(typed):
    assert "water too" in refusal(typed)


@pytest.mark.parametrize(
    ("typed", "candidates"),
    [
        ("PG", ["propylene glycol", "1,3-propanediol"]),
        ("dea", ["diethylamine", "diethanolamine"]),
        ("TEA", ["triethylamine", "triethanolamine"]),
        ("DME", ["dimethoxyethane", "dimethyl ether"]),
        ("C2H6O", ["ethanol", "dimethyl ether"]),
        ("C₃H₇OH", ["1-propanol", "2-propanol"]),
        ("dichloroethylene", ["1,1-dichloroethylene", "trans-1,2-dichloroethylene"]),
        ("trimethylbenzenes", ["mesitylene", "1,2,4-trimethylbenzene"]),
    ],
)
def test_ambiguous_names_are_refused_with_candidates(typed, candidates):
    message = refusal(typed)
    assert all(word in message for word in ["ambiguous", *candidates])


@pytest.mark.parametrize(
    "typed",
    [
        "xylene",
        "Xylenes",
        "1330-20-7",
        "hexanes",
        "butanol",
        "decalin (mixed isomers)",
        "XYLENES (O-,M-,P- ISOMERS) (CERCLA)",
    ],
)
def test_an_open_isomer_is_stated(typed):
    component = find_component(typed)
    assert f"isomer open: {component.name} ({component.cas})" in component.warnings[0]


def test_no_rule_is_shadowed_by_the_library():
    isomers = [name for names in RULES["isomers"].values() for name in names]
    assert [name for name in (*RULES["mixtures"], *RULES["ambiguous"], *isomers) if in_library(name)] == []
    assert all(in_library(isomer).name == isomer for isomer in RULES["isomers"])
    assert all(cas.is_valid(name) for name in (*RULES["mixtures"], *isomers) if cas.cas_in(name))


def test_a_typo_is_refused_with_a_suggestion():
    assert "did you mean toluene" in refusal("tolune")
    assert suggestions("cyclohexanoen")[0] == "cyclohexanone"
    assert suggestions("sample id") == []


@pytest.mark.parametrize("typed", ["balance", "control", "HMPA", "", "   ", "nan", "7", "x" * 5000])
def test_brand_names_codes_and_debris_are_not_compounds(typed):
    assert refusal(typed)


@pytest.mark.parametrize("typed", ["ethanol (67-56-1)", "toluene/xylene", "water; acetone", "ethanol, methanol"])
def test_two_names_that_disagree_are_refused(typed):
    assert "two substances" in refusal(typed)


@pytest.mark.parametrize(
    "typed",
    [
        "styrene (homopolymer)",
        "polystyrene",
        "acetic acid (sodium salt)",
        "water (acetonn)",
        "water, Solvex",
        "water (alcohol)",
        "decane (mineral spirits)",
        "diethylene glycol (dioleyl ether)",
        "toluene (SARA III) (50% in water)",
    ],
)
def test_a_remark_that_may_change_the_substance_is_not_dropped(typed):
    assert refusal(typed)


@pytest.mark.parametrize(
    ("typed", "name", "code"),
    [
        ("toluene (recycled)", "toluene", Naming.SYNONYM_PASSED_OVER),
        ("METHANOL (METHYL ALCOHOL), COLUMBIAN SPIRIT 7", "methanol", Naming.SYNONYM_PASSED_OVER),
        ("PROPYLENE GLYCOL MONOMETHYL ETHER ACET", "1-methoxy-2-propyl acetate", Naming.NAME_COMPLETED),
        ("Alcohol", "ethanol", Naming.NAME_INTERPRETED),
    ],
)
def test_a_guess_says_so_and_gives_way_to_a_cas_number(typed, name, code):
    component = find_component(typed)
    assert (component.name, component.notes[0].code, component.name_was_interpreted) == (name, code, True)


def test_a_name_cut_short_is_not_completed_in_one_of_several_ways():
    assert "did you mean" in refusal("DIETHYLENE GLYCOL MONOBUTYL ETH")


@pytest.mark.parametrize(
    ("typed", "neighbors", "name"),
    [
        ("EC", ["EC", "DMC"], "ethylene carbonate"),
        ("pc", ["Dimethyl carbonate"], "propylene carbonate"),
        ("FEC", ["LiPF6"], "fluoroethylene carbonate"),
        ("DOL", ["DME"], "1,3-dioxolane"),
        ("DME", ["DOL"], "1,2-dimethoxyethane"),
        ("PG", ["water", "VG"], "propylene glycol"),
    ],
)
def test_neighbors_settle_an_abbreviation(typed, neighbors, name):
    reading, note = interpretation_beside(typed, neighbors)
    assert (reading, note.code, note["neighbor"]) == (name, Naming.READ_BY_NEIGHBORS, neighbors[-1])
    assert "ambiguous" in refusal(typed)


@pytest.mark.parametrize(("typed", "neighbors"), [("EC", ["EC", "toluene"]), ("DME", ["DMC"]), ("acetone", ["DMC"])])
def test_other_neighbors_settle_nothing(typed, neighbors):
    assert interpretation_beside(typed, neighbors) is None


def test_a_stereoisomer_narrows_its_open_name():
    decalin, cis, trans = map(in_library, ["decalin", "493-01-6", "493-02-7"])
    assert narrows(decalin, cis)
    assert narrows(in_library("limonene"), in_library("5989-27-5"))
    assert not any(narrows(*pair) for pair in [(cis, decalin), (trans, cis), (decalin, decalin)])


@pytest.mark.parametrize(
    "typed",
    [
        "1975-05-08",
        "1975-05-08 00:00:00",
        "1975-05-08T00:00:00",
        "5/8/1975",
        "08/05/1975",
        "08.05.1975",
        "5/8/75",
        "8-May-75",
        "May 8, 1975",
        "8. Mai 1975",
        "27522",
        "27522.0",
        "75058",
    ],
)
def test_a_cas_number_is_recovered_from_a_date(typed):
    component = find_component(typed)
    assert component.cas == "75-05-8"
    assert "75-05-8" in component.warnings[0]


def test_a_date_never_becomes_another_solvent():
    parts = [[int(part) for part in solvent.cas.split("-")] for solvent in library()]
    dated = [(year, month, day) for year, month, day in parts if year < 100 and 1 <= month <= 12 and day]
    assert len(dated) > 10
    for year, month, day in dated:
        for layout in ("%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y"):
            assert f"{year}-{month:02}-{day}" in cas.before_date(date(1900 + year, month, day).strftime(layout))


def test_broken_numbers_name_their_cause():
    assert "date" in refusal("1975-05-07")
    assert "check digit" in refusal("64-17-6")
    assert "EC number" in refusal("EINECS 231-598-3")


def test_keys_keep_what_tells_substances_apart():
    assert normalize("c1ccccc1") != normalize("C1CCCCC1")
    assert normalize("resin 1-2") != normalize("resin 12")
    assert normalize("smiles: CCO") == normalize("CCO")


@given(st.sampled_from(tagged("common")), st.sampled_from([str.upper, str.lower, str.title]), st.sampled_from("-‑–−"))
def test_case_and_typography_do_not_matter(solvent, recase, dash):
    for name in (solvent.name, solvent.cas):
        assert find_component(recase(name).replace("-", dash).replace(" ", "\u00a0")) is solvent


@given(st.text(st.sampled_from("Cc1(=O) ,-/.%[]é²xyl07"), max_size=12) | st.text(max_size=12))
def test_any_text_is_a_component_or_missing_data(text):
    try:
        name = find_component(text).name
    except MissingData as error:
        name = str(error)
    assert name


@pytest.mark.parametrize("file", ["reference/points.csv", "papers/measured.csv", "outside/mixtures.csv"])
def test_every_shared_name_is_in_the_library(shared, file):
    with (shared / file).open(encoding="utf-8") as rows:
        names = {name for row in csv.DictReader(rows) for key, name in row.items() if key.startswith("component_")}
    assert all(name in (in_library(name).name, in_library(name).cas) for name in names - {""})
