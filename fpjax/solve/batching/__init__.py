"""Scheduling: which rows each stage of the solver works on, and in what blocks."""
