"""Reading and writing instance files, one module a format."""

from relax.formats.native import write
from relax.formats.reading import periods, read

__all__ = ["periods", "read", "write"]
