"""Where the numbers of a file go in a tensor: the order of rows and columns, and the factors."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from cgha.errors import InputError
from cgha.materials.found import Floats, Found, Shape
from cgha.tensors import voigt
from cgha.tensors.packing import Entry, label_of, packing_of
from cgha.tensors.space import INDEX, Space, State
from cgha.tensors.structure import dimension, structure_of

NOTATIONS = {
    "voigt": (0.0, "tensor components with no factors (a stiffness)"),
    "compliance": (1.0, "compliance factors (2 for each shear pair)"),
    "mandel": (0.5, "Mandel factors (sqrt 2 for each shear pair)"),
}
"""The power of its multiplicity that multiplies each row, and how to say so."""


def matrix_shape(space: Space, dim: int) -> Shape:
    return tuple(dimension(structure_of([Space((state,))], dim), dim) for state in space.states)


@dataclass(frozen=True)
class Slot:
    state: State
    dim: int

    @property
    def order(self) -> int:
        return Space((self.state,)).order

    @property
    def is_usual(self) -> bool:
        """Whether one order of its rows dominates."""
        return self.state.groups in ((INDEX,), (voigt.PAIR,)) or len(self.rows) < 2

    @property
    def rows(self) -> list[Entry]:
        return voigt.slot_entries(self.state, self.dim)

    def entry(self, label: str) -> Entry | None:
        """What a label such as 12, xy, s_xy or Voigt's 6 stands for."""
        match = re.search(r"(?:[0-9]+|[xyz]+)$", label.lower())
        digits = match[0].translate(str.maketrans("xyz", "123")) if match else ""
        if self.state.groups == (voigt.PAIR,) and len(digits) == 1:
            return voigt.VOIGT[self.dim].get("6" if (self.dim, digits) == (2, "3") else digits)
        if len(digits) == self.order and set(digits) <= set("123"[: self.dim]):
            return tuple(int(digit) - 1 for digit in digits)
        return None

    def locate(self, entry: Entry | None) -> tuple[int, int]:
        """The coefficient of the state at an entry, and its sign, which is 0 if there is none."""
        try:
            return (
                (0, 0)
                if entry is None
                else packing_of(Space((self.state,)), self.dim).locate(entry)
            )
        except ValueError:  # an entry of a harmonic group that is not an independent one
            return 0, 0

    def ordering(self, labels: Sequence[str]) -> list[Entry] | None:
        """The rows that some labels give, if they give each row once."""
        entries = list(map(self.entry, labels))
        located = {number for number, sign in map(self.locate, entries) if sign}
        complete = len(located) == len(labels) == len(self.rows)
        return [entry for entry in entries if entry is not None] if complete else None

    def same(self, first: list[Entry], second: list[Entry]) -> bool:
        return list(map(self.locate, first)) == list(map(self.locate, second))

    def factors(self, power: float) -> Floats:
        """By coefficient of the state."""
        return np.power(packing_of(Space((self.state,)), self.dim).occurrences, power, dtype=float)


def _example(slots: Sequence[Slot]) -> str:
    orders = dict.fromkeys(
        " ".join(map(label_of, slot.rows)) for slot in slots if not slot.is_usual
    )
    return f'--order "{" | ".join(orders) or " ".join(map(label_of, slots[-1].rows))}"'


def _asked(order: str, slots: Sequence[Slot]) -> list[list[Entry] | None]:
    """Lists that `|` separates. One for each slot go by place, fewer go where they fit."""
    lists = [re.findall(r"[^\s,;]+", piece) for piece in order.split("|")]
    choices = [[labels] for labels in lists] if len(lists) == len(slots) else [lists] * len(slots)
    for labels in lists:
        if not any(
            labels in own and slot.ordering(labels)
            for slot, own in zip(slots, choices, strict=True)
        ):
            raise InputError(
                f"--order must name each row once, in {slots[0].dim}D, as in {_example(slots)}; "
                f"{' '.join(labels)[:80]!r} does not"
            )
    return [
        next(filter(None, map(slot.ordering, own)), None)
        for slot, own in zip(slots, choices, strict=True)
    ]


def _headed(found: Found, slot: Slot) -> Iterator[list[Entry] | None]:
    size = len(slot.rows)
    for heading in found.headings:
        # C11 C12 C22 lists constants. It does not label rows.
        words = ["" if re.fullmatch("[CcQq]_?[0-9]{2}", word) else word for word in heading]
        yield from (
            slot.ordering(words[n : n + size]) for n in range(min(len(words), 60) - size, -1, -1)
        )


def orders_of(
    found: Found, slots: Sequence[Slot], order: str | None, transposed: bool
) -> tuple[list[list[Entry]], str]:
    """The entries along each axis, and how that is known."""
    labelled: list[list[Entry] | None] = [None] * len(slots)
    down, across = (-1, 0) if transposed else (0, -1)
    labelled[across] = next(filter(None, _headed(found, slots[across])), None)
    labelled[down] = slots[down].ordering(found.row_labels) or (
        labelled[down] if len(slots) == 1 else None
    )
    indices = [
        label
        for label in found.row_labels
        if slots[down].order > 1 and re.search("[xyz123]{2}$", label.lower())
    ]
    if not labelled[down] and indices and all(map(slots[down].entry, found.row_labels)):
        raise InputError(f"the labels {' '.join(found.row_labels)} do not name each row once")
    if slots[0] == slots[-1]:
        labelled[0], labelled[-1] = labelled[0] or labelled[-1], labelled[-1] or labelled[0]
    asked = _asked(order, slots) if order is not None else [None] * len(slots)
    orders = []
    sources: dict[str, None] = {}
    for slot, written, given in zip(slots, labelled, asked, strict=True):
        if (
            written
            and given
            and not slot.same(written, given)
            and not slot.same(written, slot.rows)
        ):
            raise InputError(
                f"--order contradicts the labels, which give {' '.join(map(label_of, written))}"
            )
        if not (written or given or slot.is_usual):
            raise InputError(
                f"no order of the rows of {Space((slot.state,))} is standard: give the indices of "
                f"each, in the order of the file, as in {_example(slots)}"
            )
        orders.append(given or written or slot.rows)
        if slot.order > 1 or orders[-1] != slot.rows:
            source = (
                "as asked" if given else "from its labels" if written else "Voigt's, by default"
            )
            sources[f"{' '.join(map(label_of, orders[-1]))} ({source})"] = None
    return orders, "order " + " by ".join(sources) if sources else ""


def on_states(
    values: Floats, slots: Sequence[Slot], orders: Sequence[Sequence[Entry]], power: float
) -> Floats:
    """A matrix as tensor components, with each axis in the order of the state's coefficients."""
    for axis, (slot, entries) in enumerate(zip(slots, orders, strict=True)):
        numbers, signs = np.array(list(map(slot.locate, entries))).T
        values = np.moveaxis(
            (np.moveaxis(values, axis, -1) * signs)[..., np.argsort(numbers)], -1, axis
        )
    factors: Floats = reduce(np.multiply.outer, (slot.factors(power) for slot in slots))
    return values / factors
