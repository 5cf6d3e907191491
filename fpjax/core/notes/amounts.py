"""Notes on how the amounts of a table, or of arguments, were read. `{entry}` quotes a cell and says where it is."""

from fpjax.core.notes.note import Code
from fpjax.core.status import Status

_INVALID = Status.INVALID


class Amount(Code):
    DATE_AS_RANGE = "the date {entry} was read as the range {low:g}-{high:g}"
    FRACTIONS_AMONG_PERCENT = "the amounts sum to 1, unlike other rows: read as fractions"
    READ_AS_PERCENT = "small amounts were read as percentages, like the other rows"
    READ_AS_FRACTIONS = "the amounts were read as fractions of 1: write % if they are percentages"
    READ_AS_PARTS = "the amounts sum to {total:g}, not 100, and were read as parts"
    READ_AS_PURE = (
        "this is pure {subject}, since nothing else is listed: if {total:g} is its share, add the rest, "
        "as in water=balance"
    )
    NORMALIZED = "the amounts sum to {total} and were normalized"
    MAY_HAVE_UNITS = (
        "the amounts were read as shares, but may have different units in {subject!r}: "
        "write units such as g, kg or mL in {subject!r}, or give {keyword:keep} {subject!r}"
    )
    ADDED_UP = "{subject} comes again, and was added up"
    LISTED_TWICE = "{subject} comes again: its amount is taken as anything from the larger one to their sum"
    PART_OF_ANOTHER = "{subject} is listed as a part of another ingredient: it is taken as none, up to its amount"
    OVER_THE_WHOLE = "the amounts sum to at least {total:.4g}%, so each is taken to be up to {excess:.3g} points lower"
    ROOM_MADE = "the other amounts sum to 100%, and are taken to be rounded, so as to leave room for {subject}"
    TRACE_AMOUNT = "{entry} is taken as up to {percent:g}%"
    AMOUNT_WITHHELD = "the amount of {subject} is not given, and is taken as anything that the others leave"
    REST_OPEN = (
        "{share} is not listed, and may be solids or water: {keyword:rest=water} or {keyword:rest=solids} settles it"
    )
    REST_SETTLED = "{share} is not listed, and is taken as {subject}"
    UNDISCLOSED_SETTLED = "{subject!r} is taken as {name}"
    OTHER_BASIS = "the amounts are by {basis}, and were converted to {common}, the basis of the table"
    STRENGTH_UNMIXED = "the alcoholic strength is per volume of the mixed liquid, and was converted to unmixed volumes"

    EMPTY_AMOUNT = "{entry} is empty: give an amount, a range or balance", _INVALID
    NEGATIVE_AMOUNT = "{entry} is negative: amounts are zero or more", _INVALID
    REVERSED_RANGE = "{entry} runs downwards: write the lower end first", _INVALID
    UNCLEAR_MARK = (
        "{entry} may have a decimal mark or a thousands separator: write it with none, or with a fourth decimal",
        _INVALID,
    )
    DATE_AS_AMOUNT = (
        "{entry} is a date, perhaps a range that a spreadsheet changed: format the column as text and type it again",
        _INVALID,
    )
    UNKNOWN_UNIT = "{entry} has a unit that is not known: use one such as wt%, mol%, vol%, g or mL", _INVALID
    TWO_UNITS = "{entry} is given two different units: delete or {keyword:keep} the column that is not meant", _INVALID
    NOT_AN_AMOUNT = "{entry} is not an amount: write a number, a range such as 10-30, or balance", _INVALID
    TWO_BALANCES = "only one ingredient can be the balance", _INVALID
    NO_AMOUNTS = "all amounts are zero or empty: give at least one", _INVALID
    MIXED_UNITS = "{entry} is a percentage or a bare number among measured amounts: give all one kind of unit", _INVALID
    WEIGHED_RANGE = "{entry} is a range: give ranges as percentages", _INVALID
    ONE_OR_PERCENT = "1 may be the whole or 1%: write the % sign, or less than 1", _INVALID
    NO_TOTAL_TO_FILL = "{entry} has no total to fill up to: give the amount, or write as in q.s. to 250 g", _INVALID
    FILLS_PARTLY = "{entry} does not fill up to 100%: give every amount its unit", _INVALID
    SUM_TOO_LOW = (
        "the amounts sum to {total}, not {whole}: an ingredient is missing, so add it or mark one as balance{or_rest}"
        "{or_unit}",
        _INVALID,
    )
    SUM_TOO_HIGH = "the amounts sum to {total}, not {whole}: correct them{or_unit}", _INVALID
    MERGED_AMOUNT = "{entry} is merged with the cell beside it: give each ingredient an amount of its own", _INVALID
    WITHHELD_WEIGHT = "{entry} is not given, and no range follows from weights: give it, or use percentages", _INVALID
    UNREADABLE_REST = "the rest is water or solids, or left empty: correct the column that names it", _INVALID
    STRENGTH_AS_AMOUNT = (
        "ABV and proof measure a pure alcohol: write the strength of {subject} in its name, as in 'vodka 40%', "
        "and give its amount",
        _INVALID,
    )
    FIGURES_UNUSABLE = "the figures given for {subject} cannot be used: {problem}", _INVALID
    MALFORMED_ROW = "{problem}", _INVALID
    STRAY_COLUMN = (
        "column {subject!r} may hold another ingredient: list {subject!r} like the other ingredients, "
        "or give {keyword:keep} {subject!r}",
        _INVALID,
    )
    UNREAD_UNITS = (
        "the amounts are no percentages, and may have different units in {subject!r}: "
        "write units such as g, kg or mL in {subject!r}, or give {keyword:keep} {subject!r}",
        _INVALID,
    )
    COMPLETES_THE_SUM = (
        "column {subject!r} completes the sum, so it looks like an ingredient: replace the header {subject!r} with "
        "the ingredient's full name, or give {keyword:keep} {subject!r}",
        _INVALID,
    )
    COLUMNS_DISAGREE = (
        "{subject:,} (by {basis}) disagree with {others:,}: delete or {keyword:keep} the outdated ones",
        _INVALID,
    )
