"""Steps 2 and 3 as formulas: blocks, components, the reconstruction and the energy."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from cgha.algorithm.decomposition import Block, Component, Decomposed
from cgha.algorithm.states import StatePart
from cgha.formula import tree
from cgha.formula.names import split_name
from cgha.formula.tree import Equation, Name, Node
from cgha.tensors.space import LETTERS
from cgha.tensors.structure import harmonic_dimension
from cgha.writeup.operators import Embedding
from cgha.writeup.sheet import Sheet
from cgha.writeup.state import Operators


@dataclass(frozen=True, eq=False)
class LawFormulas:
    symbol: Name
    blocks: tuple[Equation, ...]
    matrix: tuple[tuple[Node, ...], ...]
    """For two slots, the terms of the tensor by row and column of state parts."""
    components: dict[Component, Equation]
    terms: dict[Component, Node]
    """The share of each component in the tensor."""
    reconstruction: Equation
    energy: Equation | None = None

    def restricted(self, kept: Collection[Component]) -> Equation:
        """The reconstruction where all the other components vanish."""
        left, whole = self.reconstruction.sides
        total = tree.add(term for component, term in self.terms.items() if component in kept)
        if isinstance(whole, tree.Project) and total != tree.ZERO:
            total = replace(whole, operand=total)
        return tree.equation(left, total)


@dataclass(frozen=True, eq=False)
class Law:
    """What the formulas of one tensor are written with."""

    sheet: Sheet
    decomposed: Decomposed
    symbol: Name
    names: Mapping[Component, Name]
    operators: Mapping[StatePart, Operators]
    coupling: Callable[[int, int, int], Embedding]
    slots: Sequence[tuple[Name, Mapping[StatePart, Name]]]
    """For each slot, the state that it takes in the energy, and the parts of that state."""

    def name_block(self, block: Block, value: Node) -> tuple[Name, Equation]:
        """A block that is harmonic as it stands takes the name of its component."""
        first = block.components[0]
        if len(block.components) == 1 and _is_bare(first):
            name = self.names[first]
            return name, self.sheet.claim(tree.entry(name, value.free), value)
        letter = self.symbol.text
        if (value.order or len(value.free)) < self.symbol.order or letter == "H":
            letter = "b" if letter in "HVI" else letter.lower()
        return self.sheet.define(letter, ",".join(part.label for part in block.parts), value)

    def energy(self, blocks: Mapping[Block, Name]) -> Equation:
        """The tensor applied to one state per slot, as one term per block."""
        counts: Counter[Node] = Counter()
        for block, name in blocks.items():
            for places, sign in block.arrangements:
                # Part j of the block stands in the slot that `places` sends it to.
                parts = [self.slots[places.index(j)][1][p] for j, p in enumerate(block.parts)]
                counts[_applied(name, parts)] += sign
        whole = _applied(self.symbol, [state for state, _ in self.slots])
        return self.sheet.claim(whole, tree.add(tree.scale(n, term) for term, n in counts.items()))


def _is_bare(component: Component) -> bool:
    measure = component.in_block
    assert measure is not None
    return len(measure.chains) == 1 and not measure.chains[0][1].steps


def _applied(tensor: Node, states: Sequence[Node]) -> Node:
    counts = Counter(state for state in states if not state.order)
    scalars = [tree.Power(state, n) if n > 1 else state for state, n in counts.items()]
    tensors = [state for state in states if state.order]
    if len(tensors) == 2:
        tensor = tree.dot(tensors[0], tensor, tensors[0].order)
        tensors = tensors[1:]
    for state in reversed(tensors):
        tensor = tree.dot(tensor, state, state.order)
    return tree.multiply(*scalars, tensor)


def _falling(terms: Mapping[Component, Node]) -> dict[Component, Node]:
    return dict(sorted(terms.items(), key=lambda item: -item[0].order))


# Two slots: index-free formulas, as in Propositions 5.8 and 5.9.


def write_two_slots(law: Law) -> LawFormulas:
    sheet, (rows, columns) = law.sheet, law.decomposed.states
    definitions, cells, components, terms, names = [], {}, {}, {}, {}
    for block in law.decomposed.blocks:
        first, second = block.parts
        a, b = law.operators[first], law.operators[second]
        value: Node = law.symbol
        if not a.whole:
            value = tree.dot(a.transposed, value, rows.space.order)
        if not b.whole:
            value = tree.dot(value, b.phi, columns.space.order)
        names[block], definition = law.name_block(block, value)
        name = names[block]
        definitions.append(definition)
        factor = 1 / (first.part.gamma * second.part.gamma)
        cells[first, second] = tree.scale(factor, _between(a, name, b))
        for _, sign in block.arrangements[1:]:
            turned = tree.scale(sign, name)
            if a.rank and b.rank:
                label = f"{second.label},{first.label}"
                flipped = tree.scale(sign, tree.Transpose(name, a.rank))
                turned, definition = sheet.define(split_name(name.text)[0], label, flipped)
                definitions.append(definition)
            cells[second, first] = tree.scale(factor, _between(b, turned, a))
        for component in block.components:
            own = law.names[component]
            value = definition.sides[1] if own == name else _closure(law, block, component, name)
            components[component] = sheet.claim(tree.entry(own, value.free), value)
            terms[component] = tree.scale(factor, _term(law, block, component))
    matrix = tuple(
        tuple(cells.get((row, column), tree.ZERO) for column in columns.parts) for row in rows.parts
    )
    sheet.claim(law.symbol, tree.add(cells.values()))
    terms = _falling(terms)
    reconstruction = sheet.claim(law.symbol, tree.add(terms.values()))
    return LawFormulas(
        law.symbol, tuple(definitions), matrix, components, terms, reconstruction, law.energy(names)
    )


def _between(a: Operators, middle: Node, b: Operators) -> Node:
    """Φ_a · middle · Φ_bᵀ."""
    factor, middle = tree.coefficient(middle)
    if not middle.order and a.embedding and b.embedding:
        return tree.scale(factor, tree.multiply(middle, tree.dot(a.phi, b.transposed, 0)))
    left = a.embed(middle)
    return tree.scale(factor, tree.dot(left, b.transposed, b.rank) if b.embedding else left)


def _closure(law: Law, block: Block, component: Component, name: Name) -> Node:
    """The shortest formula for a component on its block."""
    a, b = (law.operators[part] for part in block.parts)
    order, epsilon = component.order, tree.Epsilon(law.sheet.dim)
    if not (a.rank and b.rank):
        return tree.dot(epsilon, name, 1)
    if order == a.rank + b.rank:
        others = [_embedded(law, block, c) for c in block.components if c is not component]
        if len(others) > 2 or name.order == 2:
            return tree.harmonic_part(name)
        return tree.add([name, *(tree.scale(-1, other) for other in others)])
    if name.order == 2:
        return tree.dot(name, epsilon if order else tree.DELTA, 2)
    if order == 0 and a is b and not a.embedding:
        return tree.dot(name, a.projector, name.order)
    if order == abs(a.rank - b.rank) and min(a.rank, b.rank) <= 2:
        traced: Node = name
        for left in range(a.rank, a.rank - min(a.rank, b.rank), -1):
            traced = tree.Trace(traced, 1, left + 1)
        return traced
    assert component.in_block is not None
    return component.in_block.forward(name)


def _embedded(law: Law, block: Block, component: Component) -> Node:
    """A component as an element of its block."""
    a, b = (law.operators[part] for part in block.parts)
    name, dim = law.names[component], law.sheet.dim
    if _is_bare(component) or (a.rank and b.rank and name.order == a.rank + b.rank):
        return name
    if not (a.rank and b.rank):
        return tree.scale(-1, tree.dot(tree.Epsilon(dim), name, 1))
    if component.order == 0 and a is b and not a.embedding:
        return tree.scale(
            Fraction(1, harmonic_dimension(a.rank, dim)), tree.dot(name, a.projector, 0)
        )
    return tree.dot(law.coupling(a.rank, b.rank, component.order).phi, name, name.order)


def _term(law: Law, block: Block, component: Component) -> Node:
    """The share of a component in the tensor, but for the factor 1 / (γ_a γ_b)."""
    a, b = (law.operators[part] for part in block.parts)
    name, order = law.names[component], component.order
    signs = [sign for _, sign in block.arrangements[1:]]
    if order == 0 and a.rank == b.rank:  # the block is a multiple of the identity of K^p
        share = Fraction(1, harmonic_dimension(a.rank, law.sheet.dim))
        if a is b and not signs:
            return tree.scale(share * block.parts[0].part.gamma, tree.multiply(name, a.projector))
        swapped = (tree.scale(sign, tree.dot(b.phi, a.transposed, a.rank)) for sign in signs)
        both = tree.add([tree.dot(a.phi, b.transposed, a.rank), *swapped])
        return tree.scale(share, tree.multiply(name, both))
    inner = _embedded(law, block, component)
    scalar: Node = tree.ONE
    if order < 0 and a.rank == b.rank == 1:
        solution = law.coupling(1, 1, order).solution
        assert solution is not None
        inner, scalar = tree.Epsilon(2), tree.scale(solution.coefficients[0], name)
    factor, inner = tree.coefficient(inner)
    turned = inner
    if a.rank and b.rank and inner != name:
        twisted = order < 0 or (a.rank + b.rank - order) % 2
        turned = tree.Transpose(inner, a.rank)
        if a.rank == b.rank:
            turned = tree.scale(-1 if twisted else 1, inner)
    swapped = (tree.scale(sign, _between(b, turned, a)) for sign in signs)
    return tree.scale(factor, tree.multiply(scalar, tree.add([_between(a, inner, b), *swapped])))


# Three slots or more: index notation.


def write_many_slots(law: Law) -> LawFormulas:
    sheet, space = law.sheet, law.decomposed.tensor.space
    outer = LETTERS[: space.order]
    definitions, components, terms, names = [], {}, {}, {}
    for block in law.decomposed.blocks:
        factors, inner = _slot_factors(law, block, lambda own: own.whole)
        value = tree.relettered(tree.multiply(*factors, tree.entry(law.symbol, outer)), inner)
        names[block], definition = law.name_block(block, value)
        definitions.append(definition)
        for component in block.components:
            own, measure = law.names[component], component.in_block
            assert measure is not None
            formula = value if own == names[block] else measure.forward(names[block])
            components[component] = sheet.claim(tree.entry(own, formula.free), formula)
            # T = Σ γ Πᵀ over the components (Theorem 3.1), and Πᵀ is the measure read backwards.
            back = measure.backward(own)
            factors, inner = _slot_factors(law, block, partial(_is_idle, back))
            spare = "".join(letter for letter in LETTERS if letter not in outer + inner)
            back = tree.relettered(back, LETTERS[: len(inner)], inner + spare)
            terms[component] = tree.scale(component.part.gamma, tree.multiply(*factors, back))
    terms = _falling(terms)
    total = tree.symmetrised(tree.add(terms.values()), space, outer)
    reconstruction = sheet.claim(tree.entry(law.symbol, outer), total)
    return LawFormulas(
        law.symbol, tuple(definitions), (), components, terms, reconstruction, law.energy(names)
    )


def _is_idle(operand: Node, own: Operators) -> bool:
    """Whether the operator of a slot is a P, on indices that are harmonic already."""
    return not own.embedding and (own.rank < 2 or isinstance(operand, tree.Indexed))


def _slot_factors(
    law: Law, block: Block, idle: Callable[[Operators], bool]
) -> tuple[list[Node], str]:
    """One Φ per slot, unless it is idle, and the letters that they leave to the block."""
    letters, spare = iter(LETTERS), iter(LETTERS[law.symbol.order :])
    factors, inner = [], ""
    for state, part in zip(law.decomposed.states, block.parts, strict=True):
        own = law.operators[part]
        outer = "".join(next(letters) for _ in range(state.space.order))
        if idle(own):
            inner += outer
            continue
        fresh = "".join(next(spare) for _ in range(own.rank))
        factors.append(tree.entry(own.phi, outer + fresh))
        inner += fresh
    return factors, inner
