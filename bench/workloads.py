"""The mixtures and tables that speed is measured on. Compositions are uniform over the simplex, and seeded."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.library import library

MISCIBLE = ("2-propanol", "p-xylene", "2-butanone")
SPLITTING = ("water", "2-propanol", "cyclohexane")
THINNER = (
    *("toluene", "acetone", "methanol", "butyl acetate", "2-butanone", "heptane", "2-butoxyethanol", "p-xylene"),
    *("2-propanol", "ethyl acetate", "methyl isobutyl ketone", "1-butanol", "1-methoxy-2-propyl acetate"),
    *("ethylbenzene", "cyclohexane", "ethanol", "decane", "cyclohexanone", "isobutanol", "octane"),
)
EIGHT = THINNER[:8]
FORTY = (
    *THINNER,
    *("hexane", "1-propanol", "propyl acetate", "o-xylene", "2-pentanone", "methylcyclohexane", "isobutyl acetate"),
    *("2-butanol", "nonane", "cumene", "2-heptanone", "isopropyl acetate", "1-pentanol", "m-xylene", "dodecane"),
    *("methyl acetate", "2-ethoxyethanol", "1,2,4-trimethylbenzene", "1-hexanol", "3-pentanone"),
)

CUTS = ("mineral spirits", "VM&P naphtha", "xylene", "light aromatic solvent naphtha", "kerosene")
SOLIDS = ("titanium dioxide", "alkyd resin", "talc")
RANGES = ("<5", "1-5", "5-10", "10-15", "10-20", "15-25")  # weight percent


def compositions(components: int, rows: int) -> np.ndarray:
    return np.random.default_rng(0).dirichlet(np.ones(components), rows)


def one_mixture(names: Sequence[str], rows: int) -> pd.DataFrame:
    """Mole fractions, with a column for each component."""
    return pd.DataFrame(compositions(len(names), rows), columns=list(names))


def recipes(rows: int) -> pd.DataFrame:
    """Likewise, and each row has 4 to 12 of the thinner's twenty."""
    random, shape = np.random.default_rng(0), (rows, len(THINNER))
    used = random.random(shape).argsort(axis=1) < random.integers(4, 13, (rows, 1))
    amounts = random.exponential(size=shape) * used
    return pd.DataFrame(amounts / amounts.sum(axis=1, keepdims=True), columns=list(THINNER))


def sheets(count: int) -> pd.DataFrame:
    """Made-up safety data sheets, a row for each ingredient, for when no real ones are at hand.

    Each lists 2 to 5 solvents, about half have a petroleum cut, a third a solid, and a third give ranges. None adds up
    to 100%.
    """
    random, rows = np.random.default_rng(0), []
    for product in range(count):
        names = [*random.choice(THINNER, random.integers(2, 6), replace=False)]
        names += [random.choice(kind) for kind, share in ((CUTS, 1 / 2), (SOLIDS, 1 / 3)) if random.random() < share]
        exact = (random.dirichlet(np.ones(len(names))) * random.uniform(30, 90) + 0.1).round(1)
        amounts = random.choice(RANGES, len(names)) if random.random() < 1 / 3 else exact
        rows += [(f"P{product}", name, f"{amount}%") for name, amount in zip(names, amounts, strict=True)]
    return pd.DataFrame(rows, columns=["product", "ingredient", "wt%"])


def repeated(real: pd.DataFrame, count: int) -> pd.DataFrame:
    """So many sheets from a table of fewer, by going through it again under new product names."""
    names = real["product"].unique()
    rounds = [real[real["product"].isin(names[: count - done])] for done in range(0, count, len(names))]
    table = pd.concat([part.assign(product=part["product"] + f"-{index}") for index, part in enumerate(rounds)])
    return table.drop(columns="sheet_C", errors="ignore")


def solvents(count: int) -> list[Component]:
    """The common solvents, then others evenly through the library."""
    usable = [component for component in library() if component.groups.get("dortmund")]
    common = [component for component in usable if "common" in component.tags][:count]
    others = [component for component in usable if "common" not in component.tags]
    return common + [others[i] for i in np.linspace(0, len(others) - 1, count - len(common), dtype=int)]
