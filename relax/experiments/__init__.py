"""Integrality-gap experiments: families of instances, sweeps, and a search for the worst."""
