import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpjax.chemistry.names.ambiguity import safe_spellings
from fpjax.chemistry.names.spelling import candidate_spellings, in_natural_order, normalize, without_remarks

REMARKS = [
    " (SARA III)",
    " (SARA 313) (CERCLA)",
    " (VP 22 MM HG)",
    "(VAPOR PRESSURE: .7 MMHG @ 20 DEG.C)",
    ". VP:5.1 @ 68F. LEL:1.0%. LD50(ORAL,RAT):>4300 MG/KG",
    " (SUSPECTED HUMAN CARCINOGEN BY ACGIH, IARC-GRP 1; NTP) *97-3*",
    " (OSHA-STEL 400 PPM/1800 MG/CU.M.)",
    " (VAPOR PRESSURE 9.5 MM",
    "**",
]


@given(
    st.sampled_from(["TOLUENE", "1,2-DICHLOROETHANE", "bis(2-ethylhexyl) adipate", "AROMATIC 150", "IRON (III) OXIDE"]),
    st.sampled_from(["", "*", "* "]),
    st.sampled_from(REMARKS),
)
def test_remarks_go_and_the_name_stays(name, mark, remark):
    assert candidate_spellings(mark + name + remark) == [name]


@pytest.mark.parametrize("text", ["toluene (VP 22, 50%)", "toluene (SARA 313, 2-butanone)", "VP/VA copolymer"])
def test_a_remark_never_swallows_an_amount_or_a_name(text):
    assert without_remarks(text) == text


@pytest.mark.parametrize(
    ("index_name", "natural"),
    [
        ("ETHANOL, 2-BUTOXY-", "2-butoxyethanol"),
        ("Benzene, 1,2,4-trimethyl", "1,2,4-trimethylbenzene"),
        ("ACETIC ACID, BUTYL ESTER", "butyl acetate"),
        ("2-Propenoic acid, 2-methyl-, methyl ester", "methyl 2-methyl-2-propenoate"),
        ("Phosphoric acid, triethyl ester", "triethyl phosphate"),
        ("2-Propanol, 1-methoxy-, 2-acetate", "1-methoxy-2-propanol acetate"),
        ("Naphtha (petroleum), hydrotreated heavy", "hydrotreated heavy naphtha"),
    ],
)
def test_index_names_are_turned_round_and_never_split(index_name, natural):
    assert normalize(in_natural_order(index_name)) == normalize(natural)
    assert len(candidate_spellings(index_name)) == 2


def test_synonyms_follow_the_whole_name():
    whole = "STODDARD SOLVENT; (MINERAL SPIRITS)"
    assert candidate_spellings(whole + " VP:2.6") == [whole, "STODDARD SOLVENT", "MINERAL SPIRITS"]
    assert candidate_spellings("Aqua/Water/Eau")[1:] == ["Aqua", "Water", "Eau"]


@given(
    st.sampled_from(["homopolymer", "sodium salt", "70%", "ethoxylated", "aqueous solution", "in xylene", "dimer"]),
    st.sampled_from(["styrene ({})", "styrene, {}", "styrene; {} (SARA III)", "styrene (vinylbenzene) ({})"]),
)
def test_no_candidate_sheds_what_alters_the_substance(alteration, layout):
    assert all(alteration in name and "styrene" in name for name in candidate_spellings(layout.format(alteration)))


def test_a_solvent_beside_a_solid_is_not_shed():
    assert safe_spellings("talc (toluene) (SARA III)") == ["talc (toluene)"]
    assert "talc" in safe_spellings("talc (magnesium silicate)")
