"""The elementary isotropic tensors i^(n)_p, and the sparsest way to write with a family."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from cgha.tensors.exact import Exact

Pairing = tuple[tuple[int, int], ...]


@cache
def pairings(order: int) -> tuple[Pairing, ...]:
    """Which indices each δ joins in i^(order)_1, i^(order)_2, …

    The order is lexicographic, but for numbers 11 and 12 of order 6, which Section 1 of the
    paper lists the other way round.
    """
    found = list(_pair_up(tuple(range(order))))
    if order == 6:
        found[10], found[11] = found[11], found[10]
    return tuple(found)


def _pair_up(places: tuple[int, ...]) -> Iterator[Pairing]:
    if not places:
        yield ()
    for partner in places[1:]:
        for rest in _pair_up(tuple(p for p in places[1:] if p != partner)):
            yield ((places[0], partner), *rest)


def elementary(order: int, number: int, dim: int) -> Exact:
    """i^(order)_number, with `number` counted from 1."""
    array = np.zeros([dim] * order, dtype=np.int64)
    pairs = pairings(order)[number - 1]
    pair_of = {place: n for n, pair in enumerate(pairs) for place in pair}
    for values in product(range(dim), repeat=len(pairs)):
        array[tuple(values[pair_of[place]] for place in range(order))] = 1
    return Exact(array)


def levi_civita(dim: int) -> Exact:
    array = np.zeros([dim] * dim, dtype=np.int64)
    for index in permutations(range(dim)):
        array[index] = (-1) ** sum(a > b for a, b in combinations(index, 2))
    return Exact(array)


def sparsest(family: Exact, target: Exact) -> Exact | None:
    """The coefficients of `target` on the columns of `family`, with as few terms as can be.

    Of equally short spellings, the first in the order of the family wins. None if there is no
    spelling. The search is exhaustive, so the family must be small.
    """
    count = family.shape[1]
    rows, pivots = Exact.join([family, target.reshape(-1, 1)], axis=1).echelon()
    if count in pivots:
        return None
    # Spellings are the relations of family + target in which the target takes part. Clearing
    # one term after another by elimination visits every spelling that cannot be shortened.
    relations = rows.kernel().T.num.tolist()
    best = min(
        _cleared(relations[-1], relations[:-1], 0),
        key=lambda row: (sum(map(bool, row)), [not value for value in row]),
    )
    return Exact.of(best[:-1]) * (1 / Exact.of([-best[-1]]).entry(0))


def _cleared(row: list[int], relations: list[list[int]], start: int) -> Iterator[list[int]]:
    if not relations:
        yield row
        return
    for term in range(start, len(row) - len(relations)):
        pivot = next((r for r in relations if r[term]), None)
        if pivot is not None:
            rest = [row, *(r for r in relations if r is not pivot)]
            rest = [
                [a * pivot[term] - b * r[term] for a, b in zip(r, pivot, strict=True)] for r in rest
            ]
            yield from _cleared(rest[0], rest[1:], term + 1)
