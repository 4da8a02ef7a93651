"""Times courant and its rivals on the same problems. bench/run starts it."""
