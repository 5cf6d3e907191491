"""Rebuild the packaged solvent library: python data/library/build.py PURE.csv CLOSED_CUP.csv

PURE.csv holds the flash points compiled by Sun et al., and CLOSED_CUP.csv those of NIOSH and the US Coast Guard.
Both have the columns cas, flash_point_C and source.
"""

import argparse
import csv
import tomllib
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import chemicals
import naming
from chemicals import safety, vapor_pressure

from fpjax.chemistry.names.ambiguity import is_reserved
from fpjax.chemistry.names.spelling import normalize, stem
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.derive import groups, nearest_groups, outside, structure
from fpjax.chemistry.pure.derive.constants import Value
from fpjax.chemistry.pure.derive.describe import describe
from fpjax.chemistry.pure.library import TABLE, table_line
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.errors import MissingData
from fpjax.core.notes.substances import Datum

HERE = Path(__file__).parent
FACTS = tomllib.loads((HERE / "facts.toml").read_text(encoding="utf-8"))
with (HERE / "names.tsv").open(encoding="utf-8") as listing:
    NAMED = {row["cas"]: row for row in csv.DictReader(listing, delimiter="\t")}
CLOSED_CUP_TABLES = {"niosh": "NIOSH Pocket Guide, closed cup", "chris": "US Coast Guard CHRIS, closed cup"}


def published_flash_points(compilation: Path) -> dict[str, list[Value]]:
    published = defaultdict(list)
    for source, values in FACTS["flash_points"].items():
        for cas, celsius in values.items():
            published[cas].append(Value(celsius + ZERO_CELSIUS, source))
    for cas, kelvin, table in _flash_points_in(compilation):
        published[cas].append(Value(kelvin, f"Sun et al., Mol. Inform. 39 (2020) e1900101, set {table}"))
    return published


def official_flash_points(closed_cup: Path) -> dict[str, list[Value]]:
    official = defaultdict(list)
    for cas, kelvin, table in _flash_points_in(closed_cup):
        official[cas].append(Value(kelvin, CLOSED_CUP_TABLES[table]))
    return official


def _flash_points_in(path: Path) -> list[tuple[str, float, str]]:
    with path.open(encoding="utf-8") as rows:
        return [(row["cas"], float(row["flash_point_C"]) + ZERO_CELSIUS, row["source"]) for row in csv.DictReader(rows)]


def candidates(published: dict[str, list[Value]]) -> list[str]:
    """The named solvents, then whatever has a flash point or a first-rate vapor pressure."""
    tables = [
        safety.IEC_2010_data,
        safety.NFPA_2008_data,
        vapor_pressure.Psat_data_Perrys2_8,
        vapor_pressure.Psat_data_AntoinePoling,
        vapor_pressure.Psat_data_VDI_PPDS_3,
    ]
    others = {*published, *(cas for table in tables for cas in table.index)}
    others -= {*NAMED, *FACTS["not_solvents"], *(name for row in NAMED.values() for name in row["names"].split("|"))}
    return [*NAMED, *sorted(cas for cas in others if chemicals.check_CAS(cas) and _may_be_liquid(cas))]


def _may_be_liquid(cas: str) -> bool:
    return bool(set(chemicals.Tm_methods(cas)) - {"JOBACK"}) and chemicals.Tm(cas) < 330


def identify(cas: str) -> Component | None:
    """What is known before any table of properties is read."""
    names = NAMED[cas]["names"].split("|") if cas in NAMED else []
    names += filter(None, [NAMED.get(cas, {}).get("ec")])
    record = None if cas in FACTS["smiles"] else outside.search(cas)
    if record and record.CASs == cas:
        names += naming.handbook_names(record)
    smiles = record.smiles if record else FACTS["smiles"].get(cas)
    try:
        formula = structure.read_smiles(smiles or "").formula
    except MissingData:
        return None
    if not names or (record and record.formula != formula) or ("C" not in formula and cas not in NAMED):
        return None
    common = ("common",) if cas in NAMED and NAMED[cas]["common"] == "yes" else ()
    component = Component(names[0], cas, formula, smiles, tuple(names[1:]), naming.tags(names[0], smiles) + common)
    return _with_own_groups(_with_stand_in_groups(_with_facts(component)))


def _with_facts(component: Component) -> Component:
    if component.cas in FACTS["non_flammable"]:
        sources = {"flammable": "no flash in a closed cup (model-labelled)"}
        component = replace(component, flammable=False, tags=(*component.tags, "non-flammable"), sources=sources)
    for source, celsius in FACTS["boiling_points"].items():
        if component.cas in celsius:
            sources = {**component.sources, "boiling_K": source}
            component = replace(component, boiling_K=celsius[component.cas] + ZERO_CELSIUS, sources=sources)
    return component


def _with_stand_in_groups(component: Component) -> Component:
    atoms = chemicals.simple_formula_parser(component.formula)
    stand_ins = {
        table: {int(subgroup): count for subgroup, count in counts.items()}
        for table, counts in FACTS["stand_in_groups"].get(component.cas, {}).items()
        if not groups.assign(table, component.cas, component.smiles, atoms)
    }
    sources = {f"groups.{table}": nearest_groups.SOURCE for table in stand_ins}
    notes = (Datum.STAND_IN_GROUPS(component.name),) if "dortmund" in stand_ins else ()
    return replace(component, groups=stand_ins, sources={**component.sources, **sources}, notes=notes)


def _with_own_groups(component: Component) -> Component:
    """The published groups follow the structure in `chemicals`, so they do not count where ours replaces that."""
    if component.cas not in FACTS["smiles"]:
        return component
    atoms = chemicals.simple_formula_parser(component.formula)
    for table in groups.SUBGROUPS:
        if found := groups.assign(table, None, component.smiles, atoms):
            sources = {**component.sources, f"groups.{table}": found[1]}
            component = replace(component, groups={**component.groups, table: found[0]}, sources=sources)
    return component


def _without_doubted(solvent: Component) -> Component:
    if solvent.cas not in FACTS["doubted_melting_points"]:
        return solvent
    sources = {field: source for field, source in solvent.sources.items() if field != "melting_K"}
    return replace(solvent, melting_K=None, sources=sources)


def shortcoming(solvent: Component) -> str | None:
    """Why a solvent stays out. One that is named may rest on estimates, since people ask for it."""
    if not (solvent.vapor_pressure and solvent.density and "dortmund" in solvent.groups):
        return "no vapor pressure, density or Dortmund groups"
    if solvent.flammable and not solvent.flash_point:
        return "no flash point"
    if solvent.cas in NAMED:
        return None
    if solvent.sources["groups.dortmund"] == nearest_groups.SOURCE:
        return "no Dortmund groups"
    if not solvent.melting_K or solvent.melting_K > ZERO_CELSIUS + 40 or solvent.boiling_K < ZERO_CELSIUS + 25:
        return "not a liquid"
    if solvent.sources["boiling_K"].startswith("estimated") or solvent.sources["density"].startswith("estimated"):
        return "no measured boiling point or density"
    if not 75 < solvent.heat_of_vaporization / solvent.boiling_K < 140:
        return "heat of vaporization far from Trouton's rule"
    if solvent.vapor_pressure.range_K is None and not solvent.flash_point.measured:
        return "neither vapor pressure nor flash point is measured"
    if solvent.flash_point.uncertainty_K > (5.0 if solvent.vapor_pressure.range_K else 4.0):
        return "flash point too uncertain"
    return None


def with_own_synonyms(solvents: list[Component]) -> list[Component]:
    """Add other spellings, and drop each handbook name that could mean another solvent or another isomer."""
    listed = {normalize(name): cas for cas, row in NAMED.items() for name in row["names"].split("|")}
    listed |= {normalize(name): "" for name in FACTS["misleading_names"]}
    offered = {solvent.cas: _all_spellings(solvent) for solvent in solvents}
    claims = Counter(key for names in offered.values() for key in names)
    isomers = Counter(root for names in offered.values() for root in {stem(name) for name in names.values()})

    def is_own(key: str, name: str, solvent: Component) -> bool:
        if key in listed:
            return listed[key] == solvent.cas
        names_no_isomer = key == stem(name) and isomers[key] > 1 and name != solvent.name
        return claims[key] == 1 and not names_no_isomer and not is_reserved(name)

    kept = []
    for solvent in solvents:
        names = [name for key, name in offered[solvent.cas].items() if is_own(key, name, solvent)]
        if names:
            kept.append(replace(solvent, name=names[0], synonyms=tuple(names[1:])))
    return kept


def _all_spellings(solvent: Component) -> dict[str, str]:
    names = [solvent.name, *solvent.synonyms]
    by_key: dict[str, str] = {}
    for name in [*names, *(spelling for listed in names for spelling in naming.spellings(listed))]:
        by_key.setdefault(normalize(name), name)
    return by_key


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("compilation", type=Path, metavar="PURE.csv")
    parser.add_argument("closed_cup", type=Path, metavar="CLOSED_CUP.csv")
    paths = parser.parse_args()
    published, official = published_flash_points(paths.compilation), official_flash_points(paths.closed_cup)
    solvents, unfit, left_out = [], [], Counter()
    for cas in candidates(published):
        known = identify(cas)
        solvent = known and _without_doubted(describe(known, published.get(cas, ()), official.get(cas, ())))
        reason = shortcoming(solvent) if solvent else "no structure or name"
        if reason is None:
            solvents.append(solvent)
        elif cas in NAMED:
            unfit.append(f"{NAMED[cas]['names']}: {reason}")
        else:
            left_out[reason] += 1
    if unfit:
        raise SystemExit("\n".join(unfit))
    solvents = sorted(with_own_synonyms(solvents), key=lambda solvent: (stem(solvent.name), solvent.name))
    TABLE.write_text("".join(table_line(solvent) + "\n" for solvent in solvents), encoding="utf-8")
    print(f"{len(solvents)} solvents; left out: {dict(left_out)}")


if __name__ == "__main__":
    main()
