"""The answer of `blend`."""

from collections.abc import Iterator
from shlex import quote

from fpjax.core.keywords import keyword
from fpjax.present.text.layout import Block
from fpjax.present.text.notes import Row
from fpjax.present.text.row import row_text


def answer(row: Row) -> Iterator[Block]:
    """What was found in one sentence, its recipe, and the blend as `point` shows it."""
    yield from (_headline(row), _recipe(row), "")
    yield from row_text(row)


def _headline(row: Row) -> str:
    target = f"{row['target_C']:.2f}".rstrip("0").rstrip(".") + " °C"
    if not row["reached"]:
        return f"{target} cannot be reached. The best that can be had:"
    if row["goal"] == "safest":
        return "The safest blend within the bounds:"
    if row["goal"] == "cheapest":
        return f"The cheapest blend that meets {target}, at a price of {row['cost']:.5g}:"
    added = f"{_percent(row['added'])}% of the final {row['basis'].replace('mole', 'moles')}"
    if row["goal"] == "least":
        return f"To reach {target}, add {row['additive']} until it makes up {added}:"
    return f"The blend still meets {target} with added {row['additive']} up to {added}:"


def _recipe(row: Row) -> str:
    """Arguments for `fpjax point`, with every digit that the answer needs."""
    amounts = (quote(f"{name}={_percent(fraction)}") for name, fraction in row["fractions"].items())
    return f"  {' '.join(amounts)} {keyword('basis', row['basis'])}"


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.10f}".rstrip("0").rstrip(".")
