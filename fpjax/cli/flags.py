"""Keywords of the Python functions, as the flags that set them."""

from shlex import quote

_IRREGULAR = {"output": "-o", "prices": "--price", "solvents": "the list"}


def as_flag(name: str, value: object) -> str:
    """`one_liquid=True` becomes `--one-liquid`, and `basis="mass"` becomes `--basis mass`."""
    flag = _IRREGULAR.get(name, "--" + name.replace("_", "-"))
    if value is False:
        return flag.replace("--", "--no-")
    return flag if value is None or value is True else f"{flag} {quote(str(value))}"
