"""The closed subgroups of O(2) and O(3), up to conjugacy, each in a standard frame."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from cgha.tensors.exact import Exact
from cgha.tensors.packing import PLANES, Packing

ANY = 0
"""In the place of the order of an axis: every angle."""

X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)


class Generator(NamedTuple):
    """The rotation by 2π / `order` about `axis`, times `sign`."""

    axis: tuple[int, int, int]
    order: int
    sign: int = 1


@dataclass(frozen=True)
class Group:
    """An axial group, unless it has a `shape`.

    Its main rotation has the order `n` and is multiplied by `main`. `side` is the sign of a
    half-turn across the main axis, or 0 for none; in 2D it is 1 for a mirror line.
    """

    dim: int
    n: int = 1
    main: int = 1
    side: int = 0
    inversion: bool = False
    shape: str = ""
    """T, O, I, or K for the sphere."""

    @property
    def rotations(self) -> "Group":
        """The rotations ±g, for g in the group."""
        return replace(self, main=1, side=abs(self.side), inversion=False)

    @property
    def is_cyclic(self) -> bool:
        return not (self.shape or self.side)

    @property
    def generators(self) -> list[Generator]:
        """In 3D, on the axes of IEEE Std 176."""
        found = {
            "": [Generator(Y if (self.n, self.side) == (2, 0) else Z, self.n, self.main)],
            "T": [Generator(Z, 2), Generator((1, 1, 1), 3)],
            "O": [Generator(Z, 4, self.main), Generator((1, 1, 1), 3)],
            "I": [Generator(Z, 5), Generator((0, 2, 1), 5)],
            "K": [Generator(Z, ANY), Generator(X, ANY)],
        }[self.shape]
        return (
            found
            + [Generator(X, 2, self.side)] * abs(self.side)
            + [Generator(Z, 1, -1)] * self.inversion
        )


def candidates(dim: int, highest: int) -> Iterator[Group]:
    """Every group that can be the symmetry of harmonic tensors up to the order `highest`."""
    for n in (*range(1, highest + 1), ANY):
        for side in (0, 1) if dim == 2 or n != 1 else (0,):
            yield Group(dim, n, side=side)
            if dim == 3:
                yield Group(3, n, side=side, inversion=True)
        if dim == 3 and n != 1:
            yield Group(3, n, side=-1)
        if dim == 3 and n != ANY:
            yield from (Group(3, 2 * n, -1, side) for side in range(1 + (n > 1)))
    if dim == 3:
        yield from (Group(3, inversion=i, shape=shape) for shape in "TOIK" for i in (False, True))
        yield Group(3, main=-1, shape="O")


_TETRAHEDRAL = Group(3, shape="T")
_MAXIMAL = {
    _TETRAHEDRAL: (Group(3, 2, side=1), Group(3, 3)),
    Group(3, shape="O"): (_TETRAHEDRAL, Group(3, 4, side=1), Group(3, 3, side=1)),
    Group(3, shape="I"): (_TETRAHEDRAL, Group(3, 5, side=1), Group(3, 3, side=1)),
    Group(3, main=-1, shape="O"): (_TETRAHEDRAL, Group(3, 4, -1, 1), Group(3, 3, side=-1)),
}


@cache
def is_subgroup(small: Group, large: Group) -> bool:
    """Whether `large` holds a conjugate of `small`."""
    if large.inversion:
        return is_subgroup(small.rotations, large.rotations)
    if small == large or (large.shape == "K" and small == small.rotations):
        return True
    if small.inversion or large.shape:
        return any(is_subgroup(small, inner) for inner in _MAXIMAL.get(large, ()))
    if small.shape:
        return False
    if _lies_across(small, large):
        return True
    if large.n != ANY and (small.n == ANY or large.n % small.n):
        return False
    main = large.main ** (large.n // small.n) if small.n else 1
    sides = (0, large.side, large.side * large.main)
    if main < 0:  # both signs occur across the axis; with n = 2 the three axes play one role
        found = [(-1, 0)] + [(1, -1) if small.n == 2 else (-1, 1)] * abs(large.side)
        return (small.main, small.side) in found
    return small.main == 1 and small.side in sides


def _lies_across(small: Group, large: Group) -> bool:
    """Whether `small` can be a single half-turn, or a mirror, across the main axis of `large`."""
    if small.dim == 2 or not (small.is_cyclic and small.n == 2 and large.side):
        return False
    return large.inversion or small.main in (large.side, large.side * large.main)


def conjugates_over(small: Group, large: Group) -> int:
    """The dimension of the family of conjugates of `large` that hold `small`."""
    if small.dim == 2:
        return int(small.is_cyclic and not large.is_cyclic and large.n != ANY)
    if not small.is_cyclic or large.shape == "K" or large.rotations == Group(3):
        return 0
    commuting = 3 if small.n == 1 else 1
    turns_in_place = large.is_cyclic or (large.n == ANY and not _lies_across(small, large))
    return commuting - turns_in_place


def fixed_span(packing: Packing, group: Group, odd: bool | None = None) -> Exact:
    """A basis, as columns, of the tensors that the group leaves as they are.

    `odd` says whether the inversion changes their sign, where that is not the packing's own.
    """
    span = Exact.eye(packing.size)
    for generator in range(len(group.generators)):
        moved = defect(packing, group, generator, span, odd)
        if not moved.is_zero():
            span = (span @ moved.kernel()).reduced()
    return span


def defect(packing: Packing, group: Group, number: int, tensors: Exact, odd: bool | None) -> Exact:
    """A linear map of `tensors` that vanishes exactly on those that one generator fixes.

    With L the infinitesimal rotation about u, a tensor that turns m times as fast as space has
    L² = -m² |u|². So the condition is rational, though the rotation is not.
    """
    axis, order, sign = group.generators[number]
    if packing.dim == 2 and number:
        return packing.mirror(tensors) - tensors
    axis = axis if packing.dim == 3 else X
    if odd is None:
        odd = (packing.order + packing.pseudo) % 2 == 1

    def turn(x: Exact) -> Exact:
        first, *rest = (
            packing.turn(plane, x) * u
            for plane, u in zip(PLANES[packing.dim], axis, strict=False)
            if u
        )
        return sum(rest, first)

    if sign < 0 and odd:
        speeds = [m for m in range(1, packing.order + 1) if 2 * m % (2 * order) == order]
    elif order == 1:
        return tensors * 0
    else:
        speeds, tensors = (
            list(range(order, packing.order + 1, order)) if order else [],
            turn(tensors),
        )
    for m in speeds:
        tensors = turn(turn(tensors)) + tensors * (m * m * sum(u * u for u in axis))
    return tensors
