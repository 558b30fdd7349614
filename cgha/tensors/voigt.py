"""A tensor as a matrix: one axis per slot, and the order of the entries along each."""

from itertools import product

from cgha.tensors.packing import Entry, packing_of
from cgha.tensors.space import INDEX, IndexGroup, Space, State

PAIR = IndexGroup("symmetric", 2)

VOIGT: dict[int, dict[str, Entry]] = {
    2: {"1": (0, 0), "2": (1, 1), "6": (0, 1)},
    3: {"1": (0, 0), "2": (1, 1), "3": (2, 2), "4": (1, 2), "5": (0, 2), "6": (0, 1)},
}


def has_voigt_indices(space: Space) -> bool:
    """Whether every slot is a vector or a symmetric pair, as in C_IJ and e_iJ."""
    return all(state.groups in ((INDEX,), (PAIR,)) for state in space.states)


def slot_entries(state: State, dim: int) -> list[Entry]:
    """The rows of a slot: its groups from left to right, a symmetric pair in Voigt's order."""
    if state.relations:
        return packing_of(Space((state,)), dim).entries
    groups = (
        list(VOIGT[dim].values()) if group == PAIR else packing_of(Space.of(group), dim).entries
        for group in state.groups
    )
    return [sum(entries, ()) for entries in product(*groups)]


def voigt_digit(entry: Entry) -> str:
    """The index of a row of a slot that is a vector or a symmetric pair."""
    if len(entry) == 1:
        return str(entry[0] + 1)
    return next(digit for digit, pair in VOIGT[3].items() if pair == entry)


def multiplicities(state: State, dim: int) -> dict[Entry, int]:
    """How often each row of a slot occurs in the full tensor. Mandel's factor is the root."""
    packing = packing_of(Space((state,)), dim)
    return dict(zip(packing.entries, packing.occurrences.tolist(), strict=True))
