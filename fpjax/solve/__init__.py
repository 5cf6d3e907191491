"""The flash-point solver, in JAX alone. docs/method.md draws its stages.

one_phase.py    Newton's method for the temperature of a single phase
stability/      the tangent-plane tests: would another phase form?
split.py        several phases and their temperature, solved together; with seed.py and transfer.py
implicit.py     derivatives of the result
system.py       the state that a row carries from stage to stage
options.py      the tolerances and iteration limits
batching/       which rows each stage works on
lanes/          how many rows run side by side
"""
