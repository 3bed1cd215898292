"""Simulation of a figure's caption. It gives observations in floating point, never verdicts."""

from lemmacheck.dynamics.simulate.observation import observe

__all__ = ["observe"]
