"""From the tables of a data file to entries and pairs of a catalog."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from fpjax.chemistry.catalog import Catalog, Entry
from fpjax.chemistry.names.agreement import Agreement, agreement
from fpjax.chemistry.names.compounds import component_from_smiles, identity_in
from fpjax.chemistry.pure import hansen
from fpjax.chemistry.pure.component import Component
from fpjax.core.errors import InputError, MissingData
from fpjax.core.notices import warn
from fpjax.core.pairs import Pair
from fpjax.core.settings import MEASURED
from fpjax.files.datafile.cuts import add_cut, describes_a_cut
from fpjax.files.datafile.fields import stand_in_for, with_fields
from fpjax.files.datafile.pairs import read_pair
from fpjax.files.datafile.schema import ComponentTable
from fpjax.files.datafile.sources import Listed, Tables, read_source
from fpjax.files.datafile.unused import UNUSED_FLASH
from fpjax.files.formats.toml import Location, checked, key_path


def add_data(catalog: Catalog, sources: Sequence[object]) -> tuple[Pair, ...]:
    """Put the components of each item of `data` into `catalog` in turn, and return their pairs."""
    contents = [read_source(source) for source in sources]
    for content in contents:
        if isinstance(content, Listed):
            _add_list(catalog, content)
            continue
        origin, source, file = content
        if not (file.components or file.pairs):
            warn(f"{origin} has no components and no pairs")
        described: dict[str, str] = {}
        for name, table in file.components.items():
            with _located(origin, ("components", name)), catalog.describing(name, table.cas, *table.synonyms):
                used = add_component(catalog, name, table, table.source or file.source or source, rename=True)
                if described.setdefault(used, name) != name:
                    raise InputError(f"this is {described[used]!r} again; merge the two, or give this one a stand_in")

    # Pairs come last, so that they may name a component of any file. A later file's pair replaces an earlier one's.
    pairs: dict[tuple[str, frozenset[str]], Pair] = {}
    for origin, source, file in (content for content in contents if isinstance(content, Tables)):
        seen = set()
        for index, pair_table in enumerate(file.pairs):
            with _located(origin, ("pairs", index)):
                pair = read_pair(catalog, pair_table, pair_table.source or file.source or source)
                key = (pair.model, frozenset(pair.components))
                if key in seen:
                    raise InputError(f"{' + '.join(pair.components)} already has {pair.model} parameters in this file")
                seen.add(key)
                pairs[key] = pair
    return tuple(pairs.values())


def add_overrides(catalog: Catalog, overrides: Mapping[str, Mapping[str, Any]]) -> None:
    """Put a list's own data into `catalog`. A solvent whose data cannot be used is refused when it is asked for."""
    for name, given in overrides.items():
        fields = dict(given)
        unused = fields.pop(UNUSED_FLASH, None)
        try:
            table = checked(fields, ComponentTable, "its data in the list")
            with catalog.describing(name):
                if fields or not unused:
                    add_component(catalog, name, table, table.source or "the solvent list", rename=False)
                if unused and (doubts := unused.check(name, catalog.ingredient(name))):
                    catalog.put_unusable(name, str(doubts[0]))
        except InputError as error:
            catalog.put_unusable(name, f"{name}: {error}")


def _add_list(catalog: Catalog, listed: Listed) -> None:
    add_overrides(catalog, listed.overrides)
    catalog.hansen |= listed.hansen
    for name, cause in listed.unusable.items():
        catalog.put_unusable(name, cause)


@contextmanager
def _located(origin: str, location: Location) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{origin}: {key_path(location)}: {error}") from None


def add_component(catalog: Catalog, name: str, table: ComponentTable, source: str, *, rename: bool) -> str:
    """Lay `table` over what is known of `name`. Returns the name that results will show."""
    if table.hansen:
        catalog.hansen[name] = hansen.checked(table.hansen)
        if table.model_fields_set <= {"hansen", "source"}:  # which suits a stock solution too, and pins no cut
            catalog.ingredient(name)  # refuses an unknown name
            return name
    if describes_a_cut(catalog, name, table):
        add_cut(catalog, name, table, source)
        return name
    if for_cuts := table.given("aromatics_percent", *(f"flash_point_above_{scale}" for scale in "CFK")):
        raise InputError(f'only a cut takes {for_cuts[0]}; remove it, or add a kind such as cut = "white spirit"')
    entry, unknown = _starting_point(catalog, name, table)
    component = with_fields(entry.component, table, source)
    # Results show the file's name for a library solvent, unless that name had to be interpreted or is a mere code.
    as_in_library = entry.component is entry.replaces and not entry.component.name_was_interpreted
    if rename and as_in_library and name != component.cas and not name.startswith("smiles:"):
        component = replace(component, name=name)
    for synonym in filter(catalog.defines, table.synonyms):
        if (other := _known(catalog, synonym)[0]) and other.component.name != entry.component.name:
            raise InputError(f"the synonym {synonym!r} already stands for {other.component.name}")
    if unknown and component.volatile and component.vapor_pressure is None:
        raise InputError(
            f"{unknown}{'' if unknown.endswith('?') else '.'} A new component needs a vapor pressure "
            "(such as antoine), or a boiling point and a stand_in, or volatile = false. "
            'A petroleum cut needs boiling_range_C, or its kind, such as cut = "white spirit"'
        )

    entry = replace(entry, component=component)
    if table.kelvin("flash_point") is not None:
        entry = replace(entry, route=None, default_route=MEASURED)
    elif table.lfl_percent is not None:
        entry = replace(entry, default_route="lfl")
    if table.route is not None:
        entry = replace(entry, route=table.route)
    if table.falling_limit is not None:
        entry = replace(entry, falling_limit=table.falling_limit)
    catalog.put(entry, [name, *table.synonyms, *filter(None, [table.cas])])
    return component.name


def _starting_point(catalog: Catalog, name: str, table: ComponentTable) -> tuple[Entry, str | None]:
    """What is known of the substance so far, and why nothing is, if so."""
    if table.stand_in:
        # Under the name of a known solvent, it takes that solvent's place: one name never means two components.
        taken = (_known(catalog, name)[0] if catalog.defines(name) else None) or Entry(Component(name))
        pseudo = stand_in_for(taken.component.name, catalog.entry(table.stand_in).component, table)
        return Entry(pseudo, taken.replaces), None
    by_name, unknown = _known(catalog, name)
    by_cas = _known(catalog, table.cas)[0] if table.cas else None
    # A name that the lookup has to interpret, such as "xylene", gives way to a CAS number or a structure.
    certain = by_name is not None and (catalog.defines(name) or not by_name.component.name_was_interpreted)
    if by_name and by_cas:
        verdict = agreement(by_name.component, by_cas.component, name_is_certain=certain)
        if verdict in (Agreement.OTHER_ISOMER, Agreement.OTHER_COMPOUND):
            raise InputError(
                f"{name!r} is CAS {by_name.component.cas}, but cas = {table.cas!r} is {by_cas.component.name}; "
                "correct one of them"
            )
        certain &= verdict is Agreement.SAME
    entry = by_name if certain or not (by_cas or table.smiles) else by_cas
    if table.smiles is None or (entry and entry.component.smiles == table.smiles):
        return (entry, None) if entry else (Entry(Component(name)), unknown)
    return _with_structure(name, entry, table.smiles, table), None


def _with_structure(name: str, entry: Entry | None, smiles: str, table: ComponentTable) -> Entry:
    try:
        structure = component_from_smiles(name, smiles)
    except MissingData:
        if entry is None:
            raise
        return entry
    if entry is None:
        # With its own flash and boiling points, and no CAS number to say otherwise, it only resembles the structure.
        resembles = table.kelvin("flash_point") and table.kelvin("boiling_point")
        if resembles and (table.cas is None or table.cas != structure.cas):
            return Entry(stand_in_for(name, replace(structure, name=smiles), table))
        return Entry(structure)
    known = entry.component
    if known.formula and structure.formula and known.formula != structure.formula:
        raise InputError(f"{known.name} is {known.formula}, but the SMILES is {structure.formula}; correct one of them")
    if known.cas and structure.cas and known.cas != structure.cas and known.groups != structure.groups:
        raise InputError(f"{known.name} is CAS {known.cas}, but the SMILES is {structure.cas}; correct one of them")
    if structure.groups.keys() <= known.groups.keys():
        return entry
    return replace(entry, component=replace(known, groups={**structure.groups, **known.groups}))


def _known(catalog: Catalog, name: str) -> tuple[Entry | None, str | None]:
    try:
        return catalog.entry(name), None
    except MissingData as error:
        if salt := identity_in(error.note):
            return Entry(salt, replaces=salt), None
        return None, str(error)
