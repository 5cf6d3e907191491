"""How much each note matters. A row's notes are put in the order of these lists, after the cause of its status."""

from collections.abc import Iterable, Sequence

from fpjax.core.notes.amounts import Amount
from fpjax.core.notes.note import Code, Note
from fpjax.core.notes.products import Assumed, Product
from fpjax.core.notes.registry import codes
from fpjax.core.notes.results import Activity, Check, Finding, Open, Running
from fpjax.core.notes.substances import Datum, Naming
from fpjax.core.notes.tasks import Drying, Replacement, Solvency
from fpjax.core.status import Level, Status

RANKED: dict[Level, tuple[Code, ...]] = {
    Level.ACT: (
        # The answer is not what was asked for.
        Finding.TARGET_MISSED,
        # A danger that no flash point describes.
        Product.ORGANIC_PEROXIDE,
        Product.OXIDIZER,
        Check.MAY_REACT,
        Check.VAPOR_CAN_BURN,
        Product.BURNS_AS_SOLID,
        # The data given look wrong.
        Datum.FLASH_POINT_CLASH,
        Assumed.CUT_FLASH_POINT_HIGH,
        Datum.BOILING_POINT_CLASH,
        Datum.BOILING_POINT_UNEXPECTED,
        Datum.IMPLAUSIBLE_LFL,
        Amount.READ_AS_PURE,
        Amount.MAY_HAVE_UNITS,
        # The liquid may be more flammable than the result says.
        Check.MILDER_THAN_INPUT,
        Datum.FLASH_POINT_UNREAD,
        Datum.FLASH_POINT_NOT_USED,
        Datum.FLASH_COLUMN_UNREAD,
        Activity.AMINE_IN_WATER,
        Activity.UNMEASURED_IN_WATER,
        Check.FLAMMABLE_REMAINDER,
        Product.NO_FLASH_ASSUMED,
        Replacement.RESTS_ON_NONFLAMMABLE,
        Drying.NOT_FOLLOWED_FURTHER,
        Check.CHEMSEP_DISPUTED,
        Check.SPLIT_IGNORED,
        Datum.GAS,
        # The class is worse than expected, or may be.
        Finding.WORSE_CLASS,
        Finding.WORSE_CLASS_BY_BOILING,
        Open.CLASS_OF_ANOTHER_COMPOSITION,
        Assumed.CUT_BOILS_EARLY,
        Check.NO_BOILING_POINT,
        Check.NEAR_CLASS_LIMIT,
        Check.CLASS_DISPUTED,
        # The blend may not serve its purpose.
        Finding.FAILS_AGAIN,
        Replacement.SPLITS_IN_STORAGE,
        Running.PLAIN_VMAP,
    ),
    Level.ASSUMPTION: (
        # If these are wrong, a flammable liquid is missing.
        Product.UNDISCLOSED,
        Product.WATERBORNE,
        Product.BOUND_FORMALDEHYDE,
        Naming.NAME_COMPLETED,
        Naming.SYNONYM_PASSED_OVER,
        Datum.FLASH_POINT_RAISED,
        # The pure data are estimated.
        Check.ESTIMATED_FLASH_POINT,
        Datum.ESTIMATED_VAPOR_PRESSURE,
        Datum.STAND_IN_GROUPS,
        Product.STAND_IN,
        Assumed.CUT_FROM_BOILING_RANGE,
        Check.VAPOR_PRESSURE_EXTRAPOLATED,
        Product.SURFACTANT_MAY_DISSOLVE,
        Check.MAY_SMOTHER,
        Finding.VARIANTS_DISAGREE,
        # Better input would settle these.
        Assumed.CUT_CLASH,
        Assumed.CUT_GRADE_OPEN,
        Assumed.CUT_GRADE,
        Assumed.CUT_OF_UNKNOWN_KIND,
        Assumed.CUT_PINNED_TO_LIMIT,
        Product.STRENGTH_UNSTATED,
        Product.MOST_FLAMMABLE_PART,
        Amount.AMOUNT_WITHHELD,
        Open.LOWEST_OF_RESTS,
        Amount.REST_OPEN,
        Open.LOWEST_IN_RANGES,
        Drying.ONE_READING_FOLLOWED,
        # How the amounts and names were understood.
        Amount.DATE_AS_RANGE,
        Amount.FRACTIONS_AMONG_PERCENT,
        Amount.READ_AS_PERCENT,
        Amount.READ_AS_FRACTIONS,
        Amount.READ_AS_PARTS,
        Amount.NORMALIZED,
        Amount.OVER_THE_WHOLE,
        Amount.ROOM_MADE,
        Amount.LISTED_TWICE,
        Amount.PART_OF_ANOTHER,
        Amount.TRACE_AMOUNT,
        Naming.NAME_INTERPRETED,
        Naming.READ_BY_NEIGHBORS,
        Naming.CAS_INTERPRETED,
        Naming.CAS_RECOVERED,
        Naming.CAS_NOT_FOUND,
        Naming.CAS_DECIDED,
        Naming.ISOMER_CHOSEN,
        Product.TAKEN_AS_PURE,
        Product.STOCK_SOLUTION,
        Product.STOCK_ADDITIVE,
        # What is taken not to evaporate.
        Product.SALTING_OUT,
        Product.NOT_VOLATILE,
        Product.DISSOLVED_POLYMER,
        Datum.SOLID,
        Solvency.HANSEN_FROM_SPECIES,
        Solvency.HANSEN_OF_MIXED_ISOMERS,
    ),
    Level.REMARK: (
        Drying.LOWEST_ON_THE_WAY,
        Drying.FLASH_POINT_APPEARS,
        Drying.BOILS_AS_IT_DRIES,
        Drying.HARDLY_EVAPORATES,
        Drying.ONLY_RESIDUE_LEFT,
        Drying.NOTHING_EVAPORATES,
        Finding.ANY_AMOUNT,
        Open.AMOUNT_MATTERS_MOST,
        Open.GRADE_MATTERS_MOST,
        Open.REST_MATTERS_MOST,
        Open.TYPICALLY_BOILS_FIRST,
        Check.MAY_FREEZE,
        Assumed.CUT_PINNED,
        Datum.FLASH_POINT_STATED,
        Amount.REST_SETTLED,
        Amount.UNDISCLOSED_SETTLED,
        Amount.ADDED_UP,
        Amount.OTHER_BASIS,
        Amount.STRENGTH_UNMIXED,
        Datum.CHEMSEP_PAIR,
        Datum.STORED_REMARK,
        Product.SALT_LEFT_OUT,
        Product.GAS_LEFT_OUT,
        Product.SOLID_LEFT_OUT,
        Product.AQUEOUS_ALCOHOL,
        Product.US_COMBUSTIBLE,
        Check.OUTSIDE_CLP,
    ),
}

_LEVEL = {code: level for level, ranked in RANKED.items() for code in ranked}
_RANK = {code: rank for rank, code in enumerate(_LEVEL, 1)}


def level_of(code: Code) -> Level:
    """The cause of a status is always something to act on."""
    return _LEVEL[code] if code.status is Status.OK else Level.ACT


def level_of_word(word: str) -> Level:
    """By an item of `warning_codes`. A code that this release does not know may be anything, so it is one to act on."""
    return level_of(codes()[word]) if word in codes() else Level.ACT


def rank_of(code: Code) -> int:
    """Lower matters more. All causes come first, and are equal."""
    return _RANK[code] if code.status is Status.OK else 0


def to_act_on(words: Sequence[str]) -> list[int]:
    """Where a row's notes to act on are among its codes, with its main warning first.

    Why a row has no flash point is a warning only if it has no other: that bleach may react matters more.
    """
    found = [at for at, word in enumerate(words) if level_of_word(word) is Level.ACT]
    dangers = [at for at in found if words[at] not in codes() or codes()[words[at]].status is not Status.NO_FLASH]
    return dangers or found


def by_importance(notes: Iterable[Note]) -> list[Note]:
    """Notes of the same rank keep their order, so the first cause stays first."""
    return sorted(notes, key=lambda note: rank_of(note.code))
