"""Notes on what was solved, on what the input left open, and on where the model is poor."""

from fpjax.core.notes.note import Code
from fpjax.core.status import Status


class Cause(Code):
    """Why the solver gives a row no flash point."""

    NOTHING_BURNS = "nothing volatile in it has a flash point", Status.NO_FLASH
    """A vapor that can burn all the same, such as that of dichloromethane, gets the note `vapor_can_burn`."""
    NO_LIQUID = "nothing in it evaporates: a solid or its dust may still burn", Status.NO_FLASH
    BOILS_FIRST = "it boils at 1 atm before it can flash", Status.NO_FLASH
    BAD_FRACTIONS = "fractions must be zero or more, and not all zero", Status.INVALID
    TOO_MANY_COMPONENTS = "more than {most} components", Status.INVALID
    EMPTY_BOUNDS = "no composition meets the bounds", Status.INVALID
    TOO_MANY_FOR_MODEL = (
        "{model} has no standard form for {count} components; use {others:or}",
        Status.MISSING_DATA,
    )
    OUT_OF_RANGE = "no solution between {coldest:.0f} K and {hottest:.0f} K", Status.NOT_CONVERGED
    STALLED = "the solver did not converge", Status.NOT_CONVERGED
    TOO_MANY_LIQUIDS = "the model predicts more than {most} liquids", Status.NOT_CONVERGED
    INTERNAL_ERROR = (
        "a fault of fpjax, not of the input, stopped {subject:+} ({error}): please report it",
        Status.MISSING_DATA,
    )
    """The other rows go on. The traceback goes to the logger `fpjax`, at the level DEBUG."""


class Check(Code):
    """What a reader should know about a row before relying on it."""

    MAY_REACT = "{subject} may react ({reason}), which the model cannot describe"
    FLAMMABLE_REMAINDER = "evaporation can leave a flammable remainder: fpjax evaporate follows it"
    """There is no flash point, but an ingredient burns."""
    SPLIT_IGNORED = "the result may be several K off: {subject:+} can form two liquids but {reason}"
    """Splitting is off or the model cannot split, and a pair in the row has a miscibility gap."""
    NEAR_CLASS_LIMIT = "within 5 K above the {scheme} class limit of {limit}: measure it"
    MAY_SMOTHER = "the flash point may be higher, or absent: {subject} vapor may smother the flame"
    """It is over half of the vapor, air aside, and over 5% of 1 atm. If halogenated, it need only weigh as much as
    that much steam."""
    VAPOR_CAN_BURN = "the vapor can burn though it gives no flash: {subject}, from {percent:g} vol% in air"
    """The liquid has no flash point, but its vapor has a flammable range. It takes a strong source of ignition."""
    MAY_FREEZE = "{subject} may freeze out at the flash point"
    """Its activity is above its solid's (Schröder-van Laar, with 56.5 J/(mol K) for an unknown entropy of melting)."""
    ESTIMATED_FLASH_POINT = "estimated pure flash point for {subject}"
    CLASS_DISPUTED = (
        "published flash points of {subject} ({lowest:.1f} to {highest:.1f} °C) straddle the class limit of {limit}"
    )
    """It supplies over half of the flammable vapor; or 5% of it, with the result within 10 K of that limit."""
    VAPOR_PRESSURE_EXTRAPOLATED = "extrapolated well outside the range of the vapor pressure of {subject}"
    """The result is over 20 K outside the curve's range, and the ingredient supplies 5% of the flammable vapor."""
    OUTSIDE_CLP = "outside CLP's conditions for a calculated value ({reasons:,})"
    CHEMSEP_DISPUTED = (
        "ChemSep's parameters may not hold here: UNIFAC puts the flash point over {kelvins} K {side}, "
        "so compare with {keyword:model} {model}"
    )
    MILDER_THAN_INPUT = (
        "the input is a result that gave GHS category {category}, and a result does not keep the ranges, supplier's "
        "figures and options behind it: use the original table"
    )
    NO_BOILING_POINT = "the boiling point could not be solved"
    """The flash point stands. If the boiling point may decide the class, both are given, as in `1 or 2`."""


class Finding(Code):
    """What a screen or a search for a blend adds."""

    WORSE_CLASS = "worse class than any ingredient ({classes:,})"
    WORSE_CLASS_BY_BOILING = "worse class than any ingredient where it boils lowest ({classes:,})"
    VARIANTS_DISAGREE = "the UNIFAC variants disagree ({sides:,})"
    TARGET_MISSED = "the target of {target} cannot be reached, and this is the best that can be had"
    ANY_AMOUNT = "any amount can be added"
    FAILS_AGAIN = "with more than {share} added, the blend {failure} again"


class Activity(Code):
    """Notes on where the activity model is known to be poor."""

    AMINE_IN_WATER = (
        "the model is poor for amines in water ({subject:,}), so the flash point may be well below this: measure it"
    )
    UNMEASURED_IN_WATER = (
        "the volatility of {subject} from water is predicted, not measured, so the result may be 10 K off or more"
    )


class Open(Code):
    """Notes on what a row's input leaves open."""

    LOWEST_IN_RANGES = "lowest flash point within the ranges"
    LOWEST_OF_RESTS = (
        "what is not disclosed is taken as solids ({solids}) or water ({water}), whichever is lower, "
        "and as no flammable liquid: {keyword:rest} settles it"
    )
    CLASS_OF_ANOTHER_COMPOSITION = (
        "the class ({classes:,}) comes from another composition that the input allows: with {choices} it starts to "
        "boil at {celsius:z.1f} °C"
    )
    """The composition shown flashes lowest, but the most severe classes also go by the boiling point."""
    AMOUNT_MATTERS_MOST = "of what is left open, the amount of {subject} ({low} to {high}) matters most"
    GRADE_MATTERS_MOST = "of what is left open, the grade of {subject} matters most"
    REST_MATTERS_MOST = "of what is left open, whether the rest is solids or water matters most"
    TYPICALLY_BOILS_FIRST = "most likely it boils before it can flash, and typical_C is only its boiling point"


class Running(Code):
    """Notes on how the solver runs. They are logged, and belong to no row."""

    PLAIN_VMAP = (
        "the solver's fast layout does not work with JAX {version} ({cause}), so it uses jax.vmap: "
        "the results are the same, but come several times slower. "
        "Set FPJAX_PLAIN_VMAP=1 to keep it from compiling again at each run"
    )
