"""The stated limits on a manuscript."""

# Past these the manuscript is refused.
MAX_BYTES = 5_000_000
MAX_FILES = 500
MAX_MACRO_DEPTH = 100
MAX_TOKENS_OF_A_MACRO = 50_000
MAX_TOKENS_OF_ALL_MACROS = 2_000_000

# Past these one formula is not checked.
MAX_FORMULA_TOKENS = 20_000
MAX_NESTING = 40
MAX_LINKS = 100
MAX_MATRIX_SIZE = 6
MAX_ORDER = 10
