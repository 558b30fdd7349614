"""Coupling index groups from left to right, with the Clebsch-Gordan embeddings.

One procedure splits a state into parts and a block into components: couple, drop the measures
that the symmetries make dependent, and orthogonalise the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, reduce

from cgha.algorithm import ansatz
from cgha.algorithm.chain import Chain
from cgha.algorithm.embedding import Solution, solve, unknown_tensor, values_of
from cgha.algorithm.part import transpose
from cgha.formula import tree
from cgha.formula.polynomial import Polynomial
from cgha.formula.tree import Node
from cgha.tensors.exact import Exact
from cgha.tensors.packing import Packing, harmonic_packing, packing_of
from cgha.tensors.space import LETTERS, IndexGroup, Space
from cgha.tensors.structure import clebsch_gordan, group_orders, harmonic_dimension


@dataclass(frozen=True, eq=False)
class Measure:
    """An equivariant map onto K^order: a combination of chains, and its matrix."""

    order: int
    tag: str
    chains: tuple[tuple[Fraction, Chain], ...]
    matrix: Exact

    def scaled(self, factor: Fraction) -> "Measure":
        chains = tuple((factor * c, chain) for c, chain in self.chains)
        return replace(self, chains=chains, matrix=self.matrix * factor)

    def forward(self, tensor: Node) -> Node:
        return tree.factored((c, chain.forward(tensor)) for c, chain in self.chains)

    def backward(self, harmonic: Node) -> Node:
        return tree.factored((c, chain.backward(harmonic)) for c, chain in self.chains)


def closure(p: int, q: int, order: int, dim: int) -> Chain:
    """The measure of K^order on K^p ⊗ K^q."""
    split, size = max(p, 0), max(p, 0) + max(q, 0)
    left = Chain(size, (), LETTERS[:split], p)
    return Chain(size, (), LETTERS[split:size], q).close(left, order, dim)


@cache
def coupling(p: int, q: int, order: int, dim: int) -> Solution:
    """The embedding of K^order in K^p ⊗ K^q."""
    space = Space.harmonic(p, q)
    measure = closure(p, q, order, dim).forward(unknown_tensor(space))
    return solve(space, dim, order, [measure])[0]


def measure_of(chain: Chain, space: Space, dim: int, tag: str = "") -> Measure:
    """A chain with its matrix, which is cheapest to get from its transpose."""
    packing = packing_of(space, dim)
    generic = Polynomial.generic(harmonic_packing(chain.order, dim).basis)
    full = values_of([chain.backward(ansatz.argument(chain.order))], space, dim, generic)
    matrix = transpose(packing, chain.order, packing.project(full))
    return Measure(chain.order, tag, ((Fraction(1), chain),), matrix)


@cache
def _group_measure(group: IndexGroup, order: int, dim: int) -> Exact:
    chain = Chain(group.size).reduce(group, LETTERS[: group.size], order, dim)
    return measure_of(chain, Space.of(group), dim).matrix


def couple(packing: Packing) -> list[Measure]:
    """Independent measures that span the space, by falling intermediate orders.

    The tag has a letter per symmetric group: d for its deviator, h for a trace.
    """
    dim, start = packing.dim, 0
    if not packing.size:
        return []
    # Until the end, a column of a matrix is the entries of the groups still to come.
    whole = packing.orbits.unfold(Exact.eye(packing.size)).reshape(1, -1)
    paths = [Measure(0, "", ((Fraction(1), Chain(packing.order)),), whole)]
    for group, size in zip(packing.groups, packing.orbits.shape, strict=True):
        letters, start = LETTERS[start : start + group.size], start + group.size
        longer = []
        for path in paths:
            chain, p = path.chains[0][1], path.order
            for q in group_orders(group, dim):
                matrix = path.matrix.reshape(harmonic_dimension(p, dim), size, -1)
                tag = path.tag
                if group.kind != "harmonic" and group.size > 1:
                    matrix = matrix.along(1, _group_measure(group, q, dim).__matmul__)
                    tag += "" if group.kind != "symmetric" else "d" if q == group.size else "h"
                matrix = matrix.reshape(-1, matrix.shape[2])
                for k in clebsch_gordan(p, q, dim):
                    closed = chain.reduce(group, letters, q, dim).close(chain, k, dim)
                    coupled = (
                        matrix if 0 in (p, q) else coupling(p, q, k, dim).part.measure @ matrix
                    )
                    longer.append(Measure(k, tag, ((Fraction(1), closed),), coupled))
        paths = longer if packing.orbits.trivial else _independent(longer)
    return sorted(paths, key=lambda path: -path.order)


def _by_order(measures: Sequence[Measure]) -> list[list[Measure]]:
    orders = sorted({measure.order for measure in measures}, reverse=True)
    return [[measure for measure in measures if measure.order == order] for order in orders]


def _independent(measures: list[Measure]) -> list[Measure]:
    """Drop what depends on earlier measures. By Schur's lemma, their first rows decide."""
    kept: set[Measure] = set()
    for alike in _by_order(measures):
        rows = Exact.join([Exact(measure.matrix.num[:1]).reduced() for measure in alike])
        kept.update(alike[pivot] for pivot in rows.T.echelon()[1])
    return [measure for measure in measures if measure in kept]


def orthogonalise(packing: Packing, measures: Sequence[Measure]) -> list[Measure]:
    """Gram-Schmidt over the rationals, within each order. Dependent measures drop out."""
    result = []
    for alike in _by_order(measures):
        rows = Exact.join([measure.matrix[:1].reduced() for measure in alike])
        gram = rows @ packing.lift(rows.T)
        done: list[tuple[dict[int, Fraction], Fraction]] = []
        for j, measure in enumerate(alike):
            overlap = dict(gram[j].nonzero())
            weights = {j: Fraction(1)}
            for earlier, norm in done:
                along = sum(earlier[i] * overlap[i] for i in earlier.keys() & overlap.keys())
                for i in earlier if along else ():
                    weights[i] = weights.get(i, 0) - along / norm * earlier[i]
            weights = {i: w for i, w in weights.items() if w}
            norm = sum((w * overlap.get(i, 0) for i, w in weights.items()), Fraction(0))
            if norm:
                done.append((weights, norm))
                terms = [alike[i].scaled(w) for i, w in weights.items()]
                chains = tuple(chain for term in terms for chain in term.chains)
                matrix = reduce(Exact.__add__, (term.matrix for term in terms))
                result.append(replace(measure, chains=chains, matrix=matrix.reduced()))
    return result
