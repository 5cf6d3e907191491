"""The options that every solving function shares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, Protocol, TypedDict

from fpjax.core.errors import InputError
from fpjax.core.pairs import Pair

DEFAULT_MODEL = "tuned"
MEASURED = "flash-point"  # the route that takes a pure flash point as it is given
MAX_COMPONENTS = 128


class DataFrameLike(Protocol):
    """A pandas table, named without importing pandas."""

    @property
    def attrs(self) -> Mapping[Any, Any]: ...


DataSource = str | PathLike[str] | Mapping[str, Any] | DataFrameLike
DataFiles = DataSource | Sequence[DataSource] | None

_RECORDED = ("model", "split", "precision", "pure", "falling_limit")


class Options(TypedDict, total=False):
    """The keywords that every solving function takes."""

    model: str
    """The activity model: "tuned" unless given."""
    data: DataFiles
    """Your own components and pair parameters: a TOML file, a dict of that shape, a solvent list, or what `fit`
    returned. Of several in a list, a later one wins."""
    split: bool
    """Let the liquid split, as it does by default. Without that, results inside a gap are wrong by several kelvin."""
    precision: int
    """64 bits by default. With 32, rows that do not converge are redone in 64."""
    device: str | None
    """Either "cpu" or "gpu"; by default a GPU if JAX has one. Work is spread over all local devices of that kind."""
    pure: str
    """The route to pure flash points. The default, "flash-point", takes them as published."""
    falling_limit: bool
    """Let flammability limits fall as the temperature rises. Off by default."""


@dataclass(frozen=True)
class Settings:
    """The same with their defaults, and with the pairs that were read from `data`."""

    model: str = DEFAULT_MODEL
    pairs: tuple[Pair, ...] = ()
    split: bool = True
    precision: int = 64
    device: str | None = None  # None: JAX's default platform
    pure: str = MEASURED
    falling_limit: bool = False

    def __post_init__(self) -> None:
        if self.precision not in (32, 64):
            raise InputError(f"precision is 64 or 32, not {self.precision!r}")
        if self.device not in (None, "cpu", "gpu"):
            raise InputError(f"device is cpu or gpu, not {self.device!r}")

    def record(self) -> dict[str, Any]:
        """Those that decide a result, as they are stored beside it."""
        return {name: getattr(self, name) for name in _RECORDED}


def recorded_options(record: Mapping[str, Any]) -> Any:
    """The options among the settings that were stored with a result."""
    return {name: record[name] for name in _RECORDED}
