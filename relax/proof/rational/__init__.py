"""Exact values, proved from both sides. Floating point only suggests where to look."""

from relax.proof.rational.settle import settle

__all__ = ["settle"]
