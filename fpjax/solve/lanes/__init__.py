"""A `vmap` for CPUs that keeps the batch on the last axis, where XLA vectorizes it."""
