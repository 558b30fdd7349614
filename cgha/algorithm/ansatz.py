"""The ways to build a tensor of order n from one harmonic tensor, δ and ε (Proposition A.2)."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from cgha.formula import tree
from cgha.formula.tree import Name, Node
from cgha.tensors.space import LETTERS, Space

_Pools = tuple[str, ...]


def letter_for(order: int) -> str:
    """The paper's letter for a harmonic tensor."""
    return {-1: "beta", 0: "alpha", 1: "v", 2: "h"}.get(order, "H")


def argument(order: int) -> Name:
    """The generic element of K^order, on which an embedding is written out."""
    label = f"^{{({order})}}" if order > 2 else ""
    return Name(letter_for(order) + label, max(order, 0))


def terms(space: Space, dim: int, order: int, sizes: Sequence[int]) -> Iterator[Node]:
    """Every product with the free indices of `space`, up to permutations within runs of `sizes`.

    It takes an ε exactly where the orders and parities call for one.
    """
    letters = iter(LETTERS)
    pools = tuple("".join(next(letters) for _ in range(size)) for size in sizes)
    generic, link = argument(order), next(letters)
    twisted = (space.order - order) % 2 == 1 if dim == 3 else space.pseudo != (order < 0)
    linked = link if twisted and order > 0 else ""  # ε shares an index with the argument
    for own, rest in _draws(pools, generic.order - len(linked)):
        for turned, left in _draws(rest, twisted * dim - len(linked)):
            head = [tree.entry(generic, own + linked)]
            if twisted:
                head.append(tree.Indexed(tree.Epsilon(dim), turned + linked))
            for pairs in _pairs(left, (0, 0)):
                yield tree.multiply(*head, *(tree.Indexed(tree.DELTA, pair) for pair in pairs))


def _take(pools: _Pools, choice: Sequence[int]) -> tuple[str, _Pools] | None:
    taken, left = "", list(pools)
    for pool in choice:
        if not left[pool]:
            return None
        taken, left[pool] = taken + left[pool][0], left[pool][1:]
    return taken, tuple(left)


def _draws(pools: _Pools, count: int) -> Iterator[tuple[str, _Pools]]:
    choices = combinations_with_replacement(range(len(pools)), count)
    return filter(None, (_take(pools, choice) for choice in choices))


def _pairs(pools: _Pools, least: tuple[int, int]) -> Iterator[tuple[str, ...]]:
    first = next((n for n, pool in enumerate(pools) if pool), None)
    if first is None:
        yield ()
        return
    for second in range(first, len(pools)):
        drawn = _take(pools, (first, second))
        if drawn and (first, second) >= least:
            yield from ((drawn[0], *rest) for rest in _pairs(drawn[1], (first, second)))
