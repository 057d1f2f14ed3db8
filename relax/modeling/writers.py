"""LP and MPS text with every digit. PuLP's own writers keep 12, which can change a demand."""

import math
from collections.abc import Iterable, Iterator

from relax.modeling.program import Program

_WIDTH = 100  # some readers cut long lines
_ROW_KINDS = {">=": "G", "<=": "L", "=": "E"}


def lp_lines(program: Program, comments: Iterable[str]) -> Iterator[str]:
    """The CPLEX LP format. Each comment is one line of ASCII."""
    yield from (f"\\ {comment}" for comment in comments)
    yield "Maximize" if program.maximize else "Minimize"
    yield from _sum("cost", ((z.name, z.cost) for z in program.variables), "")
    yield "Subject To"
    for name, terms, sense, bound in program.rows:
        yield from _sum(name, terms.items(), f" {sense} {_number(bound)}")
    yield "Bounds"
    for z in program.variables:
        if z.upper < math.inf:
            yield f" {_number(z.lower)} <= {z.name} <= {_number(z.upper)}"
    if whole := [f" {z.name}" for z in program.variables if z.integer]:
        yield from ("Generals", *whole)
    yield "End"


def mps_lines(program: Program, comments: Iterable[str]) -> Iterator[str]:
    """Free MPS. Each comment is one line of ASCII."""
    yield from (f"* {comment}" for comment in comments)
    yield f"NAME {program.name}"
    if program.maximize:
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", " N  cost")
    columns = {z.name: {"cost": z.cost} for z in program.variables}
    for row in program.rows:
        yield f" {_ROW_KINDS[row.sense]}  {row.name}"
        for name, coefficient in row.terms.items():
            columns[name][row.name] = coefficient
    yield "COLUMNS"
    for integer in (False, True):
        names = [z.name for z in program.variables if z.integer == integer]
        if integer and names:
            yield "    MARKER  'MARKER'  'INTORG'"
        for name in names:
            yield from (f"    {name}  {row}  {_number(c)}" for row, c in columns[name].items())
        if integer and names:
            yield "    MARKER  'MARKER'  'INTEND'"
    yield "RHS"
    yield from (f"    RHS  {row.name}  {_number(row.bound)}" for row in program.rows if row.bound)
    yield "BOUNDS"
    for z in program.variables:
        if z.upper < math.inf:
            yield f" {'FX' if z.lower == z.upper else 'UP'} BOUND  {z.name}  {_number(z.upper)}"
    yield "ENDATA"


def _sum(name: str, terms: Iterable[tuple[str, float]], ending: str) -> Iterator[str]:
    line = f" {name}:"
    for variable, coefficient in terms:
        size = "" if abs(coefficient) == 1 else f" {_number(abs(coefficient))}"
        term = f" {'-' if coefficient < 0 else '+'}{size} {variable}"
        if len(line) + len(term) > _WIDTH:
            yield line
            line = "  "
        line += term
    yield line + ending


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")
