"""Admissible points, seeded spot checks and rigorously confirmed counterexamples."""

SEED = 1729
