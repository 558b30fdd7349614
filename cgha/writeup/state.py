"""Step 1 as formulas: the parts of a state, their embeddings and their projectors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cgha.algorithm.ansatz import letter_for
from cgha.algorithm.states import StateBasis, StatePart
from cgha.formula import tree
from cgha.formula.polynomial import Polynomial
from cgha.formula.tree import Equation, Name, Node
from cgha.tensors.space import Space
from cgha.tensors.structure import Structure, structure_of
from cgha.writeup.operators import (
    Embedding,
    bind_projector,
    expansion,
    is_inclusion,
    write_embedding,
)
from cgha.writeup.sheet import DENSE, Sheet

_TABULATED = 12
"""The most projectors for which the tables of products are written."""


@dataclass(frozen=True, eq=False)
class Operators:
    """Those of one part. The harmonic part of the highest order has no Φ: P stands for it."""

    rank: int
    projector: Node
    embedding: Embedding | None
    whole: bool
    """Whether the part is all of the state."""

    @property
    def phi(self) -> Node:
        return self.embedding.phi if self.embedding else self.projector

    @property
    def transposed(self) -> Node:
        return self.embedding.transposed if self.embedding else self.projector

    def embed(self, harmonic: Node) -> Node:
        return tree.dot(self.phi, harmonic, self.rank) if self.embedding else harmonic


@dataclass(frozen=True, eq=False)
class StateFormulas:
    space: Space
    structure: Structure
    generic: Name
    parts: dict[StatePart, Name]
    operators: dict[StatePart, Operators]
    splitting: Equation
    measures: tuple[Equation, ...]
    projectors: tuple[Equation, ...]
    products: tuple[tuple[Node, ...], ...]
    """P_a contracted with P_b over the indices of one state. Empty for a large state."""
    gram: tuple[tuple[Node, ...], ...]


def name_parts(
    sheet: Sheet, state: StateBasis, coefficients: Callable[[], Polynomial]
) -> dict[StatePart, Name]:
    return {
        p: sheet.harmonic(
            letter_for(p.part.order), p.label, p.part.order, p.part.measure, coefficients
        )
        for p in state.parts
    }


def write_state(
    sheet: Sheet, state: StateBasis, generic: Name, names: dict[StatePart, Name]
) -> StateFormulas:
    space, n = state.space, state.space.order
    operators = {part: _operators(sheet, state, part) for part in state.parts}
    dense = sheet.dim ** (2 * n) <= DENSE
    measures, projectors = [], []
    for part, own in operators.items():
        measured = tree.substituted(part.formula, Name("T", n), generic)
        measures.append(sheet.claim(tree.entry(names[part], measured.free), measured))
        if not isinstance(own.projector, Name):
            continue
        spelled = expansion(sheet, own.projector)
        if dense and own.embedding:
            product = tree.dot(own.phi, own.transposed, own.rank)
            scaled = tree.scale(1 / part.part.gamma, product)
            projectors.append(sheet.claim(own.projector, scaled, spelled))
        elif spelled:
            projectors.append(sheet.claim(own.projector, spelled))
        else:
            image = own.embed(names[part])
            projectors.append(sheet.claim(tree.dot(own.projector, generic, n), image))
    total = tree.add(own.embed(names[part]) for part, own in operators.items())
    family = [own.projector for own in operators.values()]
    family *= dense and 1 < len(family) <= _TABULATED
    return StateFormulas(
        space,
        structure_of([space], sheet.dim),
        generic,
        names,
        operators,
        sheet.claim(generic, total),
        tuple(measures),
        tuple(projectors),
        tuple(tuple(_product(sheet, a, b, n) for b in family) for a in family),
        _gram(sheet, family, 2 * n),
    )


def _operators(sheet: Sheet, state: StateBasis, part: StatePart) -> Operators:
    space, rank = state.space, max(part.part.order, 0)
    embedding = None
    if not is_inclusion(space, sheet.dim, part.part):
        embedding = write_embedding(sheet, space, part.part, part.origin, part.tag)
    whole = embedding is None and len(state.parts) == 1
    if whole and space.order < 2:
        return Operators(rank, tree.DELTA if rank else tree.ONE, None, whole)
    return Operators(rank, bind_projector(sheet, space, part.part, part.label), embedding, whole)


def _product(sheet: Sheet, a: Node, b: Node, pairs: int) -> Node:
    return sheet.claim(tree.dot(a, b, pairs), a if a == b else tree.ZERO).sides[1]


def _gram(sheet: Sheet, family: Sequence[Node], pairs: int) -> tuple[tuple[Node, ...], ...]:
    evaluate = sheet.scope.evaluator()
    values = ([evaluate(tree.dot(a, b, pairs)).terms.entry(0) for b in family] for a in family)
    return tuple(tuple(map(tree.Number, row)) for row in values)
