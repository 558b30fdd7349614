"""The orbits of index tuples under signed permutations: one orbit, one coefficient."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

import numpy as np

from cgha.tensors.exact import Array, Exact
from cgha.tensors.space import Symmetry


class Orbits:
    """Tuples are numbered row by row, and orbits by their smallest tuple.

    An orbit that holds a tuple with both signs is zero, and is left out.
    """

    def __init__(self, shape: Sequence[int], symmetries: Sequence[Symmetry]) -> None:
        self.shape = tuple(shape)
        self.size = prod(shape)
        # Node 2t + s is tuple t with sign (-1)^s. Each node learns the least in its orbit.
        tuples = np.arange(self.size).reshape(self.shape)
        moves = []
        for places, sign in symmetries:
            image = 2 * tuples.transpose(places).reshape(-1, 1)
            moves.append((image + np.array([0, 1][::sign])).ravel())
        least = np.arange(2 * self.size)
        settled = not moves
        while not settled:
            before = least
            for move in moves:
                least = np.minimum(least, least[move])
            least = least[least]
            settled = np.array_equal(before, least)
        alive = least[::2] != least[1::2]
        self.sign: Array = np.where(alive, 1 - 2 * (least[::2] % 2), 0)
        self.first: Array = np.flatnonzero(alive & (least[::2] == 2 * tuples.ravel()))
        self.orbit: Array = np.where(alive, np.searchsorted(self.first, least[::2] // 2), 0)
        self.counts: Array = np.bincount(self.orbit[alive], minlength=len(self.first))
        self.trivial = len(self.first) == self.size
        self._members = np.flatnonzero(alive)[np.argsort(self.orbit[alive], kind="stable")]
        self._signed = bool((self.sign != 1).any())

    def __len__(self) -> int:
        return len(self.first)

    def unfold(self, values: Exact) -> Exact:
        """From one row per orbit to one row per tuple."""
        if self.trivial:
            return values
        if not len(self):
            return Exact.zeros(self.size, values.shape[1])
        rows = values.num[self.orbit]
        return Exact(rows * self.sign[:, None] if self._signed else rows, values.den)

    def fold(self, values: Exact) -> Exact:
        """The transpose of `unfold`: the signed sum of the rows in each orbit."""
        if self.trivial:
            return values
        if not len(self):
            return Exact.zeros(0, values.shape[1])

        def add(num: Array) -> Array:
            rows = (num * self.sign[:, None] if self._signed else num)[self._members]
            return np.add.reduceat(rows, np.cumsum(self.counts) - self.counts)

        return values.summed(add, int(self.counts.max()))

    def share(self, values: Exact) -> Exact:
        """Each row divided by the size of its orbit."""
        if self.trivial or not len(self):
            return values
        common = int(np.lcm.reduce(self.counts))
        shares = (common // self.counts)[:, None]
        return values.summed(lambda num: num * shares, common) * Fraction(1, common)
