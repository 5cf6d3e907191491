"""Store the reactive groups of the library's solvents: python data/library/reactive.py. It needs RDKit."""

import json

from fpjax.chemistry.cuts import species
from fpjax.chemistry.mixtures.reactive_groups import TABLE, by_structure
from fpjax.chemistry.products.stand_ins import FORMALDEHYDE
from fpjax.chemistry.pure.library import library

HYDROGEN_PEROXIDE = "OO"


def main() -> None:
    structures = {solvent.smiles for solvent in library() if "hydrocarbon" not in solvent.tags}
    of_cuts = json.loads(species.TABLE.read_text(encoding="utf-8"))["species"]
    structures |= {record["smiles"] for record in of_cuts if "O" in record.get("smiles", "")}
    structures |= {FORMALDEHYDE.smiles, HYDROGEN_PEROXIDE}
    lines = ("\t".join([smiles, *(group.name for group in by_structure(smiles))]) for smiles in sorted(structures))
    TABLE.write_text("".join(line + "\n" for line in lines), encoding="utf-8")


if __name__ == "__main__":
    main()
