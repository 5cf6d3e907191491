"""The tables of what products hold: products.toml and words.toml."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

SOURCE = "fpjax's table of product ingredients (model-labelled)"


@cache
def products() -> dict[str, Any]:
    """Solids, blends and stock solutions, by name and CAS number."""
    return _read("products.toml")


@cache
def words() -> dict[str, Any]:
    """The regular expressions that classify a name by its words."""
    return _read("words.toml")


@cache
def pattern(name: str, form: str = "{}") -> re.Pattern[str]:
    """The pattern `name` of words.toml, set into `form`."""
    return re.compile(form.format(words()["patterns"][name]), re.VERBOSE)


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
