"""Derives what papers on ordinary differential equations print, so that scripts need not retype it.

Everything here returns expressions and unevaluated statements. Only the prover gives verdicts.
"""

from lemmacheck.dynamics.calculus import green_integrand, implicit_derivative
from lemmacheck.dynamics.substitution import substitute
from lemmacheck.dynamics.system import System

__all__ = ["System", "green_integrand", "implicit_derivative", "substitute"]
