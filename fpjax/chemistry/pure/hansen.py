"""Hansen's solubility parameters δD, δP and δH, in MPa^0.5. They mix by volume fraction."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.pure.component import Component
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError, MissingData
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Naming
from fpjax.core.notes.tasks import Solvency

Hansen = tuple[float, float, float]

AXES = np.array([2.0, 1.0, 1.0])  # with δD doubled, Hansen's distance is the ordinary one

# δD of liquids runs from fluorocarbons to iodides. In (cal/cm³)^0.5 it is about half as large, and so falls below.
LOWEST, HIGHEST = (10.5, 0.0, 0.0), (26.0, 35.0, 50.0)

_MIXED_ISOMERS = {"108-38-3": "1330-20-7"}  # "xylene" is solved as m-xylene, but the tables list the mixture

# The species of cuts that the tables lack, and the CAS number of the most similar compound that they have.
_SIMILAR = {
    "C8 aromatics": "1330-20-7",  # xylene
    "C14 aromatics": "90-12-0",  # 1-methylnaphthalene
    **{f"C{carbons} alkanes": "112-95-8" for carbons in (26, 36, 50)},  # eicosane
    **{f"C{carbons} methyl esters": "112-62-9" for carbons in (8, 12, 16)},  # methyl oleate
    **{f"C{carbons} triglycerides": "122-32-7" for carbons in (8, 18)},  # triolein
    "ricinoleins": "8001-79-4",  # castor oil
    "sesquiterpenes": "138-86-3",  # limonene
    **dict.fromkeys(("linalools", "terpineols"), "1490-04-6"),  # menthol
    "Si2 siloxanes": "107-46-0",
    "Si3 siloxanes": "107-51-7",
    **{f"Si{silicons} siloxanes": "141-62-8" for silicons in (4, 5, 9, 16, 50)},  # decamethyltetrasiloxane
}


class Found(NamedTuple):
    """An ingredient's Hansen values, and notes on what stood in for them."""

    values: Hansen
    notes: tuple[Note, ...] = ()


def distance(first: Floats, second: Floats) -> Floats:
    """sqrt(4 ΔδD² + ΔδP² + ΔδH²), along the last axis."""
    return np.linalg.norm((first - second) * AXES, axis=-1)


def checked(values: Sequence[float]) -> Hansen:
    """Raises InputError unless a liquid can have these values in MPa^0.5."""
    d, p, h = map(float, values)
    if not all(low <= value <= high for low, value, high in zip(LOWEST, (d, p, h), HIGHEST, strict=True)):
        advice = "give δD, δP and δH in that order"
        if d > 1000:
            advice = "if they are in Pa^0.5, divide them by 1000"
        elif 5 < d < LOWEST[0]:
            advice = "if they are in (cal/cm³)^0.5, multiply them by 2.045"
        raise InputError(
            f"the Hansen values {d:g}, {p:g}, {h:g} are not those of a liquid in MPa^0.5, "
            f"where δD is {LOWEST[0]:g} to {HIGHEST[0]:g}: {advice}"
        )
    return d, p, h


def hansen_of(ingredient: Ingredient, own: Mapping[str, Hansen]) -> Found:
    """The user's `own` values, by the name that results show, or else the tables'. Raises MissingData."""
    if ingredient.name in own:
        return Found(own[ingredient.name])
    if ingredient.compound and ingredient.kind is not Kind.CUT:
        return _of_compound(ingredient.compound, own)

    likeliest = ingredient.typical or ingredient
    volumes, values = [], []
    for species, share in zip(likeliest.species, likeliest.shares, strict=True):
        if not (species.molar_mass and species.density):
            raise MissingData(Solvency.NO_HANSEN_VALUES(ingredient.name))
        volumes.append(share * species.molar_mass / species.density)
        try:
            values.append(_of_compound(species, own).values)
        except MissingData:
            raise MissingData(Solvency.NO_HANSEN_VALUES(ingredient.name)) from None
    d, p, h = np.average(values, axis=0, weights=volumes).tolist()
    return Found((d, p, h), (Solvency.HANSEN_FROM_SPECIES(ingredient.name, values=f"{d:.1f}, {p:.1f}, {h:.1f}"),))


def _of_compound(compound: Component, own: Mapping[str, Hansen]) -> Found:
    if values := own.get(compound.name) or _tabulated(compound.cas) or _tabulated(_SIMILAR.get(compound.name)):
        return Found(values)
    is_open = any(note.code is Naming.ISOMER_CHOSEN for note in compound.notes)
    if is_open and (values := _tabulated(_MIXED_ISOMERS.get(compound.cas or ""))):
        return Found(values, (Solvency.HANSEN_OF_MIXED_ISOMERS(compound.name),))
    raise MissingData(Solvency.NO_HANSEN_VALUES(compound.name))


def _tabulated(cas: str | None) -> Hansen | None:
    """From the first of the tables in `chemicals` that has all three, and no misplaced decimal point."""
    from chemicals import solubility  # slow to import, and only this command needs it

    readers = solubility.hansen_delta_d, solubility.hansen_delta_p, solubility.hansen_delta_h
    for table in solubility.hansen_delta_d_methods(cas) if cas else ():
        try:
            return checked([(np.nan if (value := read(cas, table)) is None else value / 1000) for read in readers])
        except InputError:
            continue
    return None
