from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures import reactive_groups as groups
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.mixtures.reactivity import may_react, may_react_matrix
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.derive import structure
from fpjax.chemistry.pure.library import library, tagged
from fpjax.results.reactions import reaction_notes

needs_rdkit = pytest.mark.skipif(not structure.has_extra(), reason="needs the smiles extra")
named = Catalog().ingredient

REACTING = [
    ("acetic acid", "triethylamine"),
    ("formic acid", "pyridine"),
    ("acetic anhydride", "water"),
    ("acetic anhydride", "Ethanol 96%"),
    ("hexamethylene diisocyanate", "2-butoxyethanol"),
    ("epichlorohydrin", "ethanolamine"),
    ("propylene oxide", "water"),
    ("benzaldehyde", "aniline"),
    ("methyl methacrylate", "diethylamine"),
    ("tetraethyl orthosilicate", "water"),
    ("hydrochloric acid 30%", "ethanolamine"),
    ("sodium hydroxide", "ethyl acetate"),
    ("nitric acid", "ethanol"),
    ("citric acid", "ammonia solution"),
    ("bleach", "ammonia solution"),
    ("bleach", "vinegar"),
    ("bleach", "acetone"),
    ("bleach", "ethanol"),
    ("NaOCl", "citric acid 50%"),
    ("calcium hypochlorite", "ammonium chloride"),
    ("sodium hypochlorite solution", "muriatic acid"),
    ("hydrogen peroxide 30%", "ethanol"),
    ("hydrogen peroxide 3%", "acetone"),
    ("KMnO4", "glycerol"),
    ("potassium dichromate", "ethanol"),
    ("sulfuric acid", "acetone"),
    ("caustic soda", "aluminium"),
    ("potassium hydroxide", "trichloroethylene"),
]
ORDINARY = [
    ("N,N-dimethylformamide", "acetic acid"),
    ("N-methyl-2-pyrrolidone", "hexamethylene diisocyanate"),
    ("acetic acid", "ethanol"),
    ("acetic acid", "acetic anhydride"),
    ("acetone", "triethylamine"),
    ("ethanolamine", "2-butoxyethanol"),
    ("ethanolamine", "ethanolamine"),
    ("toluene 2,4-diisocyanate", "butyl acetate"),
    ("white spirit", "acetic anhydride"),
    ("epoxy resin", "1-butanol"),
    ("bleach", "sodium hydroxide"),
    ("bleach", "sodium laureth sulfate"),
    ("hydrogen peroxide 3%", "ethanol"),
    ("hydrochloric acid 30%", "ethanol"),
    ("sodium hydroxide", "2-propanol"),
    ("zinc oxide", "sodium hydroxide"),
    ("zinc potassium chromate", "white spirit"),
]


@pytest.mark.parametrize(("a", "b"), REACTING + ORDINARY)
def test_pairs(a, b):
    assert may_react(named(a), named(b)) == may_react(named(b), named(a)) == ((a, b) in REACTING)


def test_common_solvents_react_only_with_an_amine_or_the_anhydride():
    others = [s for s in tagged("common") if "amine" not in s.tags and s.name != "acetic anhydride"]
    assert len(others) > 100
    assert not may_react_matrix(map(Ingredient.pure, others)).any()


@needs_rdkit
def test_the_stored_groups_are_those_of_the_structures():
    stored = groups._stored()
    assert {solvent.smiles for solvent in library() if "hydrocarbon" not in solvent.tags} <= stored.keys()
    assert stored == {smiles: groups.by_structure(smiles) for smiles in stored}


@needs_rdkit
@pytest.mark.parametrize("smiles", ["CCC(=O)Cl", "O=C1OC(=O)C=C1", "O=C=Nc1ccccc1", "C[Si](C)(C)Cl", "CCCCCCC1CO1"])
def test_a_structure_from_outside_the_library(smiles):
    unknown = Ingredient.pure(Component("X", smiles=smiles))
    assert may_react(unknown, named("methanol"))
    assert not may_react(unknown, named("toluene"))


def test_subgroups_alone_find_nearly_the_same_pairs_as_structures():
    common = tagged("common")
    by_structure = may_react_matrix(map(Ingredient.pure, common))
    by_subgroups = may_react_matrix(Ingredient.pure(replace(solvent, smiles=None)) for solvent in common)
    assert (by_structure != by_subgroups).sum() < 0.05 * by_structure.sum()


SHELF = Inventory(map(named, ["acetic acid", "ethanolamine", "acetic anhydride", "water", "acetone", "toluene"]))


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.lists(st.lists(st.integers(-1, len(SHELF) - 1), min_size=4, max_size=4), min_size=1, max_size=8))
def test_a_row_has_one_note_for_each_pair_that_it_holds(rows):
    notes = reaction_notes(SHELF, np.array(rows))
    for at, row in enumerate(rows):
        held = sorted(set(row) - {-1})
        pairs = [(SHELF[a], SHELF[b]) for a in held for b in held if a < b]
        expected = [sorted([a.name, b.name]) for a, b in pairs if may_react(a, b)]
        assert sorted(sorted(note.subject) for note in notes.row(at)) == sorted(expected)
