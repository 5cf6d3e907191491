"""Ingredients that put no species into the liquid.

A dissolved polymer or salt makes its solvent less volatile, but a name does not tell by how much. So it is left out:
it then never raises a flash point, cannot make a false second liquid phase, and costs the solver no time.
"""

import re
from functools import cache

from fpjax.chemistry.cuts.kinds import listed_under
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names import cas as registry
from fpjax.chemistry.names.spelling import normalize
from fpjax.chemistry.products import tables
from fpjax.core.notes.note import Code
from fpjax.core.notes.products import Product

# By kind: its note, and a nominal molar mass and density. These two only convert its own amount between bases.
_KINDS: dict[Kind, tuple[Code, float, float]] = {
    Kind.SOLID: (Product.SOLID_LEFT_OUT, 100.0, 2.7),
    Kind.NONVOLATILE: (Product.NOT_VOLATILE, 1000.0, 1.1),
    Kind.SALT: (Product.SALT_LEFT_OUT, 100.0, 2.0),
    Kind.GAS: (Product.GAS_LEFT_OUT, 44.0, 0.8),
    Kind.REST: (Product.UNDISCLOSED, 100.0, 1.0),
}
_NITROCELLULOSE = ("9004-70-0", "nitrocellulose", "cellulosenitrate", "pyroxylin")
_POLYMER_BLOCK = range(9000, 9100)
_LIQUIDS_IN_POLYMER_BLOCK = ("9004-73-3", "9004-77-7")  # a silicone and a glycol ether, besides the cuts and oils


def left_out(
    kind: Kind,
    name: str,
    cas: str | None = None,
    *,
    source: str,
    molar_mass: float | None = None,
    density: float | None = None,
    ionic_strength: float = 0.0,
) -> Ingredient:
    """An ingredient with no species, and the notes that say so. `source` is the evidence for its `kind`."""
    code, nominal_mass, nominal_density = _KINDS[kind]
    notes = [code(name)]
    if cas in _NITROCELLULOSE or any(word in normalize(name) for word in _NITROCELLULOSE):
        notes.append(Product.BURNS_AS_SOLID(name))
    if re.search(r"(?i)yl ?(?:hydro)?perox|peroxy", name):
        notes.append(Product.ORGANIC_PEROXIDE(name))
    known = {"molar_mass": molar_mass, "density": density}
    return Ingredient(
        name,
        cas=cas,
        molar_mass=molar_mass or nominal_mass,
        density=density or nominal_density,
        notes=tuple(notes),
        kind=kind,
        ionic_strength=ionic_strength,
        sources={"kind": source} | {field: source if value else "nominal" for field, value in known.items()},
    )


def listed(text: str) -> Ingredient | None:
    """What products.toml holds under this name or CAS number."""
    if name := _names().get(normalize(text)):
        facts = {key: value for key, value in tables.products()["substances"][name].items() if key != "names"}
        return left_out(Kind(facts.pop("kind")), name, source=tables.SOURCE, **facts)
    if not (number := registry.cas_in(text)) or not registry.is_valid(number):
        return None
    for heading, numbers in tables.products()["numbers"].items():
        if number in numbers:
            return left_out(
                Kind.SOLID if heading == "solid" else Kind.NONVOLATILE, number, number, source=tables.SOURCE
            )
    is_liquid = number in _LIQUIDS_IN_POLYMER_BLOCK or listed_under("numbers", number)
    if int(number.split("-")[0]) in _POLYMER_BLOCK and not is_liquid:
        return left_out(Kind.NONVOLATILE, number, number, source="a CAS number of the block for polymers")
    return None


def is_surfactant(part: Ingredient) -> bool:
    """Whether the CAS number or the name of something that is left out of the liquid says so."""
    by_number = part.cas in tables.products()["numbers"]["surfactant"]
    return by_number or bool(tables.pattern("surfactant").search(part.name.casefold()))


@cache
def _names() -> dict[str, str]:
    substances = tables.products()["substances"].items()
    return {normalize(key): name for name, facts in substances for key in (name, facts["cas"], *facts.get("names", ()))}
