"""Two predator-prey models in which the prey grows as a power of its biomass."""

from sympy import Symbol, symbols

from lemmacheck import Paper, define
from lemmacheck.dynamics import System

X, Y, r, g, m, k, K = symbols("X Y r g m k K", real=True)
t, t0, X0, Y0 = symbols("t t_0 X_0 Y_0", real=True)
lam = Symbol("lambda", real=True)

paper = Paper(
    "zhao_zhang",
    title="Dynamics of two predator-prey models with power law relation",
    authors="Jiandong Zhao and Tonghua Zhang",
    source="The text names no journal or year. Formulas model-transcribed from extracted text.",
    given=[r > 0, g > 0, m > 0, k > 0],
)

model_1_2 = System({X: r * X**k - X * Y, Y: g * X * Y - m * Y})
model_1_4 = System({X: r * X**k * (1 - X / K) - X * Y, Y: g * X * Y - m * Y})
quadrant = [X > 0, Y > 0]

# The paper raises the marks of (1.2), as in E^*, and lowers those of (1.4), as in E_*.
origin = (0, 0)
E_up = (define("X^*", m / g), define("Y^*", r * (m / g) ** (k - 1)))
E_K = (K, 0)
E_low = (define("X_*", m / g), define("Y_*", r * (m / g) ** (k - 1) * (1 - m / (g * K))))
coexistence = [K > 0, K > m / g]

a = define("a", r * (m / g) ** (k - 1))
b = define("b", k - 1 - m * k / (K * g))
c = define("c", 1 - m / (g * K))
