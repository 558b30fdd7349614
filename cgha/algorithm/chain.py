"""Measures written as chains: contractions with δ and ε, and projections between them.

Read forwards, a chain is the formula of a component. Read backwards, it is its transpose.
"""

from dataclasses import dataclass
from typing import NamedTuple

from cgha.formula import tree
from cgha.formula.tree import Indexed, Node
from cgha.tensors.space import LETTERS, IndexGroup, Space


class _Projection(NamedTuple):
    space: Space
    letters: str


@dataclass(frozen=True)
class Chain:
    """Acts on a tensor with the first `size` index letters, and has coupled some of them."""

    size: int
    steps: tuple[Indexed | _Projection, ...] = ()
    letters: str = ""
    """The indices of the harmonic tensor built so far."""
    order: int = 0

    def _then(self, steps: list[Indexed | _Projection], letters: str, order: int) -> "Chain":
        return Chain(self.size, (*self.steps, *steps), letters, order)

    def _fresh(self) -> str:
        used = "".join(step.indices for step in self.steps if isinstance(step, Indexed))
        return next(letter for letter in LETTERS[self.size :] if letter not in used)

    def symmetrise(self) -> "Chain":
        space = Space.of(IndexGroup("symmetric", self.size))
        return self._then([_Projection(space, LETTERS[: self.size])] * (self.size > 1), "", 0)

    def reduce(self, group: IndexGroup, letters: str, order: int, dim: int) -> "Chain":
        """Take the part of one order from an index group."""
        steps: list[Indexed | _Projection] = []
        if group.kind == "antisymmetric":
            kept = self._fresh() * (order > 0)
            steps.append(Indexed(tree.Epsilon(dim), kept + letters))
        else:
            kept = letters[: max(order, 0)]
            steps += [
                Indexed(tree.DELTA, letters[n : n + 2]) for n in range(len(kept), len(letters), 2)
            ]
            steps += _harmonic(kept) * (group.kind == "symmetric")
        return self._then(steps, kept, order)

    def close(self, left: "Chain", order: int, dim: int) -> "Chain":
        """Couple K^p, which `left` built, and K^q, which this continuation of it built.

        The rule for every K^k in K^p ⊗ K^q: contract (p + q - k) / 2 pairs, with one ε where
        that is not whole, then take the harmonic part. In 2D, K^-1 takes an ε for one pair.
        """
        first, second = left.letters, self.letters
        steps: list[Indexed | _Projection] = []
        if dim == 2 and order > 0 > min(left.order, self.order):
            both, fresh = first + second, self._fresh()
            return self._then([Indexed(tree.Epsilon(2), fresh + both[0])], fresh + both[1:], order)
        removed = len(first) + len(second) - max(order, 0)
        fresh = ""
        if removed and (removed % 2 or order < 0):
            fresh = self._fresh() * (dim == 3)
            steps.append(Indexed(tree.Epsilon(dim), fresh + first[-1] + second[-1]))
            first, second, removed = first[:-1], second[:-1], removed + len(fresh) - 2
        pairs = removed // 2
        steps += [Indexed(tree.DELTA, a + b) for a, b in zip(first[:pairs], second, strict=False)]
        pieces = [piece for piece in (fresh, first[pairs:], second[pairs:]) if piece]
        kept = "".join(pieces)
        return self._then(steps + _harmonic(kept) * (len(pieces) > 1), kept, order)

    def _needed(self) -> list[Indexed | _Projection]:
        """The steps, without the projections that the next one repeats."""
        steps: list[Indexed | _Projection] = []
        for step in self.steps:
            while (
                isinstance(step, _Projection)
                and steps
                and isinstance(steps[-1], _Projection)
                and set(steps[-1].letters) <= set(step.letters)
            ):
                steps.pop()
            steps.append(step)
        return steps

    def forward(self, tensor: Node) -> Node:
        """The measure of `tensor`, with the free letters i, j, k, …"""
        indices, touched, steps = LETTERS[: self.size], "", []
        needed = self._needed()
        if (
            needed
            and isinstance(first := needed[0], _Projection)
            and len(first.letters) == self.size
        ):
            tensor, needed = tree.Project(tensor, first.space), needed[1:]
        for step in needed:
            letters = step.indices if isinstance(step, Indexed) else step.letters
            if (
                isinstance(step, Indexed)
                and step.base == tree.DELTA
                and not set(letters) & set(touched)
            ):
                indices = indices.replace(letters[1], letters[0])  # a plain trace needs no δ
            else:
                steps.append(step)
                touched += letters
        return tree.relettered(_applied(tree.entry(tensor, indices), steps), self.letters)

    def backward(self, harmonic: Node) -> Node:
        """The transpose of the measure on `harmonic`, before the symmetries of the space."""
        steps = self._needed()
        if steps and isinstance(steps[-1], _Projection) and steps[-1].letters == self.letters:
            steps.pop()
        return _applied(tree.entry(harmonic, self.letters), steps[::-1])


def _harmonic(letters: str) -> list[Indexed | _Projection]:
    return [_Projection(Space.harmonic(len(letters)), letters)] * (len(letters) > 1)


def _applied(node: Node, steps: list[Indexed | _Projection]) -> Node:
    factors = [node]
    for step in steps:
        if isinstance(step, Indexed):
            factors.append(step)
        else:
            factors = [tree.Project(tree.multiply(*factors), step.space, step.letters)]
    return tree.multiply(*factors)
