"""Results as text, LaTeX, HTML, JSON and XML. Nothing here calls the prover."""
