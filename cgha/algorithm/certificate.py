"""The exact checks that a decomposition passes before anyone sees it.

They are run on the assembled matrices. Equivariance comes first, because Schur's lemma then makes
the product of a measure and an embedding zero between different orders, and a multiple of the
identity within one order: one entry of it decides.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cache

import numpy as np

from cgha.algorithm.part import Part, is_pseudo, transpose
from cgha.errors import require
from cgha.tensors.exact import Exact
from cgha.tensors.packing import PLANES, Packing, harmonic_packing
from cgha.tensors.structure import dimension

CHECKS = ("dimension count", "harmonicity", "equivariance", "orthogonality", "round trip")


def certify(
    packing: Packing, parts: Mapping[str, Part], structure: Mapping[int, int], subject: str
) -> None:
    """Raise `CheckError`, naming the check, unless `parts` decompose the space."""
    dim = packing.dim
    found = Counter(part.order for part in parts.values())
    complete = found == dict(structure) and dimension(found, dim) == packing.size
    require(complete, "dimension count", subject)
    for name, part in parts.items():
        require(_is_harmonic(part.order, dim), "harmonicity", name)
        require(is_equivariant(packing, part), "equivariance", name)
        transposed = transpose(packing, part.order, part.embedding)
        require(transposed.equals(part.measure * part.gamma), "orthogonality", name)
    for order in found:
        names = [name for name, part in parts.items() if part.order == order]
        products = overlaps([parts[name] for name in names]).num
        for row, name in enumerate(names):
            scale = parts[name].measure.den * parts[name].embedding.den
            require(int(products[row, row]) == scale, "round trip", name)
            require(np.count_nonzero(products[row]) == 1, "orthogonality", name)


def overlaps(parts: list[Part]) -> Exact:
    """Π_i Φ_j between equivariant parts of one order, but for their denominators."""
    rows = Exact.join([Exact(part.measure.num[:1]) for part in parts])
    return rows @ Exact.join([Exact(part.embedding.num[:, :1]) for part in parts], axis=1)


def is_equivariant(packing: Packing, part: Part) -> bool:
    """Whether Φ commutes with generators of O(d): infinitesimal rotations, and a reflection."""
    harmonic = harmonic_packing(part.order, packing.dim)
    embedding, unit = Exact(part.embedding.num), Exact.eye(harmonic.size)
    sign = -1 if is_pseudo(packing, part.order) != harmonic.pseudo else 1
    return packing.mirror(embedding).equals(embedding @ harmonic.mirror(unit) * sign) and all(
        packing.turn(plane, embedding).equals(embedding @ harmonic.turn(plane, unit))
        for plane in PLANES[packing.dim][:2]  # their commutator is the third
    )


@cache
def _is_harmonic(order: int, dim: int) -> bool:
    """Whether any values of a component's entries fill a symmetric, traceless tensor."""
    if order < 2:
        return True
    basis = harmonic_packing(order, dim).basis.num
    generated = (basis.swapaxes(0, 1), np.moveaxis(basis, 0, order - 1))
    return all(np.array_equal(basis, image) for image in generated) and not basis.trace().any()
