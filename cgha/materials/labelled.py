"""Components given by name: `C11 = 40.86`, `A111221 = 4.49`, or names above their values."""

import re
from collections.abc import Iterable, Sequence

from cgha.errors import InputError
from cgha.materials.cells import UNITS, Line, is_number, read_numbers
from cgha.materials.found import Found

_NAME = re.compile(r"([A-Za-z]{1,12}?)_?([0-9]{1,12}|[xyz]{2,12})")


def name_of(word: str) -> tuple[str, str] | None:
    """The symbol and the indices of a component."""
    match = _NAME.fullmatch(word)
    return (match[1], match[2].translate(str.maketrans("xyz", "123"))) if match else None


def collect(items: Iterable[tuple[str, float, str]], where: str) -> list[Found]:
    """One tensor for each symbol, from names with their values and places."""
    tensors: dict[tuple[str, int], dict[str, float]] = {}
    for word, value, place in items:
        if name := name_of(word):
            symbol, indices = name
            earlier = tensors.setdefault((symbol.upper(), len(indices)), {}).setdefault(
                indices, value
            )
            if abs(earlier - value) > 0:
                raise InputError(
                    f"{word} is {earlier:g}, and then {value:g} ({place}); keep one tensor"
                )
    return [Found(where, symbol, entries=entries) for (symbol, _), entries in tensors.items()]


def _kind(cell: str) -> str:
    """A value, a name, a plain word, or something that may change a value, such as - or 10^9."""
    return "v" if is_number(cell) else "n" if name_of(cell) else "w" if cell[0].isalpha() else "?"


def find_labelled(lines: Sequence[Line]) -> list[Found]:
    lines = [line for line in lines if line.cells]
    pairs: list[tuple[str, Line, str]] = []
    spoiled: list[tuple[str, Line]] = []
    for line, below in zip(lines, [*lines[1:], None], strict=False):
        cells = [cell for cell in line.cells if not UNITS.fullmatch(cell)]
        kinds = "".join(map(_kind, cells))
        if re.fullmatch("w*(n+v)+w*", kinds):  # C11 = C22 = 100 gives both
            pairs += [
                (c, line, cells[kinds.index("v", n)])
                for n, c in enumerate(cells)
                if kinds[n] == "n"
            ]
        elif re.fullmatch("n{3,}", kinds) and below and _is_only_row(below, len(cells), lines):
            pairs += [(name, below, value) for name, value in zip(cells, below.cells, strict=True)]
        else:
            names = [name for cell in cells for name in _NAME.finditer(cell)]
            spoiled += [(name[0], line) for name in names[: kinds[:1] == "n" or kinds[-1:] == "v"]]
    if len(pairs) < 2:
        return []
    values = read_numbers([(line, cell) for _, line, cell in pairs])
    items = (
        (name, v, f"line {line.number}") for (name, line, _), v in zip(pairs, values, strict=True)
    )
    found = collect(items, f"lines {pairs[0][1].number}-{pairs[-1][1].number}")
    found = [tensor for tensor in found if len(tensor.entries) > 1]
    for word, line in spoiled:
        symbol, indices = name_of(word) or ("", "")
        if any(t.name == symbol.upper() and len(indices) in map(len, t.entries) for t in found):
            raise InputError(f"line {line.number} names {word}, but does not give it one number")
    units = {cell for _, line, _ in pairs for cell in line.cells if UNITS.fullmatch(cell)}
    if found and len(units) > 1:
        raise InputError(f"the components mix the units {' and '.join(sorted(units))}")
    return found


def _is_only_row(line: Line, length: int, lines: Sequence[Line]) -> bool:
    def is_row(other: Line) -> bool:
        return len(other.cells) == length and all(map(is_number, other.cells))

    return is_row(line) and sum(map(is_row, lines)) == 1
