"""One mixture as a JAX function of its composition and parameters."""

import reprlib
from collections.abc import Sequence

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike

from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.core.arguments import checked, checks_arguments
from fpjax.core.errors import InputError
from fpjax.core.grammar import counted
from fpjax.core.settings import DEFAULT_MODEL, MAX_COMPONENTS, MEASURED, DataFiles
from fpjax.engine.solver import Solver
from fpjax.engine.sweep import sweep
from fpjax.files.datafile.load import load_settings
from fpjax.solve import implicit
from fpjax.solve.system import System


class Mixture:
    """Liquids by name or CAS number, under one activity model. Raises `MissingData` if any parameter is unknown.

    `names` lists the components, each of which must be a single compound. `model` names the activity model, and `data`
    one or more data files with your own components and pair parameters. `pure` chooses the route to the pure flash
    points, and `falling_limit` lets flammability limits fall as the temperature rises.
    """

    @checks_arguments
    def __init__(
        self,
        names: Sequence[str],
        model: str = DEFAULT_MODEL,
        data: DataFiles = None,
        *,
        pure: str = MEASURED,
        falling_limit: bool = False,
    ) -> None:
        if isinstance(names, str) or not 0 < len(names) <= MAX_COMPONENTS:
            raise InputError(f"a mixture is a list of 1 to {MAX_COMPONENTS} names")
        settings, catalog = load_settings(model=model, data=data, pure=pure, falling_limit=falling_limit)
        self.components = tuple(map(catalog.get, names))
        self._solver = Solver(Inventory(self.components), settings)
        self._members = self._solver.ingredients.species_of[:-1, 0]
        self.parameters = self._solver.system(self._members)

    def __repr__(self) -> str:
        return f"Mixture({[component.name for component in self.components]}, model={self._solver.spec.name!r})"

    def flash_point(self, x: ArrayLike, split: bool = True, parameters: System | None = None) -> jax.Array:
        """Kelvin [...] from mole fractions `x` [..., n]; NaN where there is none, for a cause that `fpjax.point` names.

        Works under `jit`, `vmap` and `grad`, in JAX's current precision. To differentiate with respect to the
        parameters, pass `parameters`, which has the structure of `self.parameters`.
        `split=False` takes every composition as one liquid, which is faster, and wrong inside a miscibility gap.
        """
        split, x = split is None or checked("split", split, bool), _as_fractions(x)
        parameters = checked("parameters", parameters, System | None)
        if x.shape[-1:] != (len(self.components),):
            needed = counted(len(self.components), "mole fraction")
            raise InputError(f"{self!r} needs {needed} on the last axis, not {x.shape}")
        dtype = jax.dtypes.canonicalize_dtype(np.float32 if x.dtype == np.float32 else np.float64)
        solver = self._solver.variant(split=split, precision=8 * dtype.itemsize)
        if parameters is not None or isinstance(x, jax.core.Tracer):
            return implicit.flash_point(parameters or self.parameters, jnp.asarray(x, dtype), solver.splits)
        # Plain numbers can take the engine's way, with its stored kernels and every core.
        kelvin = sweep(solver, self._members, np.asarray(x).reshape(-1, x.shape[-1]))
        return jax.device_put(kelvin.reshape(x.shape[:-1]).astype(dtype))


def _as_fractions(x: ArrayLike) -> np.ndarray | jax.Array:
    try:
        array = x if isinstance(x, np.ndarray) else jnp.asarray(x)
        return array if array.dtype.kind not in "OSU" else array.astype(float)
    except (TypeError, ValueError):
        raise InputError(f"`x` is an array of mole fractions, not {reprlib.repr(x)}") from None
