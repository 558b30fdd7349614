"""Where formulas are written down: it hands out names, and keeps what must be checked."""

import logging
from collections.abc import Callable

from cgha.errors import require
from cgha.formula import tree
from cgha.formula.names import labelled
from cgha.formula.polynomial import Polynomial
from cgha.formula.printer import plain
from cgha.formula.scope import Scope
from cgha.formula.tree import Equation, Name, Node
from cgha.tensors.exact import Exact
from cgha.tensors.packing import harmonic_packing

DENSE = 60_000
"""An operator with more entries than this is given by its action, not as a tensor."""


class Sheet:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.dim = scope, scope.dim
        self.claims: list[Equation] = []

    def fresh(self, base: str, label: str = "") -> str:
        """A name not yet in use, with primes if need be."""
        while labelled(base, label) in self.scope.orders:
            label += "'"
        return labelled(base, label)

    def claim(self, *sides: Node | None) -> Equation:
        """An equation between things that have values of their own, to be checked."""
        self.claims.append(Equation(tuple(side for side in sides if side is not None)))
        return self.claims[-1]

    def define(self, base: str, label: str, value: Node) -> tuple[Name, Equation]:
        """A new name, and the equation that gives it its value."""
        name = self.scope.define(self.fresh(base, label), value, value.free)
        return name, tree.equation(tree.entry(name, value.free), value)

    def harmonic(
        self, base: str, label: str, order: int, measure: Exact, of: Callable[[], Polynomial]
    ) -> Name:
        """Name what a certified matrix measures on a tensor."""

        def entries() -> Polynomial:
            coefficients = of()
            return coefficients.like(measure @ coefficients.terms)

        return self.scope.fill(self.fresh(base, label), harmonic_packing(order, self.dim), entries)

    def check(self) -> None:
        for number, equation in enumerate(self.claims, 1):
            logging.getLogger("cgha").info(f"checking formula {number} of {len(self.claims)}")
            if not self.scope.evaluator().holds(equation):
                require(False, "printed formula", plain(equation.sides[0]))
