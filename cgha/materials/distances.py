"""The distance from a tensor to a symmetry class, over all orientations.

The tensor is held as its harmonic components in orthonormal coordinates, where a class is one
small projector for each order. The squared distance is then a trigonometric polynomial of the
rotation. It is sampled more finely than its degree asks, and the best samples are polished by
Newton's method.
"""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from cgha.materials.found import Floats
from cgha.symmetry.classes import fixed_harmonics
from cgha.symmetry.groups import ANY, Group
from cgha.tensors.exact import Exact
from cgha.tensors.packing import PLANES, harmonic_packing

_STARTS = 300
_BATCH = 4000


class Irrep:
    """K^order in orthonormal coordinates."""

    def __init__(self, order: int, dim: int) -> None:
        packing = harmonic_packing(order, dim)
        unit = Exact.eye(packing.size)
        self.order = order
        self.to_unit: Floats = np.linalg.cholesky(packing.lower(unit).floats()).T
        self.from_unit = np.linalg.inv(self.to_unit)
        self.generators = np.array(
            [
                self.to_unit @ packing.turn(plane, unit).floats() @ self.from_unit
                for plane in PLANES[dim]
            ]
        )
        self._modes = [np.linalg.eigh(1j * generator) for generator in self.generators]

    def turn(self, axes: Sequence[int], angles: Floats, values: Floats) -> Floats:
        """Apply rotations about coordinate axes, in turn. There is a row of angles per sample."""
        for axis, angle in zip(axes, angles.T, strict=True):
            speeds, modes = self._modes[axis]
            phases = np.exp(-1j * np.outer(angle, speeds))[..., None]
            values = (modes @ (phases * (modes.conj().T @ values))).real
        return values

    def residual(self, odd: bool, group: Group) -> Floats:
        """The projector on what the group does not fix."""
        basis = np.linalg.qr(self.to_unit @ fixed_harmonics(self.order, odd, group).floats())[0]
        fixes_all = basis.shape[1] == len(basis)
        return np.asarray((np.eye(len(basis)) - basis @ basis.T) * (not fixes_all))


irrep = cache(Irrep)

Key = tuple[int, bool]
"""An order, and whether the inversion changes the sign of the tensor that it belongs to."""


class Orbit:
    """A tensor of norm 1 under all rotations. Its components of each order are columns."""

    def __init__(self, components: dict[Key, Floats], dim: int) -> None:
        self.dim = dim
        self.keys = list(components)
        self.irreps = [irrep(order, dim) for order, _ in self.keys]
        # Only the product of the columns with their transpose matters, so they can be fewer.
        self.values = [np.linalg.qr(columns.T)[1].T for columns in components.values()]
        self.highest = max(1, *(order for order, _ in self.keys))
        self.euler = [0] if dim == 2 else [2, 1, 2]

    @cached_property
    def _samples(self) -> Floats:
        if self.dim == 2:
            return np.linspace(0, 2 * np.pi, 64 * self.highest, endpoint=False)[:, None]
        # An additive sequence of low discrepancy, made uniform on the rotations.
        steps = 1.2207440846057596 ** -np.arange(1.0, 4.0)
        points = np.outer(np.arange(max(60 * self.highest**3, 1000)), steps) % 1
        return np.column_stack(
            [2 * np.pi * points[:, 0], np.arccos(1 - 2 * points[:, 1]), 2 * np.pi * points[:, 2]]
        )

    def _turned(
        self, axes: Sequence[int], angles: Floats, values: Sequence[Floats]
    ) -> list[Floats]:
        """The components, and last of all the rotation itself."""
        irreps = [*self.irreps, irrep(1, self.dim)]
        return [
            own.turn(axes, angles, columns) for own, columns in zip(irreps, values, strict=True)
        ]

    def nearest(self, groups: Sequence[Group]) -> list[tuple[float, Floats]]:
        """For each group, the distance, and a rotation that takes the tensor nearest to it."""
        residuals = [
            [own.residual(odd, g) for own, (_, odd) in zip(self.irreps, self.keys, strict=True)]
            for g in groups
        ]
        start = [*self.values, np.eye(self.dim)]
        sampled: list[Any] = []
        for at in range(0, len(self._samples), _BATCH):
            turned = self._turned(self.euler, self._samples[at : at + _BATCH], start)
            moments = [columns @ columns.swapaxes(1, 2) for columns in turned[:-1]]
            sampled.append(
                [
                    sum(np.tensordot(m, q) for m, q in zip(moments, own, strict=True))
                    for own in residuals
                ]
            )
        results = []
        for group, own, squares in zip(
            groups, residuals, np.concatenate(sampled, axis=1), strict=True
        ):
            best = [0, *np.argsort(squares)[:_STARTS]] if np.ptp(squares) > 1e-22 else [0]
            values = self._polished(own, self._turned(self.euler, self._samples[best], start))
            distances = np.sqrt(_squared(own, values))
            ties = values[-1][distances <= distances.min() + 1e-9]
            frame = max(_untwisted(ties, group), key=lambda r: round(np.trace(r), 9))
            results.append((float(distances.min()), frame))
        return results

    def _polished(self, residuals: Sequence[Floats], values: list[Floats]) -> list[Floats]:
        axes = range(len(PLANES[self.dim]))
        squares = _squared(residuals, values)
        reach = np.full(len(squares), 0.8 / self.highest)
        for round_ in range(60):
            step = self._newton_step(residuals, values)
            length = np.linalg.norm(step, axis=1) + 1e-300
            trial = self._turned(axes, step * np.minimum(1, reach / length)[:, None], values)
            reached = _squared(residuals, trial)
            better = reached < squares
            moving = np.minimum(length, reach) > 1e-9
            values = [
                np.where(better[:, None, None], new, old)
                for new, old in zip(trial, values, strict=True)
            ]
            squares, reach = (
                np.minimum(reached, squares),
                np.where(better, reach, np.minimum(length, reach) / 4),
            )
            if round_ >= 6:  # what is still far behind has settled in another valley
                keep = squares <= 1.2 * squares.min() + 1e-4
                values, squares, reach, moving = (
                    [v[keep] for v in values],
                    squares[keep],
                    reach[keep],
                    moving[keep],
                )
            if not moving.any():
                break
        return values

    def _newton_step(self, residuals: Sequence[Floats], values: Sequence[Floats]) -> Floats:
        size = len(PLANES[self.dim])
        gradient, hessian = np.zeros((len(values[0]), size)), np.zeros((len(values[0]), size, size))
        for own, projector, columns in zip(self.irreps, residuals, values, strict=False):
            if own.order > 0 and projector.any():
                off = projector @ columns
                moved = own.generators @ columns[:, None]
                gradient += np.einsum("sij,saij->sa", off, moved)
                hessian += np.einsum(
                    "saij,sbij->sab", projector @ moved - own.generators @ off[:, None], moved
                )
        curvatures, directions = np.linalg.eigh(hessian + hessian.swapaxes(1, 2))
        floor = 1e-9 * np.abs(curvatures).max(axis=1, keepdims=True) + 1e-300
        along = np.einsum("sab,sa->sb", directions, gradient) / np.maximum(
            np.abs(curvatures), floor
        )
        return np.asarray(-2 * np.einsum("sab,sb->sa", directions, np.clip(along, -10, 10)))


def _squared(residuals: Sequence[Floats], values: Sequence[Floats]) -> Floats:
    pairs = zip(residuals, values, strict=False)
    return np.asarray(sum(np.square(q @ columns).sum(axis=(1, 2)) for q, columns in pairs))


def _untwisted(frames: Floats, group: Group) -> Iterable[Floats]:
    """Where a turn about the main axis changes nothing, the frames with the least such turn."""
    dim = group.dim
    if not (group.is_cyclic or group.n == ANY):
        return frames
    axis = group.generators[0].axis.index(1) if dim == 3 else 0
    a, b = PLANES[dim][axis]
    angles = np.arctan2(frames[:, a, b] - frames[:, b, a], frames[:, a, a] + frames[:, b, b])
    return irrep(1, dim).turn([axis], angles[:, None], frames)
