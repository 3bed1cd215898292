"""Re-checks certificates. Uses the standard library alone and imports nothing else of the package."""
