"""LP relaxation and rounding of non-linear covering problems.

>>> import relax
>>> instance = relax.Instance.knapsack(sizes=[4] * 5, costs=[1] * 5, demand=5)
>>> result = relax.solve(instance)
>>> result.lp.value, result.optimum.cost
(1.25, 2.0)
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from relax.errors import Infeasible, InputError

if TYPE_CHECKING:
    from relax import formats, modeling
    from relax.experiments.families import generate
    from relax.explain import explain
    from relax.formats import read
    from relax.model import Instance, Item
    from relax.modeling.strengthen import strengthen
    from relax.proof.audit import audit
    from relax.proof.verify import verify
    from relax.result import Result
    from relax.solve import solve

__version__ = "0.1.0"
__all__ = [
    "Infeasible",
    "InputError",
    "Instance",
    "Item",
    "Result",
    "audit",
    "explain",
    "formats",
    "generate",
    "modeling",
    "read",
    "solve",
    "strengthen",
    "verify",
]

_HOMES = {
    "Instance": "relax.model",
    "Item": "relax.model",
    "Result": "relax.result",
    "audit": "relax.proof.audit",
    "explain": "relax.explain",
    "generate": "relax.experiments.families",
    "read": "relax.formats",
    "solve": "relax.solve",
    "strengthen": "relax.modeling.strengthen",
    "verify": "relax.proof.verify",
}


class _Package(ModuleType):
    """Loads each name on first use, so that checking a proof never loads a solver."""

    def __getattr__(self, name: str) -> Any:
        if name in ("formats", "modeling"):
            return import_module(f"relax.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'relax' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing the module relax.solve must not hide the function relax.solve.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*__all__, "__version__"]


sys.modules[__name__].__class__ = _Package
