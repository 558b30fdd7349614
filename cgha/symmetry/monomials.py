"""Invariant monomials in the plane.

A component of order n is a complex number z, which a rotation by θ multiplies by exp(inθ), and
which the mirror conjugates. A pseudo-scalar changes sign in the mirror. The invariants of SO(2)
are spanned by the monomials in z and z̄ of total weight 0. Those of O(2) are spanned by M + M̄, or
by M - M̄ where the degree in pseudo-scalars is odd.

Components of one order are interchangeable, so the work is done once per pattern of degrees.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, product
from math import comb
from typing import TypeVar

_T = TypeVar("_T")

Pattern = tuple[tuple[int, int], ...]
"""The order and the degree of each component that occurs, in falling order."""

Powers = tuple[int, ...]
"""A monomial of a pattern: the power of each z. The rest of its degree is the power of z̄."""


def monomials(pattern: Pattern) -> Iterator[Powers]:
    """Those of weight 0. A pseudo-scalar has no z, so its power is always 0."""
    choices = [
        [(a, max(n, 0) * (2 * a - d)) for a in range(d + 1 if n > 0 else 1)] for n, d in pattern
    ]
    return _balanced(choices)


def _balanced(choices: Sequence[Sequence[tuple[_T, int]]]) -> Iterator[tuple[_T, ...]]:
    """Every way to make one choice from each list, such that the weights add up to 0."""
    reachable = [{0}]
    for options in reversed(choices):
        reachable.insert(0, {total - weight for total in reachable[0] for _, weight in options})

    def extend(chosen: tuple[_T, ...], total: int) -> Iterator[tuple[_T, ...]]:
        if len(chosen) == len(choices):
            yield chosen
            return
        for option, weight in choices[len(chosen)]:
            if total + weight in reachable[len(chosen) + 1]:
                yield from extend((*chosen, option), total + weight)

    return extend((), 0)


def conjugate(pattern: Pattern, powers: Powers) -> Powers:
    return tuple(d - a if n > 0 else 0 for (n, d), a in zip(pattern, powers, strict=True))


def parity(pattern: Pattern) -> int:
    return -1 if sum(d for n, d in pattern if n < 0) % 2 else 1


Factor = tuple[tuple[int, int], ...]
"""A divisor of a monomial: the powers of z and z̄ for each component of the pattern."""


def _factors(pattern: Pattern, powers: Powers) -> Iterator[Factor]:
    """The proper divisors of weight 0. Each |z|² comes first, since it settles the matter."""
    whole = tuple((a, d - a) for (_, d), a in zip(pattern, powers, strict=True))
    nothing = ((0, 0),) * len(whole)
    squares = ((*nothing[:i], (1, 1), *nothing[i + 1 :]) for i, own in enumerate(whole) if all(own))
    yield from (square for square in squares if square != whole)
    choices = [
        [((x, y), max(n, 0) * (x - y)) for x, y in product(range(a + 1), range(b + 1))]
        for (n, _), (a, b) in zip(pattern, whole, strict=True)
    ]
    yield from (factor for factor in _balanced(choices) if factor not in (whole, nothing))


class Remainder:
    """The invariants of one pattern, modulo the multiples of some invariants of lower degree.

    With f(M) = M ± M̄, a product is f(A) f(B) = f(AB) ± f(ĀB). So each one ties two classes, or
    kills one, and the rank comes from a union-find with signs.
    """

    def __init__(self, pattern: Pattern, mirror: bool, known: Callable[[Factor], bool]) -> None:
        self._links: dict[Powers, tuple[Powers, int]] = {}
        self._dead: set[Powers] = set()
        self.monomials = list(monomials(pattern))
        for powers in self.monomials if mirror else ():
            self._tie(powers, conjugate(pattern, powers), parity(pattern))
        self.dimension = len(self.free())
        for powers in self.monomials:
            for factor in _factors(pattern, powers):
                if self.root(powers)[0] in self._dead:
                    break
                if not known(factor):
                    continue
                if not mirror:
                    self._dead.add(powers)
                    break
                own = [(n, x, y) for (n, _), (x, y) in zip(pattern, factor, strict=True)]
                other = tuple(
                    a + (y - x) * (n > 0) for a, (n, x, y) in zip(powers, own, strict=True)
                )
                self._tie(powers, other, 1 if sum(y for n, _, y in own if n < 0) % 2 else -1)

    def root(self, powers: Powers) -> tuple[Powers, int]:
        sign = 1
        while powers in self._links:
            powers, step = self._links[powers]
            sign *= step
        return powers, sign

    def _tie(self, first: Powers, second: Powers, sign: int) -> None:
        """Record that f(first) = sign f(second)."""
        (a, x), (b, y) = sorted((self.root(first), self.root(second)))
        if a != b:
            self._links[a] = b, sign * x * y
        if a in self._dead or (a == b and sign * x * y < 0):
            self._dead.add(b)

    def free(self) -> list[Powers]:
        """One monomial for each dimension that is left."""
        return [m for m in self.monomials if m not in self._links and m not in self._dead]


def minimal_weights(
    orders: Sequence[int], degree: int, step: Callable[[], None]
) -> Iterator[Counter[int]]:
    """The degree in each order, of the monomials of weight 0 that have no divisor of weight 0."""
    # Each product so far, with the weights of its divisors.
    level: dict[tuple[int, ...], frozenset[int]] = {(n,): frozenset([n]) for n in orders}
    for _ in range(degree - 1):
        longer: dict[tuple[int, ...], frozenset[int]] = {}
        for weights, sums in level.items():
            total = sum(weights)
            for weight in (-n if total > 0 else n for n in orders):
                step()
                if total + weight == 0:
                    yield Counter(map(abs, (*weights, weight)))
                elif -weight not in sums:
                    grown = sums | {weight} | {s + weight for s in sums}
                    longer[tuple(sorted((*weights, weight)))] = grown
        level = longer


def patterns(degrees: Mapping[int, int], counts: Mapping[int, int]) -> Iterator[Pattern]:
    """The ways to share a degree in each order among the components of that order."""
    orders = sorted(degrees, reverse=True)
    for shares in product(*(_partitions(degrees[n], counts[n], degrees[n]) for n in orders)):
        yield tuple((n, d) for n, share in zip(orders, shares, strict=True) for d in share)


def _partitions(total: int, parts: int, largest: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for first in range(min(total, largest), 0, -1) if parts else ():
        yield from ((first, *rest) for rest in _partitions(total - first, parts - 1, first))


def placement_count(pattern: Pattern, counts: Mapping[int, int]) -> int:
    """In how many ways the components of a law can fill a pattern."""
    left, ways = dict(counts), 1
    for (order, _), repeats in Counter(pattern).items():
        ways *= comb(max(left[order], 0), repeats)
        left[order] -= repeats
    return ways


def placements(pattern: Pattern, pools: Mapping[int, Sequence[int]]) -> Iterator[tuple[int, ...]]:
    """Those ways, as the number of the component in each place."""
    if not pattern:
        yield ()
        return
    order, repeats = pattern[0][0], pattern.count(pattern[0])
    for chosen in combinations(pools[order], repeats):
        rest = {**pools, order: [n for n in pools[order] if n not in chosen]}
        yield from ((*chosen, *more) for more in placements(pattern[repeats:], rest))
