"""Counts in a sentence, with the noun and the verb that agree with them."""

from collections.abc import Sequence

from fpjax.core.notes.note import listed

_IRREGULAR_VERBS = {"are": "is", "were": "was", "have": "has", "do": "does", "go": "goes"}


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """`1 blend` or `7,021 blends`. Give `plural` where it is not the last word with its regular ending."""
    return f"{count:,} {noun if count == 1 else plural or _with_s(noun)}"


def agreeing(count: int, verb: str) -> str:
    """A verb, given in its plural form, for a subject of `count` things: `reach` becomes `reaches` for one."""
    return _IRREGULAR_VERBS.get(verb) or _with_s(verb) if count == 1 else verb


def first_few(names: Sequence[str], most: int) -> str:
    """`a, b, c and 9 more`. A single further name is shown, since that is no longer than `1 more`."""
    more = len(names) - most
    return listed([*names[:most], f"{more:,} more"] if more > 1 else list(names))


def _with_s(word: str) -> str:
    if word.endswith(("s", "x", "z", "ch", "sh")):
        return f"{word}es"
    return f"{word[:-1]}ies" if word.endswith("y") and word[-2] not in "aeiou" else f"{word}s"
