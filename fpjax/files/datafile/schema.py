"""The keys of a component in a data file."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from fpjax.chemistry.names.cas import is_valid
from fpjax.chemistry.pure.routes import check_route
from fpjax.chemistry.pure.vapor_forms import PASCALS, SCALES, to_kelvin


def one_of(choices: Any) -> AfterValidator:
    """Accepts any letter case, and a degree sign."""
    spellings = {choice.lower(): choice for choice in choices}

    def spelled(text: str) -> str:
        key = re.sub(r"^(°|º|deg)\s*", "", text.strip().lower())
        if key not in spellings:
            raise ValueError(f"should be one of {', '.join(choices)}, not {text!r}")
        return spellings[key]

    return AfterValidator(spelled)


def _checked_cas(text: str) -> str:
    parts = re.fullmatch(r"0*(\d{2,7})-(\d\d)-(\d)", text.strip())
    if not parts or not is_valid("-".join(parts.groups())):
        raise ValueError(f"{text!r} is not a CAS number, or its check digit does not agree")
    return "-".join(parts.groups())


def as_list(value: Any) -> Any:
    """Let one value stand for a list of one."""
    return value if isinstance(value, list) else [value]


Positive = Annotated[float, Field(gt=0)]
Text = Annotated[str, Field(min_length=1)]
Range = Annotated[list[float], Field(min_length=2, max_length=2)]
PressureUnit = Annotated[str, one_of(PASCALS)]
GroupCounts = Annotated[dict[Annotated[int, Field(strict=False)], Positive], Field(min_length=1)]


class TomlTable(BaseModel):
    """A table of a data file. An unknown key or a value of the wrong type is an error."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that the file sets."""
        return [key for key in keys if getattr(self, key) is not None]

    def at_most_one(self, *keys: str) -> None:
        """Refuse the table if it sets several of `keys`."""
        if len(given := self.given(*keys)) > 1:
            raise ValueError(f"give only one of {' and '.join(given)}")


class Antoine(TomlTable):
    """log P = A − B / (T + C), with the units that the constants are for."""

    A: float
    B: float
    C: float
    log: Annotated[str, one_of(("log10", "ln"))]
    pressure: PressureUnit
    temperature: Annotated[str, one_of(SCALES)]
    range: Range | None = None

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.B <= 0:
            raise ValueError("B must be positive in log P = A - B / (T + C); change its sign")
        return self


class ClausiusClapeyron(TomlTable):
    """A vapor pressure from the boiling point and the heat of vaporization."""

    heat: Literal["constant", "watson"]
    critical_K: Positive | None = None


class Wagner(TomlTable):
    """Wagner's vapor pressure, which is reduced by the critical point."""

    coefficients: Annotated[list[float], Field(min_length=4, max_length=4)]
    form: Literal["3-6", "2.5-5"]
    critical_K: Positive
    critical_MPa: Positive
    range_K: Range | None = None


class Dippr101(TomlTable):
    """ln(P/Pa) = A + B/T + C ln T + D T^E."""

    coefficients: Annotated[list[float], Field(min_length=5, max_length=5)]
    range_K: Range


class ExtendedAntoine(TomlTable):
    """ln(P/Pa) = A + B/(T + C) + D ln T + E T + F T², the solver's own form."""

    coefficients: Annotated[list[float], Field(min_length=6, max_length=6)]
    range_K: Range | None = None


class Rackett(TomlTable):
    """The constants of Rackett's equation for the molar volume of a liquid."""

    critical_K: Positive
    critical_MPa: Positive
    Z: Annotated[float, Field(gt=0, lt=1)]


class Uniquac(TomlTable):
    """A molecule's relative volume and surface."""

    r: Positive
    q: Positive


class GroupTables(TomlTable):
    """Counts of subgroups, for modified (Dortmund) and for original UNIFAC."""

    dortmund: GroupCounts | None = None
    unifac: GroupCounts | None = None


VAPOR_KEYS = ("antoine", "clausius_clapeyron", "wagner", "dippr101", "extended_antoine", "handbook")
TEMPERATURES = ("flash_point", "flash_point_above", "boiling_point", "melting_point")


class ComponentTable(TomlTable):
    """One `[components.NAME]`. The reference page on data files is made from the docstrings of its keys."""

    cas: Annotated[str, AfterValidator(_checked_cas)] | None = None
    """Picks the substance. One that contradicts the name is an error."""
    smiles: Text | None = None
    """Its structure, which also supplies groups."""
    stand_in: Text | None = None
    """The name or SMILES of a liquid that it mixes like."""
    cut: Text | None = None
    """The kind of a cut, where its name does not say: any name or number of one."""
    formula: Annotated[str, Field(pattern=r"^([A-Z][a-z]?\d*)+$")] | None = None
    """As in C2H6O."""
    synonyms: list[Text] = []
    """More names for it."""
    source: Text | None = None
    """Shown beside the values. By default the file's `source`, or its name."""

    flammable: bool | None = None
    """False for what does not burn. Without this key, a missing flash point is unknown."""
    volatile: bool | None = None
    """False for a resin or an oil that adds nothing to the vapor."""
    flash_point_C: float | None = None
    flash_point_F: float | None = None
    flash_point_K: float | None = None
    """Closed cup. A neat cut then has it."""
    flash_point_above_C: float | None = None
    flash_point_above_F: float | None = None
    flash_point_above_K: float | None = None
    """For a cut, a limit such as >61. It is taken to flash at the limit."""
    flash_point_uncertainty_K: Annotated[float, Field(ge=0)] | None = None
    """One standard deviation, for the interval. For a compound 1 by default, or 5 for an estimate."""
    flash_point_estimated: bool | None = None
    """True marks results as estimated."""
    lfl_percent: Annotated[float, Field(ge=0.1, lt=100)] | None = None
    """The lower flammability limit in vol%. Without a flash point, it takes that one's place."""
    route: Annotated[str, AfterValidator(check_route)] | None = None
    """The route to this component's flash point. It wins over the option `pure`."""
    falling_limit: bool | None = None
    """Whether this component's flammability limit falls as the temperature rises."""

    boiling_point_C: float | None = None
    boiling_point_F: float | None = None
    boiling_point_K: float | None = None
    """At 1 atm. Without a vapor pressure, it moves the known curve. For a cut, the start of a range 30 K wide."""
    boiling_range_C: Range | None = None
    boiling_range_F: Range | None = None
    boiling_range_K: Range | None = None
    """`[start, end]` of a cut. For one compound, the start is its boiling point."""
    aromatics_percent: Annotated[float, Field(ge=0, le=100)] | None = None
    """By mass, of a petroleum cut."""
    melting_point_C: float | None = None
    melting_point_F: float | None = None
    melting_point_K: float | None = None
    """For the warning about freezing."""
    molar_mass: Annotated[float, Field(ge=2)] | None = None
    """In g/mol, for amounts by mass or volume."""
    density_g_cm3: Annotated[float, Field(gt=0.3, lt=15)] | None = None
    """At 20 °C, for amounts by volume."""
    hansen: Annotated[list[float], Field(min_length=3, max_length=3)] | None = None
    """`[δD, δP, δH]` in MPa^0.5."""
    heat_of_vaporization_kJ_mol: Annotated[float, Field(gt=5, lt=300)] | None = None
    """At the boiling point."""
    heat_of_combustion_kJ_mol: Annotated[float, Field(gt=0, lt=1e5)] | None = None
    """Net, as a positive number."""

    antoine: Antoine | None = None
    """log P = A − B / (T + C). The three units are required, and `range` is in that of `temperature`."""
    clausius_clapeyron: ClausiusClapeyron | None = None
    """From the boiling point and heat of vaporization. `heat` is "constant", or "watson": ∝ (Tc − T)^0.38."""
    wagner: Wagner | None = None
    """`form` is "3-6" or "2.5-5", the last two exponents."""
    dippr101: Dippr101 | None = None
    """ln(P/Pa) = A + B/T + C ln T + D T^E, with T in kelvin."""
    extended_antoine: ExtendedAntoine | None = None
    """ln(P/Pa) = A + B/(T + C) + D ln T + E T + F T², with T in kelvin."""
    handbook: Text | None = None
    """One of the correlations of `thermo`, such as "WAGNER_POLING". A wrong name lists those there are."""
    vapor_pressure_estimated: bool | None = None
    """True if no measurement vouches for the curve's slope, which widens the interval."""

    groups: GroupTables = GroupTables()
    """For each, `{ subgroup number = count }`, in the numbers of `thermo`."""
    molar_volume_cm3_mol: Annotated[list[float], BeforeValidator(as_list), Field(min_length=1, max_length=3)] | None = (
        None
    )
    """For the Wilson models: a number, or `[L, M, N]` for L + M T + N T²."""
    rackett: Rackett | None = None
    """The molar volume by Rackett's equation, in its place."""
    uniquac: Uniquac | None = None
    """UNIQUAC's volume and surface."""

    def kelvin(self, quantity: str) -> float | None:
        """A temperature such as "flash_point", in whichever scale the file gives it."""
        keys = self.given(*(f"{quantity}_{scale}" for scale in "CFK"))
        if not keys and quantity == "boiling_point" and (ends := self.boiling_range()):
            return ends[0]
        return to_kelvin(getattr(self, keys[0]), keys[0][-1]) if keys else None

    def boiling_range(self) -> tuple[float, float] | None:
        """In kelvin."""
        for key in self.given(*(f"boiling_range_{scale}" for scale in "CFK")):
            start, end = sorted(to_kelvin(end, key[-1]) for end in getattr(self, key))
            return start, end
        return None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.at_most_one(*VAPOR_KEYS)
        self.at_most_one("molar_volume_cm3_mol", "rackett")
        self.at_most_one("smiles", "stand_in")
        for alike in (("flash_point", "flash_point_above"), ("boiling_point", "boiling_range"), ("melting_point",)):
            self.at_most_one(*(f"{quantity}_{scale}" for quantity in alike for scale in "CFK"))
        for quantity in TEMPERATURES:
            kelvin = self.kelvin(quantity)
            if kelvin is not None and not (50 if quantity == "melting_point" else 120) < kelvin < 1000:
                raise ValueError(f"{quantity} comes to {kelvin:.0f} K, which no liquid has; check its unit")
        if self.kelvin("flash_point") is not None and (self.flammable is False or self.volatile is False):
            key = "flammable" if self.flammable is False else "volatile"
            raise ValueError(f"a flash point contradicts {key} = false; remove one of them")
        if self.volatile is False and (given := self.given(*VAPOR_KEYS)):
            raise ValueError(f"{given[0]} contradicts volatile = false; remove one of them")
        return self
