"""What a user lists in a recipe, and the species that it puts into the liquid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from fpjax.chemistry.pure.component import Component
from fpjax.core.notes.note import Note


class Kind(StrEnum):
    """What sort of thing an ingredient is. The last five are, as a rule, left out of the liquid."""

    COMPOUND = "compound"
    CUT = "cut"  # a petroleum cut or an oil
    SOLUTION = "solution"  # a stock solution
    SOLID = "solid"  # a pigment, filler or metal, which does not dissolve
    NONVOLATILE = "nonvolatile"  # a polymer, surfactant or heavy solid, which may dissolve
    SALT = "salt"  # in water it may drive a solvent into the vapor
    GAS = "gas"
    REST = "rest"  # undisclosed: solids or water


@dataclass(frozen=True)
class Ingredient:
    """One compound, a cut or a stock solution of several, or a solid, which has no species in the liquid."""

    name: str  # as results show it
    species: tuple[Component, ...] = ()
    shares: tuple[float, ...] = ()  # moles of each species in one mole of the ingredient; what is left out has none
    cas: str | None = None
    molar_mass: float | None = None  # g/mol, the mean over all that it holds
    density: float | None = None  # g/cm³ at 20 °C
    notes: tuple[Note, ...] = ()  # repeated on every result that holds it, beside those of its species
    lacks: Note | None = None  # why no blend that holds it can be solved
    typical: "Ingredient | None" = None  # where its grade is open: the likeliest one. This one is the most flammable.
    heaviest: "Ingredient | None" = None  # and the least flammable, which has the fewest moles to dilute a solvent with
    uncertainty_K: float = 0.0  # one standard deviation of its own flash point, from what was assumed of it
    label: str = ""  # the user's own name for it, if that is another
    kind: Kind = Kind.COMPOUND
    ionic_strength: float = 0.0  # ½ Σ n z² over the ions that one mole of it dissolves to
    sources: Mapping[str, str] = field(default_factory=dict, compare=False)  # of what was assumed, by field name
    parts: tuple[tuple["Ingredient", float], ...] = field(default=(), compare=False)  # of a solution: mass fractions

    @classmethod
    def pure(cls, compound: Component) -> "Ingredient":
        """The ingredient that is this compound alone."""
        return cls(compound.name, (compound,), (1.0,), compound.cas, compound.molar_mass, compound.density)

    @property
    def compound(self) -> Component | None:
        """The one compound that it is, if it is one."""
        return self.species[0] if self.shares == (1.0,) else None

    @property
    def is_rest(self) -> bool:
        """Whether it is the unlisted rest of a product."""
        return self.kind is Kind.REST

    @property
    def left_out_parts(self) -> list[tuple["Ingredient", float]]:
        """What it holds that is no species of the liquid, with mass fractions: itself, or a solution's solutes."""
        if not self.parts:
            return [] if self.species else [(self, 1.0)]
        return [(inner, share * own) for part, share in self.parts for inner, own in part.left_out_parts]

    @property
    def holds_rest(self) -> bool:
        """Whether all or a part of it is undisclosed, and so may be solids or water."""
        return self.is_rest or any(part.holds_rest for part, _ in self.parts)

    @property
    def burns(self) -> bool:
        """Whether any of its species has a flash point, known or not."""
        return any(species.burns for species in self.species)

    @property
    def all_notes(self) -> tuple[Note, ...]:
        """Its own notes, then those of its species."""
        return (*self.notes, *(note for species in self.species for note in species.notes))
