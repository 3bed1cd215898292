"""Discovery, workers, time limits and the cache."""
