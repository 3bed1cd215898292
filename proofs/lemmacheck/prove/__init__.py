"""The search for proofs. It is untrusted: the checker, or z3, has the last word."""
