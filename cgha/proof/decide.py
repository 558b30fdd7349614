"""Deciding an equation: its sides are expanded into polynomials, and compared term by term."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, pairwise
from math import prod

import numpy as np

from cgha.formula.polynomial import Monomial, Polynomial
from cgha.formula.scope import Scope
from cgha.formula.tree import Equation
from cgha.tensors.packing import label_of


@dataclass(frozen=True)
class Refutation:
    values: dict[str, dict[str, int]]
    """The independent entries of each tensor that are not zero. Every other one is zero."""
    entry: str
    """The indices of the entry that differs."""
    letters: str
    """The free letters that take those indices, if the equation has some."""
    left: Fraction
    right: Fraction
    factor: Fraction | None
    """Left side over right side, if that is one constant."""
    sides: tuple[int, int] | None
    """Which two sides differ, where there are more than two."""

    def __str__(self) -> str:
        given = [
            f"{name}{'_' * bool(label)}{label} = {value}"
            for name, entries in self.values.items()
            for label, value in entries.items()
        ]
        lines = [f"sides {self.sides[0]} and {self.sides[1]} differ"] if self.sides else []
        if given:
            lines.append(f"counterexample: {', '.join(given)}, all other independent entries 0")
        elif self.values:
            lines.append("counterexample: every declared tensor 0")
        where = f"at {self.letters} = {self.entry}" if self.letters else f"in entry {self.entry}"
        lines.append(
            f"{where + ': ' if self.entry else ''}left = {self.left}, right = {self.right}"
        )
        if self.factor is not None:
            lines.append(
                f"the sides differ only by a constant factor: left = {self.factor} * right"
            )
        return "\n".join(lines)


def refute(equation: Equation, scope: Scope) -> Refutation | None:
    """None where the equation holds for all values of its tensors."""
    sides = scope.evaluator().sides(equation)
    for number, (left, right) in enumerate(pairwise(sides), 1):
        difference = left.like(left.terms - right.terms).compact()
        if not difference.monomials:
            continue
        # A monomial with the fewest variables survives when all the others are set to zero.
        simplest = min(
            range(len(difference.monomials)), key=lambda m: len(set(difference.monomials[m]))
        )
        entry = tuple(
            map(int, np.argwhere(difference.terms.num[..., simplest : simplest + 1])[0][:-1])
        )
        point = _non_root(_entry(difference, entry), set(difference.monomials[simplest]))
        used = {v for monomial in left.monomials for v in monomial}
        values = {
            name: generic.at(point)
            for name, generic in scope.generics
            if used.intersection(generic.variables)
        }
        return Refutation(
            values,
            label_of(entry),
            max(side.free for side in equation.sides),
            _value(_entry(left, entry), point),
            _value(_entry(right, entry), point),
            _ratio(left, right),
            (number, number + 1) if len(sides) > 2 else None,
        )
    return None


def _entry(tensor: Polynomial, index: tuple[int, ...]) -> dict[Monomial, Fraction]:
    return {tensor.monomials[m]: c for m, c in tensor.terms[index].nonzero()}


def _value(polynomial: Mapping[Monomial, Fraction], point: Mapping[int, int]) -> Fraction:
    terms = (c * prod(point.get(v, 0) for v in monomial) for monomial, c in polynomial.items())
    return sum(terms, Fraction(0))


def _non_root(polynomial: Mapping[Monomial, Fraction], variables: set[int]) -> dict[int, int]:
    """Small integers for `variables` at which the polynomial is not zero, with the others zero."""
    left = {monomial: c for monomial, c in polynomial.items() if variables.issuperset(monomial)}
    point = {}
    for variable in sorted(variables):
        for value in (sign * size for size in count(1) for sign in (1, -1)):
            rest: dict[Monomial, Fraction] = defaultdict(Fraction)
            for monomial, c in left.items():
                others = tuple(v for v in monomial if v != variable)
                rest[others] += c * value ** (len(monomial) - len(others))
            if any(rest.values()):
                point[variable], left = value, rest
                break
    return point


def _ratio(left: Polynomial, right: Polynomial) -> Fraction | None:
    if left.terms.is_zero() or right.terms.is_zero():
        return None
    first = tuple(np.argwhere(right.terms.num)[0])
    ratio = left.terms.entry(*first) / right.terms.entry(*first)
    return ratio if left.terms.equals(right.terms * ratio) else None
