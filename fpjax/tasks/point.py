"""One composition's flash point."""

from typing import Unpack

import pandas as pd

from fpjax.core.arguments import checks_arguments
from fpjax.core.notices import with_notices
from fpjax.core.settings import Options
from fpjax.engine.solver import Solver
from fpjax.files.compositions.arguments import Assignments, parse_assignments
from fpjax.files.datafile.load import load_settings
from fpjax.results.prediction import predict
from fpjax.results.provenance import described


@with_notices
@checks_arguments
def point(
    amounts: Assignments,
    *,
    basis: str | None = None,
    rest: str | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The flash point of one mixture, with its interval and hazard classes.

    `amounts` gives the recipe, as {"ethanol": 40, "water": 60} or ["ethanol=40", "water=balance"]. With ranges such as
    "10-30", the result is the lowest flash point and the most severe classes within them. `basis` says what the amounts
    measure ("mole", "mass" or "volume"), unless they carry a unit. `rest` is "water" or "solids", and says what the
    percentages leave of 100 and what is listed as undisclosed.

    Returns a table of one row. `attrs["notices"]` holds the notices of the call.
    """
    settings, catalog = load_settings(**options)
    blends = parse_assignments(amounts, catalog, basis=basis, rest=rest)
    table = predict(Solver(blends.ingredients, settings), blends, interval=True).table(typical=True)
    return described(table, blends.ingredients, settings, basis=blends.basis)
