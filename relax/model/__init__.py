"""Instances as written, and the flat arrays that the algorithms work on."""

from relax.model.instance import Instance
from relax.model.item import Item

__all__ = ["Instance", "Item"]
