"""Duals as other people index them, rewritten as certificates."""

from collections.abc import Mapping
from typing import Any

from relax.errors import InputError, located
from relax.model.instance import Instance
from relax.model.item import as_list
from relax.proof.cuts import Names, as_object

_KEYS = ("point", "set", "a", "F", "weight")


def standard(instance: Instance, certificate: object, warnings: list[str]) -> Mapping[str, Any]:
    """The certificate with every cut in the standard form.

    A ``set`` that is a list of names is the classical index: those items are taken whole, and no
    other at all. ``a`` gives the whole vector. ``F`` is dropped, which never lowers the bound.

    >>> instance = Instance.knapsack(sizes=[3, 4], costs=[1, 1], demand=5)
    >>> cuts = [{"set": ["2"], "weight": 1}, {"a": [3, 0], "weight": 2}]
    >>> standard(instance, {"cuts": cuts}, [])
    {'cuts': [{'weight': 1, 'set': {'2': 4}}, {'weight': 2, 'set': {'2': 0, '1': 3}}]}
    """
    certificate = as_object(certificate, "the certificate")
    cuts = as_list(certificate.get("cuts", []), '"cuts"')
    if all(map(_is_standard, cuts)):
        return {**certificate, "cuts": cuts} if cuts else certificate
    names, taken, rewritten = Names(instance), set[str](), []
    for k, cut in enumerate(cuts, 1):
        with located(f"cut {k}"):
            given = _entries(instance, names, as_object(cut, "it", _KEYS))
        if "a" in cut or not isinstance(cut.get("set", {}), Mapping):
            changes, taken = dict.fromkeys(taken - given.keys(), 0) | given, set(given)
        else:
            changes = given
            taken.update(given)
        rewritten.append({key: cut[key] for key in ("point", "weight") if key in cut})
        rewritten[-1]["set"] = changes
    if any("F" in cut for cut in cuts):
        warnings.append(
            "the sets F are not checked: the bound and the overflows come from a and the weights"
        )
    return {**certificate, "cuts": rewritten}


def _is_standard(cut: object) -> bool:
    return (
        type(cut) is dict and type(cut.get("set", {})) is dict and "a" not in cut and "F" not in cut
    )


def _entries(instance: Instance, names: Names, cut: Mapping[str, Any]) -> dict[str, Any]:
    """The amounts that a cut states, by item name."""
    if "a" in cut and "set" in cut:
        raise InputError('it has both "a" and "set"; give one')
    index = cut.get("a", cut.get("set", {}))
    if isinstance(index, Mapping):
        return {instance.names[names[name]]: amount for name, amount in index.items()}
    if "a" not in cut:
        items = [names[str(name)] for name in as_list(index, '"set"')]
        return {instance.names[i]: instance.amount(instance.tops[i]) for i in items}
    amounts = as_list(index, '"a"')
    if len(amounts) != len(instance.names):
        raise InputError(f'"a" has {len(amounts)} amounts for {len(instance.names)} items')
    pairs = zip(instance.names, amounts, strict=True)
    return {name: amount for name, amount in pairs if type(amount) is not int or amount}
