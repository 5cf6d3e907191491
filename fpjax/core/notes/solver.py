"""Notes on how the solver runs. They are logged, and belong to no row."""

from fpjax.core.notes.note import Code


class Running(Code):
    PLAIN_VMAP = (
        "the solver's fast layout does not work with JAX {version} ({cause}), so it uses jax.vmap: "
        "the results are the same, but come several times slower. "
        "Set FPJAX_PLAIN_VMAP=1 to keep it from compiling again at each run"
    )
