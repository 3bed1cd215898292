"""Papers, lemmas, claims and results: plain data, no solving."""
