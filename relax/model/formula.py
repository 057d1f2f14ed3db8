"""Formulas in x. They are parsed into numpy operations on floats, and never run as Python."""

import ast
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from relax.errors import InputError
from relax.model import limits
from relax.model.arrays import Floats
from relax.text import quoted, unknown

_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_FUNCTIONS: dict[str, np.ufunc] = {
    "sqrt": np.sqrt,
    "log": np.log,
    "exp": np.exp,
    "abs": np.absolute,
    "sin": np.sin,
    "cos": np.cos,
    "min": np.minimum,
    "max": np.maximum,
    "ceil": np.ceil,
    "floor": np.floor,
}
_BLOCK = 16_384  # bounds the memory that the operands of a deep formula hold

Instruction = np.ufunc | float | None
"""An operation, a constant, or None for x."""


@dataclass(frozen=True)
class Formula:
    """A parsed formula, to be called on an array of amounts.

    >>> Formula("10 * sqrt(x)")(np.array([4.0, 9.0]))
    array([20., 30.])
    """

    text: str
    postfix: tuple[Instruction, ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "postfix", tuple(_instructions(_parse(self.text)))[::-1])

    def __call__(self, x: Floats) -> Floats:
        values = np.empty(len(x))
        for begin in range(0, len(x), _BLOCK):
            values[begin : begin + _BLOCK] = self._run(x[begin : begin + _BLOCK])
        return values

    def _run(self, x: Floats) -> Floats | float:
        stack: list[Floats | float] = []
        with np.errstate(all="ignore"):
            for step in self.postfix:
                if isinstance(step, np.ufunc):
                    stack[-step.nin :] = [step(*stack[-step.nin :])]
                else:
                    stack.append(x if step is None else step)
        return stack[0]


def _parse(text: object) -> ast.expr:
    if not isinstance(text, str):
        raise InputError(f'"formula" must be text, not {quoted(text)}')
    if len(text) > limits.FORMULA_LENGTH:
        raise InputError(f"the formula is past the limit of {limits.FORMULA_LENGTH} characters")
    if "#" in text:  # Python's grammar would drop the rest as a comment
        raise InputError(f'the formula {quoted(text)} has a "#", which means nothing there')
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(" ".join(text.split()), mode="eval").body
    except SyntaxError as error:
        place = f" at character {error.offset}" if error.offset else ""
        cause = "it is nested too deeply" if "nested" in error.msg else "it is not an expression"
        raise InputError(f"cannot read the formula {quoted(text)}{place}: {cause}") from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError(f"cannot read the formula {quoted(text)}") from None


def _instructions(root: ast.expr) -> Iterator[Instruction]:
    """The instructions in reverse order, without recursion, so that depth is no danger."""
    pending = [root]
    while pending:
        match node := pending.pop():
            case ast.Name(id="x"):
                yield None
            case ast.Name(id=name):
                raise InputError(
                    f'the formula has the unknown name {quoted(name)}; only "x" is known'
                )
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                if abs(value) > 1e308:
                    raise InputError("the formula has a number that is too large")
                yield float(value)
            case ast.UnaryOp(op=op) if type(op) in _OPERATORS:
                yield _OPERATORS[type(op)]
                pending.append(node.operand)
            case ast.BinOp(op=op) if type(op) in _OPERATORS:
                yield _OPERATORS[type(op)]
                pending += [node.left, node.right]
            case ast.BinOp(op=ast.BitXor()):
                raise InputError('the formula has "^"; write a power as "**"')
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                yield from _call(name, len(node.args))
                pending += node.args
            case _:
                raise InputError(
                    f"the formula has something not allowed at character {node.col_offset + 1}; "
                    f"use x, numbers, + - * / ** and {' '.join(_FUNCTIONS)}"
                )


def _call(name: str, arguments: int) -> list[Instruction]:
    if name not in _FUNCTIONS:
        raise InputError(f"the formula has an {unknown('function', name, _FUNCTIONS)}")
    function = _FUNCTIONS[name]
    if function.nin == 1 and arguments != 1:
        raise InputError(f"in the formula, {name} takes one argument")
    if function.nin == 2 and arguments < 2:
        raise InputError(f"in the formula, {name} takes two or more arguments")
    return [function] * max(1, arguments - 1)
