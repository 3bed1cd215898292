"""From SymPy expressions to terms, and from terms to FLINT polynomials over generators."""
