"""Between SymPy's arrays and the exact matrices of the engine."""

from typing import Any

import numpy as np
import sympy

from cgha.errors import InputError
from cgha.tensors.exact import Exact
from cgha.tensors.packing import Packing, label_of

_NOISE = 1e-9


def coefficient_symbols(packing: Packing, symbol: str) -> list[Any]:
    return [sympy.Symbol(f"{symbol}_{label}".rstrip("_")) for label in packing.labels]


def apply(matrix: Exact, values: list[Any]) -> list[Any]:
    """A matrix times a list of expressions."""
    return [
        sympy.Add(
            *(sympy.Rational(c.numerator, c.denominator) * values[n] for n, c in row.nonzero())
        )
        for row in (matrix[n] for n in range(matrix.shape[0]))
    ]


def _entries(packing: Packing, values: list[Any]) -> list[Any]:
    """Every entry of the full tensor, row by row."""
    numbers, sums = packing.filling
    extended = [sympy.S.Zero, *values, *apply(sums, values)]
    return [extended[n] if n >= 0 else -extended[-n] for n in numbers.tolist()]


def to_array(packing: Packing, values: list[Any]) -> Any:
    entries = _entries(packing, values)
    return sympy.Array(entries, (packing.dim,) * packing.order) if packing.order else entries[0]


def from_array(packing: Packing, tensor: Any, name: str) -> list[Any]:
    """The coefficients of a tensor, which must have the symmetries of its space."""
    shape = (packing.dim,) * packing.order
    try:
        array = np.array(tensor.tolist() if hasattr(tensor, "tolist") else tensor, dtype=object)
    except ValueError:
        raise InputError(f"{name} must be an array of shape {shape}") from None
    if array.shape != shape:
        raise InputError(f"{name} must have the shape {shape}, not {array.shape}")
    given = [_expression(value, name) for value in array.flat]
    values = [
        given[np.ravel_multi_index(entry, shape) if shape else 0] for entry in packing.entries
    ]
    noise = _NOISE * max((abs(value) for value in given if value.is_Float), default=0)
    for place, (a, b) in enumerate(zip(given, _entries(packing, values), strict=True)):
        gap = sympy.S.Zero if a == b else sympy.expand(a - b)
        if gap != 0 and not (gap.is_Float and abs(gap) <= noise) and sympy.simplify(gap) != 0:
            entry = label_of(tuple(map(int, np.unravel_index(place, shape))))
            raise InputError(
                f"{name} lacks the symmetries of its space: entry {entry} is {a}, not {b}"
            )
    return values


def _expression(value: Any, name: str) -> Any:
    """Numbers and expressions only. Text is never evaluated."""
    if not isinstance(value, str | bytes | bool | list | tuple | dict):
        try:
            result = sympy.sympify(value, strict=True)
            if isinstance(result, sympy.Expr):
                return result
        except sympy.SympifyError:
            pass
    raise InputError(f"{name} must hold numbers or SymPy expressions, not {type(value).__name__}")
