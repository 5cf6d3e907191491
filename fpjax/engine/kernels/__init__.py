"""Compiled solver stages: their shapes, and the store that keeps them between runs."""
