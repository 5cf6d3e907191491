"""Tangent-plane tests of whether a liquid splits into more phases."""
