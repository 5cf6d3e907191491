"""A screen written as a TOML file. Its keys are the arguments of `fpjax.screen`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from fpjax.files.formats.toml import read_toml

Fraction = Annotated[float, Field(ge=0, le=1)]


class ScreenFile(BaseModel):
    """The keys that a screen file may have. One that is left out is None."""

    model_config = ConfigDict(extra="forbid", strict=True)

    solvents: list[str] | str
    sheet: str | None = None
    cross: list[str] | str | None = None
    require: list[str] | str | None = None
    size: Literal[2, 3] | None = None
    min_fraction: Fraction | None = None
    max_fraction: Fraction | None = None
    bounds: dict[str, Annotated[list[float], Field(min_length=2, max_length=2)] | str] | None = None
    basis: Literal["mole", "mass", "volume"] | None = None
    one_liquid: bool | None = None
    max_flash: float | str | None = None
    points: bool | None = None
    interval: bool | None = None
    rank: Literal["depression", "hazard", "ternary"] | None = None

    model: str | None = None
    data: list[str] | str | None = None
    split: bool | None = None
    precision: Literal[32, 64] | None = None
    pure: str | None = None
    falling_limit: bool | None = None


def read_screen_file(path: Path) -> dict[str, Any]:
    """The keys that the file sets, with its paths taken from the file's own folder."""
    content = read_toml(path, ScreenFile).model_dump(exclude_none=True)
    for key in ("solvents", "cross"):
        if isinstance(source := content.get(key), str):
            beside = path.parent / source
            # A bare word is a tag, even if the working folder happens to hold a file of that name.
            content[key] = beside if beside.suffix or beside.is_file() else [f"tag:{source}"]
    if data := content.get("data"):
        content["data"] = [path.parent / name for name in ([data] if isinstance(data, str) else data)]
    return content
