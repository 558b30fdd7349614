"""An embedding as named operators: Φ, its transpose, Π and P, in their shortest spellings."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from cgha.algorithm import ansatz
from cgha.algorithm.coupling import Measure
from cgha.algorithm.embedding import Solution, values_of, wrapped
from cgha.algorithm.part import Part
from cgha.formula import tree
from cgha.formula.evaluate import Factored
from cgha.formula.polynomial import Polynomial
from cgha.formula.tree import Equation, Name, Node
from cgha.tensors.exact import Exact
from cgha.tensors.isotropic import elementary, pairings, sparsest
from cgha.tensors.packing import Packing, harmonic_packing, packing_of
from cgha.tensors.space import LETTERS, Space
from cgha.writeup.sheet import DENSE, Sheet

_ELEMENTARY = (2, 4, 6)
"""The orders at which the paper numbers the elementary isotropic tensors."""


@dataclass(frozen=True, eq=False)
class Embedding:
    space: Space
    order: int
    gamma: Fraction
    phi: Name
    transposed: Name
    inverse: Name
    equations: tuple[Equation, ...]
    solution: Solution | None


def is_inclusion(space: Space, dim: int, part: Part) -> bool:
    """Whether Φ leaves its argument as it is, so that it need not be written."""
    if max(part.order, 0) != space.order:
        return False
    full = packing_of(space, dim).fill(part.embedding)
    return full.equals(harmonic_packing(part.order, dim).basis)


def _dual(packing: Packing, harmonic: Packing, embedding: Exact) -> Exact:
    """The full tensors that read the entries of an element of K^k from its image."""
    return packing.fill(harmonic.lift(embedding.T).T)


def bind_projector(sheet: Sheet, space: Space, part: Part, label: str) -> Name:
    """P = Φ Φᵀ / γ."""
    packing, harmonic = packing_of(space, sheet.dim), harmonic_packing(part.order, sheet.dim)

    def value() -> Factored:
        right = _dual(packing, harmonic, part.embedding * (1 / part.gamma))
        return Factored(packing.fill(part.embedding), right)

    name = sheet.fresh("P", f"({space.order},{label})")
    return sheet.scope.bind(name, 2 * space.order, value, keep=sheet.dim**space.order < 1000)


def write_embedding(
    sheet: Sheet, space: Space, part: Part, origin: Solution | Measure, tag: str
) -> Embedding:
    dim, n, k = sheet.dim, space.order, part.order
    packing, harmonic = packing_of(space, dim), harmonic_packing(k, dim)
    rank = harmonic.order

    def bind(base: str, label: str, factor: Fraction, step: int) -> Name:
        def value() -> Factored:
            left = packing.fill(part.embedding * factor)
            return Factored(*(left, _dual(harmonic, harmonic, Exact.eye(harmonic.size)))[::step])

        return sheet.scope.bind(sheet.fresh(base, label), n + rank, value, keep=dim**n < 1000)

    phi = bind("Phi", f"{tag}{{{n},{k}}}", Fraction(1), 1)
    transposed = bind("Phi", f"{tag}{{{k},{n}}}", Fraction(1), -1)
    inverse = bind("Pi", f"{tag}{{{k},{n}}}", 1 / part.gamma, -1)

    argument: Node = tree.ONE
    if k > 0:
        argument = ansatz.argument(k)
        if argument.text not in sheet.scope.orders:
            sheet.scope.declare(argument.text, harmonic)
    letters = LETTERS[:n]
    if isinstance(origin, Solution):
        action = _solved_action(origin, dim)
    else:
        factor, rest = tree.coefficient(origin.backward(argument))
        start = 0
        for group in space.groups:
            if group.kind == "harmonic" and group.size:
                rest = tree.harmonic_part(rest, letters[start : start + group.size])
            start += group.size
        action = tree.scale(factor * part.gamma, tree.symmetrised(rest, space, letters))
    equations = [sheet.claim(tree.entry(tree.dot(phi, argument, rank), letters), action)]
    if spelled := expansion(sheet, phi):
        equations.append(sheet.claim(phi, spelled))
    if dim ** (n + rank) <= DENSE:
        scaled = tree.scale(1 / part.gamma, transposed)
        equations.append(sheet.claim(inverse, scaled, expansion(sheet, inverse)))
    solution = origin if isinstance(origin, Solution) else None
    return Embedding(space, k, part.gamma, phi, transposed, inverse, tuple(equations), solution)


@cache
def _solved_action(solution: Solution, dim: int) -> Node:
    """Φ v in index notation, with the fewest terms that its ansatz allows."""
    space, order = solution.space, solution.part.order
    terms = list(zip(solution.coefficients, solution.terms, strict=True))
    if not solution.symmetrised:
        sample = Polynomial(harmonic_packing(order, dim).basis[..., :1])
        family = values_of(solution.family, space, dim, sample).reshape(-1, len(solution.family))
        shortest = sparsest(family, packing_of(space, dim).fill(solution.part.embedding[:, :1]))
        assert shortest is not None
        terms = [(c, solution.family[n]) for n, c in shortest.nonzero()]
    if order <= 0:  # Φ itself, without the scalar that it multiplies
        terms = [(c, tree.multiply(*getattr(t, "factors", (t,))[1:])) for c, t in terms]
    factor, rest = tree.coefficient(tree.factored(terms))
    return tree.scale(factor, wrapped(rest, space, solution.symmetrised))


def expansion(sheet: Sheet, operator: Name) -> Node | None:
    """An operator in the elementary isotropic tensors, if it has such a spelling."""
    if operator.order not in _ELEMENTARY:
        return None
    value = sheet.scope.evaluator()(operator).terms.reduced()
    return _expansion(operator.order, sheet.dim, tuple(value.num.ravel().tolist()), value.den)


@cache
def _expansion(order: int, dim: int, numerators: tuple[int, ...], den: int) -> Node | None:
    numbers = range(1, len(pairings(order)) + 1)
    family = Exact.join([elementary(order, p, dim).reshape(-1, 1) for p in numbers], axis=1)
    shortest = sparsest(family, Exact.of(numerators) * Fraction(1, den))
    if shortest is None:
        return None
    return tree.factored((c, tree.Isotropic(order, n + 1)) for n, c in shortest.nonzero())
