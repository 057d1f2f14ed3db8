"""What ``verify`` found."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from relax.model.numbers import JsonNumber, as_ratio
from relax.proof.ratios import shown
from relax.text import printable, quoted

_SHOWN = 10


class Finding(NamedTuple):
    """One statement of a claim. ``holds`` is None if nothing in the claim proves or refutes it."""

    name: str
    holds: bool | None
    detail: str


class Overflow(NamedTuple):
    """At ``amount``, the dual charges the item ``excess`` more than that amount costs."""

    item: str
    amount: JsonNumber
    excess: Fraction

    def __str__(self) -> str:
        return f"item {quoted(self.item)} overflows at amount {self.amount} by {shown(self.excess)}"


@dataclass(frozen=True)
class Verdict:
    """``bound`` is the best that a certificate proves, and ``cost`` the true cost of the cheapest
    cover, or of the amounts given if none is a cover. Each is None if the claim has none.

    ``ratio`` is cost over bound, both above the base cost. It is None unless a cover and a bound
    prove it. ``overflows`` come largest first.
    """

    findings: tuple[Finding, ...]
    bound: Fraction | None = None
    cost: Fraction | None = None
    ratio: Fraction | None = None
    overflows: tuple[Overflow, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def holds(self) -> bool:
        """Whether every bound, cover and cost that the claim must prove is proved."""
        return not self.failures

    @property
    def failures(self) -> tuple[Finding, ...]:
        """The statements that do not hold."""
        return tuple(finding for finding in self.findings if finding.holds is False)

    @property
    def unproved(self) -> tuple[Finding, ...]:
        """What is stated with no proof, or under an unknown key. ``holds`` leaves these out."""
        return tuple(finding for finding in self.findings if finding.holds is None)

    def __bool__(self) -> bool:
        return self.holds

    def to_dict(self) -> dict[str, Any]:
        """What ``relax verify --json`` prints."""
        values = {"bound": self.bound, "cost": self.cost, "ratio": self.ratio}
        return {
            "holds": self.holds,
            **{key: None if value is None else as_ratio(value) for key, value in values.items()},
            "unproved": [finding.name for finding in self.unproved],
            "findings": [finding._asdict() for finding in self.findings],
            "overflows": [o._asdict() | {"excess": as_ratio(o.excess)} for o in self.overflows],
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }

    def __str__(self) -> str:
        width = max((len(finding.name) for finding in self.findings), default=0)
        words = {True: "ok", False: "FAILS", None: "unproved"}
        lines = [f"{words[f.holds]:<9} {f.name:<{width}}  {f.detail}" for f in self.findings]
        if self.overflows:
            lines += ["", "The dual is not feasible; the proved bound has each excess taken off:"]
            lines += [f"  {overflow}" for overflow in self.overflows[:_SHOWN]]
            if len(self.overflows) > _SHOWN:
                lines.append(f"  and {len(self.overflows) - _SHOWN} more; --json lists all")
        values = {"proved bound": self.bound, "true cost": self.cost, "ratio": self.ratio}
        lines.append("")
        for key, value in values.items():
            if value is not None:  # twelve digits may round a bound up
                about = "" if Fraction(shown(value)) == value else "about "
                lines.append(f"{key:<13} {about}{shown(value)}")
        lines += [f"{'assuming':<13} {assumption}" for assumption in self.assumptions]
        if not self.holds:
            lines.append("The claim does not hold.")
        elif self.unproved:
            lines.append("The lines marked ok hold. Those marked unproved may be true or false.")
        else:
            lines.append("The claim holds.")
        return "\n".join(map(printable, lines))
