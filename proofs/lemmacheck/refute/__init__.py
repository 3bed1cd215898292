"""Admissible points, seeded spot checks and rigorously confirmed counterexamples."""
