"""A minimal integrity basis in 2D, under SO(2) or O(2), and its checks.

Under SO(2) the generators are the monomials of weight 0 that have no divisor of weight 0. Under
O(2) a generator is one of those, or a product of two that share no component: in a product of
three, f(ABC) is tied to its own opposite. So only these patterns are searched.
"""

import logging
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement

from cgha import limits
from cgha.algorithm.decomposition import Component, Derivation
from cgha.errors import require
from cgha.formula import tree
from cgha.formula.tree import Node
from cgha.symmetry import monomials as mono
from cgha.symmetry.monomials import Pattern, Powers, Remainder
from cgha.writeup.formulas import component_name

_ADVICE = "Ask for the invariants of low degree with --max-degree."


@dataclass(frozen=True)
class Generator:
    """The real or imaginary part of Π z^a z̄^b, over (component, a, b). A scalar is its own z̄."""

    powers: tuple[tuple[Component, int, int], ...]
    imaginary: bool

    @property
    def degree(self) -> int:
        return sum(a + b for _, a, b in self.powers)

    def sides(self) -> tuple[list[Component], list[Component], list[Component]]:
        """The scalars, the factors z and the factors z̄."""
        return (
            [c for c, _, b in self.powers if c.order <= 0 for _ in range(b)],
            [c for c, a, _ in self.powers for _ in range(a)],
            [c for c, _, b in self.powers if c.order > 0 for _ in range(b)],
        )

    @property
    def factor(self) -> Fraction:
        """The formula divided by the monomial. Each harmonic product halves, each index doubles."""
        _, left, right = self.sides()
        return Fraction(2) ** (sum(c.order for c in left) + 1 - len(left + right) if left else 0)

    @property
    def formula(self) -> Node:
        scalars, left, right = ([component_name(c) for c in side] for side in self.sides())
        factors: list[Node] = [
            tree.Power(name, n) if n > 1 else name for name, n in Counter(scalars).items()
        ]
        if left:
            first, second = _outer(left), _outer(right)
            if min(len(left), len(right)) > 1 or (self.imaginary and len(left) > 1):
                first = tree.harmonic_part(first)
            if self.imaginary:
                first = tree.dot(tree.Epsilon(2), first, 1)
            factors.append(tree.dot(first, second, first.order))
        return tree.multiply(*factors)


def _outer(factors: Sequence[Node]) -> Node:
    return reduce(lambda left, right: tree.dot(left, right, 0), factors)


@dataclass(frozen=True, eq=False)
class IntegrityBasis:
    derivation: Derivation
    mirror: bool
    max_degree: int | None
    generators: tuple[Generator, ...]
    dimensions: tuple[int, ...]
    """Of the invariants of each degree that was checked against the Molien series."""


class _Budget:
    def __init__(self) -> None:
        self.spent = 0

    def __call__(self, steps: int = 1) -> None:
        self.spent += steps
        limits.MULTIDEGREES.check(self.spent, "the integrity basis", _ADVICE)


def plan(
    structure: Mapping[int, int], mirror: bool, max_degree: int | None
) -> dict[Pattern, list[Powers]]:
    """The generators of each pattern. Refuses a basis past the limits, before listing any."""
    step, counts = _Budget(), dict(structure)
    orders = [n for n in counts if n > 0]
    bound = max_degree or 4 * max(orders, default=1)
    atoms: set[Pattern] = {((n, 1),) for n in counts if n <= 0}
    size = 0
    for degrees in mono.minimal_weights(orders, min(bound, 2 * max(orders, default=0)), step):
        for pattern in set(mono.patterns(degrees, counts)) - atoms:
            atoms.add(pattern)
            size += mono.placement_count(pattern, counts)
            limits.INVARIANTS.check(size, "the integrity basis", _ADVICE)
    searched = set(atoms)
    if mirror:
        twisted = sorted((p for p in atoms if p[0][0] and p != ((p[0][0], 2),)), key=_degree)
        for n, first in enumerate(twisted):
            for second in twisted[n:]:
                if _degree(first) + _degree(second) > bound:
                    break
                step()
                searched.add(tuple(sorted(first + second, reverse=True)))
        searched.add(((-1, 2),))
    searched = {p for p in searched if _degree(p) <= bound and _fits(p, counts)}
    step(sum(10 << len(pattern) for pattern in searched) // 8)
    found, size = {}, 0
    for pattern in sorted(searched, key=lambda p: (_degree(p), p)):
        if generators := Remainder(pattern, mirror, lambda _: True).free():
            found[pattern] = generators
            size += len(generators) * mono.placement_count(pattern, counts)
            limits.INVARIANTS.check(size, "the integrity basis", _ADVICE)
    for _ in _all_patterns(counts, max(map(_degree, found), default=0)):
        step(10)
    return found


def _degree(pattern: Pattern) -> int:
    return sum(degree for _, degree in pattern)


def _fits(pattern: Pattern, counts: Mapping[int, int]) -> bool:
    return all(n <= counts.get(order, 0) for order, n in Counter(o for o, _ in pattern).items())


def _all_patterns(counts: Mapping[int, int], highest: int) -> Iterator[Pattern]:
    """Up to a degree. True scalars are left out: each is a generator, and a free factor."""
    for degree in range(1, highest + 1):
        for orders in combinations_with_replacement([n for n in counts if n], degree):
            if sum(n for n in orders if n > 0) % 2 == 0:
                yield from mono.patterns(Counter(orders), counts)


def integrity_basis(
    derivation: Derivation,
    planned: Mapping[Pattern, list[Powers]],
    mirror: bool,
    max_degree: int | None,
) -> IntegrityBasis:
    """Fill the patterns of `plan` with the components, and check the result."""
    components = derivation.components
    pools = {n: [i for i, c in enumerate(components) if c.order == n] for n in derivation.structure}
    generators = []
    for pattern, found in planned.items():
        for places in mono.placements(pattern, pools):
            for powers in reversed(found):
                other = mono.conjugate(pattern, powers)
                imaginary = mono.parity(pattern) < 0 if mirror else powers < other
                # Of M and M̄, write the one with fewer factors z: that side needs the harm().
                shown = min(powers, other, key=lambda a: (sum(a), [-x for x in a]))
                own = zip(places, pattern, shown, strict=True)
                generators.append(
                    Generator(tuple((components[i], a, d - a) for i, (_, d), a in own), imaginary)
                )
    dimensions = check_basis(derivation, generators, mirror)
    return IntegrityBasis(derivation, mirror, max_degree, tuple(generators), dimensions)


def check_basis(
    derivation: Derivation, generators: Sequence[Generator], mirror: bool
) -> tuple[int, ...]:
    """Check invariance, minimality and the Molien series. Returns the dimensions by degree."""
    counts = derivation.structure
    pools = {n: [c for c in derivation.components if c.order == n] for n in counts}
    listed: dict[frozenset[tuple[Component, int]], list[Generator]] = {}
    known = set()
    for g in generators:
        weight = sum(max(c.order, 0) * (a - b) for c, a, b in g.powers)
        flips = g.imaginary + sum(b for c, _, b in g.powers if c.order < 0)
        require(weight == 0 and not (mirror and flips % 2), "invariance", "an invariant")
        listed.setdefault(frozenset((c, a + b) for c, a, b in g.powers), []).append(g)
        known.add(frozenset(g.powers))
        known.add(frozenset((c, b, a) if c.order > 0 else (c, a, b) for c, a, b in g.powers))
    by_pattern: Counter[Pattern] = Counter()
    for key, alike in listed.items():
        by_pattern[tuple(sorted(((c.order, d) for c, d in key), reverse=True))] += len(alike)

    highest = max((g.degree for g in generators), default=0)
    dimensions = [1] + [0] * highest
    for pattern in _all_patterns(counts, highest):
        logging.getLogger("cgha").info(f"checking the invariants of degree {_degree(pattern)}")
        left = {n: iter(pool) for n, pool in pools.items()}
        own = [next(left[n]) for n, _ in pattern]

        def is_listed(factor: mono.Factor, own: list[Component] = own) -> bool:
            return frozenset((c, *f) for c, f in zip(own, factor, strict=True) if any(f)) in known

        remainder = Remainder(pattern, mirror, is_listed)
        free = remainder.free()
        new = listed.get(frozenset((c, d) for c, (_, d) in zip(own, pattern, strict=True)), [])
        classes = {_class_of(g, own, pattern, remainder, mirror) for g in new} & set(free)
        ways = mono.placement_count(pattern, counts)
        minimal = len(classes) == len(new) and by_pattern.pop(pattern, 0) == ways * len(new)
        require(minimal, "minimality", f"the invariants of degree {_degree(pattern)}")
        dimensions[_degree(pattern)] += ways * (remainder.dimension - len(free) + len(classes))
    scalars = by_pattern.pop(((0, 1),), 0)
    require(not by_pattern, "minimality", "the invariants with a scalar factor")
    for _ in range(scalars):
        dimensions = _divided(dimensions, 1, 1)
    require(dimensions == molien(counts, mirror, highest), "Molien series", "the integrity basis")
    return tuple(dimensions)


def _class_of(
    generator: Generator, own: list[Component], pattern: Pattern, remainder: Remainder, mirror: bool
) -> Powers:
    by_component = {c: a for c, a, _ in generator.powers}
    powers = tuple(by_component[c] for c in own)
    if generator.imaginary and not mirror:  # Re M and Im M span what M and M̄ do
        powers = mono.conjugate(pattern, powers)
    return remainder.root(powers)[0]


def molien(structure: Mapping[int, int], mirror: bool, highest: int) -> list[int]:
    """The coefficients of the average of 1 / det(1 - t g) over the group."""
    by_weight: list[Counter[int]] = [Counter({0: 1}), *(Counter() for _ in range(highest))]
    mirrored = [1] + [0] * highest
    for order, count in structure.items():
        for _ in range(count):
            for weight in (order, -order) if order > 0 else (0,):
                for degree in range(1, highest + 1):
                    by_weight[degree].update(
                        {w + weight: n for w, n in by_weight[degree - 1].items()}
                    )
            mirrored = _divided(mirrored, 2 if order > 0 else 1, -1 if order < 0 else 1)
    rotated = [weights[0] for weights in by_weight]
    return [(a + b) // 2 for a, b in zip(rotated, mirrored, strict=True)] if mirror else rotated


def _divided(series: list[int], power: int, sign: int) -> list[int]:
    """A series divided by 1 - sign t^power."""
    result = list(series)
    for degree in range(power, len(result)):
        result[degree] += sign * result[degree - power]
    return result
