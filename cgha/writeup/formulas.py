"""The driver of the write-up: name everything, write each step, evaluate every formula."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, count
from math import prod

from cgha.algorithm.coupling import coupling
from cgha.algorithm.decomposition import Component, Decomposed, Derivation
from cgha.algorithm.states import StateBasis, StatePart
from cgha.formula import tree
from cgha.formula.names import split_name
from cgha.formula.polynomial import Polynomial
from cgha.formula.scope import Scope
from cgha.formula.tree import Name
from cgha.tensors.packing import packing_of
from cgha.tensors.space import Space
from cgha.writeup.law import Law, LawFormulas, write_many_slots, write_two_slots
from cgha.writeup.operators import Embedding, write_embedding
from cgha.writeup.sheet import Sheet
from cgha.writeup.state import StateFormulas, name_parts, write_state

# The formulas are evaluated on symbolic tensors up to these sizes, and past them on tensors of
# arbitrary integers. The matrices that they are compared with are certified at every size.
_SYMBOLIC_ENTRIES = 130_000
_SYMBOLIC_ENERGY = 5_000


@dataclass(frozen=True, eq=False)
class Formulas:
    derivation: Derivation
    names: dict[Component, Name]
    states: tuple[StateFormulas, ...]
    couplings: tuple[Embedding, ...]
    laws: tuple[LawFormulas, ...]
    """One per tensor of the model."""
    scope: Scope


def component_name(component: Component) -> Name:
    """`h^{3,1s}` for h_3_1s, and `H^{(4)2,2}` for H4_2_2."""
    label = f"({component.order})" * component.ordered + ",".join(component.label)
    return Name(f"{component.letter}^{{{label}}}", max(component.order, 0))


def write_up(derivation: Derivation) -> Formulas:
    """The formulas of a decomposition. Raises `CheckError` unless each of them holds."""
    sheet = Sheet(Scope(derivation.dim))
    formulas = _Writer(sheet, derivation, probes=True).formulas()
    sheet.check()
    return formulas


def symbolic_scope(derivation: Derivation) -> Scope:
    """Every name of the write-up, with its value on fully symbolic tensors."""
    sheet = Sheet(Scope(derivation.dim))
    scope = _Writer(sheet, derivation, probes=False).formulas().scope
    scope.limited = True
    return scope


class _Writer:
    def __init__(self, sheet: Sheet, derivation: Derivation, probes: bool) -> None:
        self.sheet, self.derivation = sheet, derivation
        self.names: dict[Component, Name] = {}
        self.states: dict[StateBasis, StateFormulas] = {}
        self.instances: dict[tuple[StateBasis, int], tuple[Name, dict[StatePart, Name]]] = {}
        self.couplings: dict[tuple[int, int, int], Embedding] = {}
        self.probe_states = probes and any(
            t.packing.size * prod(packing_of(s.space, sheet.dim).size for s in t.states)
            > _SYMBOLIC_ENERGY
            for t in derivation.tensors
        )
        for decomposed in derivation.tensors:
            packing = decomposed.packing
            probe = probes and packing.size * sheet.dim**packing.order > _SYMBOLIC_ENTRIES
            self._name(
                decomposed, sheet.scope.declare(decomposed.tensor.symbol, packing, None, probe)
            )

    def _name(self, decomposed: Decomposed, coefficients: Callable[[], Polynomial]) -> None:
        for c in decomposed.components:
            base, label = split_name(component_name(c).text)
            self.names[c] = self.sheet.harmonic(base, label, c.order, c.part.measure, coefficients)

    def formulas(self) -> Formulas:
        laws = tuple(map(self._law, self.derivation.tensors))
        couplings = tuple(self.couplings[key] for key in sorted(self.couplings, reverse=True))
        states = tuple(self.states.values())
        return Formulas(self.derivation, self.names, states, couplings, laws, self.sheet.scope)

    def _law(self, decomposed: Decomposed) -> LawFormulas:
        symbol = Name(decomposed.tensor.symbol, decomposed.packing.order)
        if not decomposed.blocks:
            return LawFormulas(symbol, (), (), {}, {}, self.sheet.claim(symbol, tree.ZERO))
        if len(decomposed.states) == 1:
            return self._state_law(decomposed, symbol)
        slots = [self._instance(state, n) for state, n in _slot_instances(decomposed)]
        operators = {p: o for s in decomposed.states for p, o in self.states[s].operators.items()}
        law = Law(self.sheet, decomposed, symbol, self.names, operators, self._coupling, slots)
        return write_two_slots(law) if len(slots) == 2 else write_many_slots(law)

    def _state_law(self, decomposed: Decomposed, symbol: Name) -> LawFormulas:
        """A tensor with one slot is a state, and its components are the parts."""
        basis, components = decomposed.states[0], decomposed.components
        names = {part: self.names[c] for part, c in zip(basis.parts, components, strict=True)}
        state = write_state(self.sheet, basis, symbol, names)
        self.states[StateBasis(basis.space, basis.parts)] = state
        terms = (state.operators[part].embed(name) for part, name in names.items())
        measures = dict(zip(components, state.measures, strict=True))
        return LawFormulas(
            symbol, (), (), measures, dict(zip(components, terms, strict=True)), state.splitting
        )

    def _instance(self, state: StateBasis, number: int) -> tuple[Name, dict[StatePart, Name]]:
        """A generic tensor of a state space, with its parts. The first is written out."""
        if (state, number) not in self.instances:
            scope = self.sheet.scope
            candidates = chain("XYZUW", (f"X^{{({n})}}" for n in count(1)))
            text = next(name for name in candidates if name not in scope.orders)
            packing = packing_of(state.space, scope.dim)
            coefficients = scope.declare(text, packing, None, self.probe_states)
            generic, parts = Name(text, packing.order), name_parts(self.sheet, state, coefficients)
            self.instances[state, number] = generic, parts
            if state not in self.states:
                self.states[state] = write_state(self.sheet, state, generic, parts)
        return self.instances[state, number]

    def _coupling(self, p: int, q: int, order: int) -> Embedding:
        if (p, q, order) not in self.couplings:
            solution = coupling(p, q, order, self.sheet.dim)
            taken = f"Phi^{{{{{p + q},{order}}}}}" in self.sheet.scope.orders
            self.couplings[p, q, order] = write_embedding(
                self.sheet, Space.harmonic(p, q), solution.part, solution, f"({p},{q})" * taken
            )
        return self.couplings[p, q, order]


def _slot_instances(decomposed: Decomposed) -> Iterator[tuple[StateBasis, int]]:
    """Which tensor of its state space each slot takes. Symmetric slots take the same one."""
    exchanges = decomposed.tensor.space.exchanges
    leader = list(range(len(decomposed.states)))
    for _ in leader if all(exchange.sign > 0 for exchange in exchanges) else ():
        for exchange in exchanges:
            leader = [min(own, leader[p]) for own, p in zip(leader, exchange.places, strict=True)]
    seen: Counter[StateBasis] = Counter()
    numbers: dict[int, int] = {}
    for state, first in zip(decomposed.states, leader, strict=True):
        if first not in numbers:
            numbers[first], seen[state] = seen[state], seen[state] + 1
        yield state, numbers[first]
