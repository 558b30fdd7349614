"""The named tensors that formulas speak of: generic ones, and those defined from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random

from cgha import limits
from cgha.formula.evaluate import Evaluator, Value
from cgha.formula.polynomial import Polynomial
from cgha.formula.tree import Name, Node
from cgha.tensors.exact import Exact
from cgha.tensors.packing import Packing


@dataclass(frozen=True, eq=False)
class Generic:
    """A tensor whose coefficients are an integer `span` times the variables from `first` on."""

    packing: Packing
    span: Exact | None
    first: int

    @property
    def size(self) -> int:
        return self.packing.size if self.span is None else self.span.shape[1]

    @property
    def variables(self) -> range:
        return range(self.first, self.first + self.size)

    def at(self, point: Mapping[int, int]) -> dict[str, int]:
        """The coefficients that are not zero, where the variables that `point` omits are."""
        column = Exact.of([[point.get(variable, 0)] for variable in self.variables])
        values = (self.span @ column if self.span else column)[:, 0]
        return {self.packing.labels[row]: int(value) for row, value in values.nonzero()}

    @property
    def coefficients(self) -> Polynomial:
        return Polynomial.generic(self.span or Exact.eye(self.size), self.first)


class Scope:
    """Values are computed when first asked for. A scope can extend a `parent`."""

    def __init__(self, dim: int, limited: bool = False, parent: "Scope | None" = None) -> None:
        self.dim, self.limited, self._parent = dim, limited, parent
        self.orders: dict[str, int] = dict(parent.orders) if parent else {}
        self.generics: list[tuple[str, Generic]] = list(parent.generics) if parent else []
        self._recipes: dict[str, tuple[Callable[[], Value], bool]] = {}
        self._needs: dict[str, dict[str, None]] = dict(parent._needs) if parent else {}
        self._values: dict[str, Value] = {}

    def evaluator(self) -> Evaluator:
        return Evaluator(self.value, self.dim, self.limited)

    def value(self, name: str) -> Value:
        if name in self._values:
            return self._values[name]
        if name not in self._recipes and self._parent:
            return self._parent.value(name)
        recipe, keep = self._recipes[name]
        value = recipe()
        if keep:
            self._values[name] = value
        return value

    def bind(self, name: str, order: int, recipe: Callable[[], Value], keep: bool = True) -> Name:
        self.orders[name] = order
        self._recipes[name] = recipe, keep
        return Name(name, order)

    def define(self, name: str, node: Node, letters: str = "") -> Name:
        """Name a tensor, or the tensor whose entry `letters` is `node`."""
        used = (self._needs.get(n.text, {}) for n in node.walk() if isinstance(n, Name))
        earlier = {needed: None for needs in used for needed in needs}
        self._needs[name] = earlier | {name: None}

        def value() -> Polynomial:
            for needed in earlier:  # in order, so that a long chain of definitions does not recurse
                self.value(needed)
            return self.evaluator().tensor(node, letters)

        return self.bind(name, len(letters) or node.order, value)

    def declare(
        self, name: str, packing: Packing, span: Exact | None = None, probe: bool = False
    ) -> Callable[[], Polynomial]:
        """Declare a generic tensor, and return a way to get its coefficients.

        A `probe` has fixed, arbitrary integers in the place of variables.
        """
        last = self.generics[-1][1] if self.generics else None
        generic = Generic(packing, span, last.variables.stop if last else 0)
        self.generics.append((name, generic))

        def coefficients() -> Polynomial:
            if not probe:
                return generic.coefficients
            draw = Random(name)
            return Polynomial(Exact.of([[draw.randint(-999, 999)] for _ in range(packing.size)]))

        self.fill(name, packing, coefficients)
        return coefficients

    def fill(self, name: str, packing: Packing, coefficients: Callable[[], Polynomial]) -> Name:
        """Name the tensor that has some coefficients."""

        def full() -> Polynomial:
            packed = coefficients()
            if self.limited:
                limits.ENTRIES.check(self.dim**packing.order * len(packed.monomials), name)
            return packed.like(packing.fill(packed.terms))

        return self.bind(name, packing.order, full, keep=self.dim**packing.order < 10_000)
