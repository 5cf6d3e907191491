"""No command replaces measurements that exist nowhere else."""

import pandas as pd
import pytest

import fpjax

SHEET = pd.DataFrame({"ethanol": [0.4, 0.6], "water": [0.6, 0.4], "basis": "mass", "measured_C": [26.0, None]})
RECIPES = SHEET.drop(columns="measured_C")
WRITERS = {
    "batch": lambda path: fpjax.batch(RECIPES, output=path),
    "batch of measurements": lambda path: fpjax.batch(SHEET, output=path),
    "grid": lambda path: fpjax.grid(["ethanol", "water"], 4, output=path),
    "evaporate": lambda path: fpjax.evaporate({"ethanol": 100}, output=path),
    "replace": lambda path: fpjax.replace("toluene", ["ethanol"], min_flash=0, output=path),
}


@pytest.mark.parametrize("command", WRITERS)
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_a_filled_in_sheet_is_kept(command, suffix, tmp_path):
    path = tmp_path / f"runs.{suffix}"
    {"csv": SHEET.to_csv, "xlsx": SHEET.to_excel, "parquet": SHEET.to_parquet}[suffix](path, index=False)
    before = path.read_bytes()
    with pytest.raises(fpjax.InputError, match="holds measurements"):
        WRITERS[command](path)
    assert path.read_bytes() == before


def test_measurements_that_were_added_to_a_result_are_kept(tmp_path):
    path = tmp_path / "result.csv"
    fpjax.batch(RECIPES).assign(**{"Measured (°F)": [79, None]}).to_csv(path, index=False)
    with pytest.raises(fpjax.InputError, match="holds measurements"):
        fpjax.batch(RECIPES, output=path)

    names, folder = ["ethanol", "heptane"], tmp_path / "screen"
    fpjax.screen(names, output=folder).assign(measured_C=-8.0).to_csv(folder / "top.csv", index=False)
    with pytest.raises(fpjax.InputError, match=r"top\.csv holds measurements"):
        fpjax.screen(names, output=folder)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_command_that_copies_its_measurements_can_be_run_again(suffix, tmp_path, cli):
    SHEET.to_csv(source := tmp_path / "runs.csv", index=False)
    for command in ("batch", "validate"):
        assert [cli(command, source, "-o", tmp_path / f"{command}.{suffix}").code for _ in range(2)] == [0, 0]


def test_a_sheet_that_is_still_empty_is_replaced(tmp_path):
    SHEET.assign(measured_C=None).to_csv(path := tmp_path / "runs.csv", index=False)
    WRITERS["grid"](path)
    assert len(pd.read_csv(path)) == 5
