"""The stated limits on a claim. Past any of them it is undecided, with the limit as its reason."""

MAX_DEPTH = 200
MAX_NODES = 50_000
MAX_DIGITS = 4_000
MAX_EXPONENT = 10_000
MAX_TOWER = 6
MAX_TERMS = 200_000
MAX_MEMORY = 1536 << 20
