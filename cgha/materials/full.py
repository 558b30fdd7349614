"""Full tensors in floating point: filling them, and projecting out noise."""

import numpy as np

from cgha.errors import InputError
from cgha.materials.found import Floats
from cgha.tensors import voigt
from cgha.tensors.exact import Exact
from cgha.tensors.packing import Packing, label_of

GROSS = 0.05
"""Entries that should be equal may differ by this share of the largest entry, as noise."""


def symmetrised(full: Floats, packing: Packing, symbol: str) -> tuple[Floats, float]:
    """The coefficients of the nearest tensor of the space, and its relative distance."""
    largest = float(np.abs(full).max())
    if not largest or not packing.size:
        return np.zeros(packing.size), 0
    unit = full / largest
    coefficients = packing.project(_as_exact(unit)).floats()[:, 0]
    error = unit - fill(packing, coefficients)
    worst = np.unravel_index(np.abs(error).argmax(), error.shape)
    if 2 * abs(error[worst]) > GROSS:
        raise InputError(_violation(full, packing, symbol, tuple(map(int, worst))))
    return coefficients * largest, float(np.linalg.norm(error) / np.linalg.norm(unit))


def _as_exact(unit: Floats) -> Exact:
    """Numbers of size 1 at most, as a column of rationals, so that the exact engine can act."""
    return Exact(np.rint(unit * 2.0**52).astype(np.int64)[..., None], 2**52)


def fill(packing: Packing, coefficients: Floats) -> Floats:
    """The full tensor."""
    largest = float(np.abs(coefficients).max(initial=0)) or 1.0
    return packing.fill(_as_exact(coefficients / largest)).floats()[..., 0] * largest


def _violation(full: Floats, packing: Packing, symbol: str, worst: tuple[int, ...]) -> str:
    def show(entry: tuple[int, ...]) -> str:
        pairs = [tuple(sorted(entry[n : n + 2])) for n in range(0, len(entry), 2)]
        short = (
            f" ({symbol}{''.join(map(voigt.voigt_digit, pairs))})"
            if set(packing.groups) == {voigt.PAIR}
            else ""
        )
        return f"{symbol}{label_of(entry)}{short} = {full[entry]:g}"

    numbers = packing.filling[0].reshape(full.shape)
    if not numbers[worst] or any(group.kind == "harmonic" for group in packing.groups):
        return f"{show(worst)} breaks the index symmetries of the model; check --model"
    gaps = np.where(
        abs(numbers) == abs(numbers[worst]),
        abs(full * np.sign(numbers * numbers[worst]) - full[worst]),
        0,
    )
    other = tuple(map(int, np.unravel_index(gaps.argmax(), gaps.shape)))
    relation = "equal" if numbers[other] == numbers[worst] else "opposite"
    first, second = sorted((worst, other))
    return f"{show(first)} and {show(second)} should be {relation}; check the file, or --model"
