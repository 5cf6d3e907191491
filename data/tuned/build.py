"""Rebuild the parameters of the model `tuned`: python data/tuned/build.py FOLDER

No flash point is fitted. FOLDER holds these files; each pair's `basis` names those of the sources that it rests on.

dilute          dilute.csv: solute_cas, solvent_cas, solute_smiles, solvent_smiles, T_K, ln_gamma_inf. Compiled by
                Elliott et al., The Properties of Gases and Liquids, 6th ed., and by Brouwer et al. (2021).
vle             vle.csv: cas_1, cas_2, T_K, P_kPa, x1, y1. Compiled by Jaubert et al.
lle             lle.csv: cas_1, cas_2, T_K, x1_phase_a, x1_phase_b. Compiled by NIST/TRC.
                miscibility.csv: solvent_1, solvent_2, immiscible. The chart of PSDI-Miscibility, for the groups only.
henry           Sander's Henry constants against temperature, from `thermo`
henry-estimate  his single values, some of them estimates, from `thermo`
chemsep         ChemSep's NRTL parameters (Kooijman and Taylor), from `thermo`
handbook        miscibility.toml, beside this file

Cuts are matched with these groups, so run data/cuts/build.py afterwards.
"""

import argparse
import json
from collections.abc import Iterable
from pathlib import Path

import jax
import numpy as np
from activities import read_activities
from compounds import subgroups
from group_fit import fit_groups
from pair_fit import fit_pairs
from statements import read_statements

from fpjax.chemistry.mixtures.unifac_tables import UnifacTable
from fpjax.chemistry.tuned.corrections import COMPOUNDS, PAIRS, Correction
from fpjax.chemistry.tuned.groups import INTERACTIONS, SUBGROUPS, refitted_groups


def write_groups(table: UnifacTable) -> None:
    numbers = np.flatnonzero(table.main_group)
    main = table.main_group[numbers]
    rows = zip(
        numbers, main, table.names[main], table.volume[numbers].round(5), table.area[numbers].round(5), strict=True
    )
    _write(SUBGROUPS, "subgroup main_group name R Q", rows)
    a, b, _ = table.interactions
    cells = [(i, j) for i in np.unique(main) for j in np.unique(main) if i != j]
    _write(INTERACTIONS, "first second a b", ((*cell, a[cell].round(2), b[cell].round(5)) for cell in cells))


def write_pairs(corrections: dict[tuple, Correction]) -> None:
    def cells(c: Correction) -> list[str]:
        numbers = [*np.round([*c.tau, *c.drift, *c.G], 3), *c.span_K, *np.round(c.error, 2)]
        return ["" if np.isnan(number) else f"{number + 0.0:g}" for number in numbers]

    header = "cas_1 cas_2 tau12 tau21 drift12 drift21 G12 G21 low_K high_K error_1 error_2 basis"
    _write(PAIRS, header, ((*pair, *cells(c), c.basis) for pair, c in sorted(corrections.items())))
    compounds = sorted({cas for pair in corrections for cas in pair})
    lines = [f'"{cas}": {json.dumps(dict(subgroups(cas)))}' for cas in compounds]
    COMPOUNDS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def _write(path: Path, header: str, rows: Iterable[Iterable]) -> None:
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in (header.split(), *rows)), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    jax.config.update("jax_enable_x64", True)
    activities, statements = read_activities(folder), read_statements(folder)
    write_groups(fit_groups(activities, statements))
    as_rounded = UnifacTable(*refitted_groups())
    corrections = fit_pairs(as_rounded, activities, statements)
    write_pairs(corrections)
    print(f"{len(corrections)} pairs, from {len(activities)} values of ln γ and {len(statements)} statements")


if __name__ == "__main__":
    main()
