"""An unexpected error, put into each step that handles one name or one mixture, costs only the rows that hold it."""

import logging
import pkgutil

import numpy as np
import pandas as pd
import pytest

import fpjax
from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.core.notes.note import Note
from fpjax.results.isolation import SAMPLES, without_failing_rows

BAD = "acetone"
PAIRS = [("ethanol", "water"), (BAD, "toluene"), ("toluene", "heptane"), ("water", BAD), ("heptane", "ethanol")]
SOLVENTS = ["ethanol", BAD, "toluene", "heptane"]


def species_in(packer, members):
    return [packer.components[member].name for member in members.ravel()]


# What to break, and the names that a call with these arguments is about.
OF_A_NAME = {
    "fpjax.chemistry.catalog.find_ingredient": lambda name, *_: [name],
    "fpjax.chemistry.catalog.by_route": lambda component, *_: [component.name],
    "fpjax.chemistry.mixtures.reactive_groups._of_species": lambda species: [species.name],
}
OF_A_MIXTURE = {
    "fpjax.engine.packing.tuned.corrections_of": lambda species, *_: [one.name for one in species],
    "fpjax.engine.packing.groups.GroupPacker.inspect": species_in,
    "fpjax.engine.packing.groups.GroupPacker.arrays": lambda packer, members, _: species_in(packer, members),
    "fpjax.results.checks.is_estimated": lambda species: [species.name],
}
SEAMS = OF_A_NAME | OF_A_MIXTURE


@pytest.fixture
def break_at(monkeypatch):
    def patch(target, names_in=None):
        original = pkgutil.resolve_name(target)

        def broken(*arguments, **keywords):
            if BAD in (names_in or SEAMS[target])(*arguments):
                raise ZeroDivisionError("put in; by a test")
            return original(*arguments, **keywords)

        monkeypatch.setattr(target, broken)

    return patch


def table(**more):
    first, second = zip(*PAIRS, strict=True)
    return pd.DataFrame({"component_1": first, "x_1": 0.4, "component_2": second, "x_2": 0.6, **more})


@pytest.fixture(scope="module")
def unharmed():
    return fpjax.batch(table())


def check(rows, unharmed):
    struck = np.array([BAD in pair for pair in PAIRS])
    assert list(rows["status"]) == ["missing_data" if own else "ok" for own in struck]
    assert rows.loc[struck, ["flash_point_C", "boiling_point_C", "ghs_category"]].isna().all(axis=None)
    assert rows["warning_codes"][struck].str.startswith("internal_error").all()
    assert rows["warnings"][struck].str.contains(f"fault of fpjax.*{BAD}.*ZeroDivisionError: put in").all()
    assert rows["flash_point_C"][~struck].tolist() == pytest.approx(unharmed["flash_point_C"][~struck].tolist())
    assert rows["warnings"][~struck].tolist() == unharmed["warnings"][~struck].tolist()


@pytest.mark.parametrize("seam", [*SEAMS, "fpjax.results.interval._pure_data"])
def test_a_batch_goes_on(unharmed, break_at, seam, caplog):
    break_at(seam, None if seam in SEAMS else lambda species: [species.name])
    with caplog.at_level(logging.DEBUG, "fpjax"):
        check(fpjax.batch(table()), unharmed)
    assert {record.levelno for record in caplog.records if record.exc_info} == {logging.DEBUG}


@pytest.mark.parametrize("seam", SEAMS)
def test_a_validation_goes_on(unharmed, break_at, seam):
    break_at(seam)
    rows = fpjax.validate(table(measured_C=0.0))
    check(rows, unharmed)
    assert rows.attrs["overall"]["solved"] == 3


@pytest.mark.parametrize("seam", [*SEAMS, "fpjax.tasks.screen.table.is_estimated"])
def test_a_screen_goes_on(break_at, seam):
    expected = fpjax.screen([name for name in SOLVENTS if name != BAD])
    break_at(seam, None if seam in SEAMS else lambda species: [species.name])
    rows = fpjax.screen(SOLVENTS)
    assert rows.dtypes.equals(expected.dtypes)
    struck = (rows[["component_1", "component_2"]] == BAD).any(axis=1)
    assert rows["min_flash_point_C"][~struck].tolist() == pytest.approx(expected["min_flash_point_C"].tolist())
    assert rows["min_flash_point_C"][struck].isna().all()
    causes = [*rows["warnings"][struck], *(own["cause"] for own in rows.attrs["fpjax"]["skipped"])]
    assert causes
    assert all("fault of fpjax" in cause for cause in causes)


def test_a_stored_screen_in_which_every_blend_fails(break_at, tmp_path):
    break_at("fpjax.tasks.screen.table.is_estimated", lambda species: [species.name])
    rows = fpjax.screen(SOLVENTS, require=BAD, min_fraction=0.1, basis="mass", points=True, output=tmp_path / "run")
    assert list(rows["warning_codes"]) == ["internal_error"] * 3
    assert set(rows[["label_1", "label_2"]].stack()) == set(SOLVENTS)


@pytest.mark.parametrize("seam", [*SEAMS, "fpjax.tasks.replace.candidates.hansen_of"])
def test_a_search_for_a_replacement_goes_on(break_at, seam):
    break_at(seam, None if seam in SEAMS else lambda ingredient, _: [ingredient.name])
    rows = fpjax.replace({"toluene": 1}, ["p-xylene", BAD], min_flash=-30, basis="volume")
    solved = rows[rows["flash_point_C"].notna()]
    assert set(solved[["component_1", "component_2"]].stack().dropna()) == {"p-xylene"}


def test_a_note_that_cannot_be_worded(unharmed, break_at, monkeypatch):
    from fpjax.core.notes.results import Check
    from fpjax.results import prediction

    def checks(solved, own=prediction.checks):
        return [*own(solved), solved.naming(solved.flag(lambda species: species.name == BAD), Check.MAY_FREEZE)]

    monkeypatch.setattr(prediction, "checks", checks)
    break_at("fpjax.core.notes.note.Note.__str__", lambda note: note.subject * (note.code is Check.MAY_FREEZE))
    check(fpjax.batch(table()), unharmed)


def test_data_that_cannot_be_read_are_not_replaced_by_the_librarys(break_at, tmp_path):
    path = tmp_path / "own.toml"
    path.write_text(f"[components.{BAD}]\nflash_point_C = -25\n[components.toluene]\nflash_point_C = 0\n")
    break_at("fpjax.files.datafile.reader.with_fields", lambda known, *_: [known.name])
    rows = fpjax.batch(pd.DataFrame({"component_1": [BAD, "2-propanone", "toluene"], "x_1": 1.0}), data=path)
    assert list(rows["warning_codes"][:2]) == ["internal_error"] * 2
    assert rows["flash_point_C"][2] == pytest.approx(0)


def test_a_column_is_not_passed_over_for_a_name_that_failed(break_at):
    for target in ("fpjax.chemistry.catalog.find_ingredient", "fpjax.chemistry.cuts.named.tidy"):
        break_at(target, lambda name, *_: [BAD] * (name == "Zorblax"))
    rows = fpjax.batch(pd.DataFrame({"decane wt%": [90, 100], "Zorblax": [10, 0]}))
    assert list(rows["status"]) == ["missing_data", "ok"]


def test_a_failure_of_the_machine_is_no_rows_own(monkeypatch):
    def exhausted(solved):
        raise MemoryError

    monkeypatch.setattr("fpjax.results.prediction.checks", exhausted)
    with pytest.raises(MemoryError):
        fpjax.batch(table())


@pytest.mark.parametrize("failing", [[7], [0, 500, 999], range(1000)])
def test_the_failing_rows_of_one_mixture_are_found_in_few_attempts(failing):
    x, attempts = np.arange(1, 1001) / 1001, []
    blends = Blends.of(Inventory.named(["ethanol", "water"], Catalog()), np.stack([x, 1 - x], axis=1))

    def attempt(some):
        attempts.append(len(some))
        assert not np.isin(some.fractions[:, 0], x[failing]).any()

    marked = without_failing_rows(blends, attempt)
    assert np.flatnonzero(~marked.usable).tolist() == list(failing)
    assert all(isinstance(fault, Note) for fault in marked.faults[failing])
    assert len(attempts) < 2 * SAMPLES
