"""The --demand option."""

from collections.abc import Iterable

from relax.model.numbers import Exact, exact_amount


def read_demand(demand: object) -> list[Exact]:
    values = demand.split(",") if isinstance(demand, str) else demand
    return [
        exact_amount(v, "--demand") for v in (values if isinstance(values, Iterable) else [values])
    ]
