"""Solve many instances into a folder that survives a crash."""
