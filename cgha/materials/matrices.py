"""The matrices in lines of text: full or triangular, with or without labels."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cgha.errors import InputError
from cgha.materials.cells import UNITS, Line, is_number, read_numbers
from cgha.materials.found import Fits, Found, Shape

_FILLER = re.compile(r"sym\w*\.?|[-.·*=_+~]+|\\hline", re.IGNORECASE)
"""Rules, and what stands for the other half of a symmetric matrix."""


class _Row(NamedTuple):
    at: int
    """Its place among the lines."""
    label: list[str]
    numbers: list[str]


def _useful(line: Line) -> list[str]:
    return [cell for cell in line.cells if not _FILLER.fullmatch(cell)]


def _row(at: int, line: Line) -> _Row | None:
    """A label, then numbers, then perhaps words. A word among the numbers spoils the row."""
    cells = _useful(line)
    places = [n for n, cell in enumerate(cells) if is_number(cell)]
    inner = cells[places[0] : places[-1] + 1] if places else []
    if not inner or not all(is_number(cell) or UNITS.fullmatch(cell) for cell in inner):
        return None
    return _Row(at, cells[: places[0]], [cells[n] for n in places])


def find_matrices(lines: Sequence[Line], fits: Fits) -> tuple[list[Found], list[str]]:
    """The matrices that fit the model, and what else was seen."""
    runs: list[list[_Row]] = [[]]
    doubts = []
    for at, line in enumerate(lines):
        row, cells = _row(at, line), _useful(line)
        if row:
            runs[-1].append(row)
        elif cells:
            runs.append([])
        words = [cell for cell in cells if not is_number(cell) and not UNITS.fullmatch(cell)]
        spoilers = [cell for cell in words if not (row and cell in row.label)]
        if spoilers and len(cells) >= 2 * len(words):
            shown = spoilers[-1][:24].replace("<", "(").replace(">", ")")
            doubts.append(f"{shown!r} on line {line.number} is not a number")
    found = []
    for run in filter(None, runs):
        own = _in_run(run, lines, fits)
        for split in (_paragraphs, _by_labelling) if not own else ():
            own = own or [m for piece in split(run) for m in _in_run(piece, lines, fits)]
        found += own
        if not own and len(run) > 1:
            lengths = [len(row.numbers) for row in run]
            counts = (
                str(lengths[0]) if len(set(lengths)) == 1 else ", ".join(map(str, lengths[:20]))
            )
            doubts.append(f"{_span(run, lines)} hold {len(run)} rows of {counts} numbers")
    return found, doubts


def _span(rows: Sequence[_Row], lines: Sequence[Line]) -> str:
    first, last = lines[rows[0].at].number, lines[rows[-1].at].number
    return f"line {first}" if first == last else f"lines {first}-{last}"


def _paragraphs(run: Sequence[_Row]) -> Iterator[list[_Row]]:
    for _, rows in groupby(enumerate(run), key=lambda pair: pair[1].at - pair[0]):
        yield [row for _, row in rows]


def _by_labelling(run: Sequence[_Row]) -> Iterator[list[_Row]]:
    """A title or a footer with as many numbers as a row differs from the rows by its words."""
    for _, rows in groupby(run, key=lambda row: bool(row.label)):
        yield list(rows)


def _are_labels(cells: Sequence[str]) -> bool:
    """Whether some numbers count rows or columns, or are tensor indices."""
    if len(set(cells)) < max(len(cells), 2) or not all(
        re.fullmatch("[0-9]{1,12}", c) for c in cells
    ):
        return False
    numbers = sorted(map(int, cells))
    counting = numbers[0] < 2 and numbers[-1] - numbers[0] == len(cells) - 1
    indices = len(set(map(len, cells))) == 1 and set("".join(cells)) <= set("123")
    return counting or indices or numbers == [1, 2, 6]


def _in_run(run: Sequence[_Row], lines: Sequence[Line], fits: Fits) -> list[Found]:
    """The first reading that fits: as it stands, then with numbers as labels."""
    headed = [
        n + 1
        for n, row in enumerate(run[:4])
        if _are_labels(row.numbers) or _are_labels(row.numbers[1:])
    ]
    for start in (0, *headed):
        rows = run[start:]
        readings = [rows]
        if _are_labels([row.numbers[0] for row in rows]):
            readings.append([_Row(r.at, [*r.label, r.numbers[0]], r.numbers[1:]) for r in rows])
        for reading in readings:
            found = [
                _found(w, shape, lines) for w, shape in _windows(reading, lines) if fits(shape)
            ]
            if found:
                return found
    return []


def _windows(rows: Sequence[_Row], lines: Sequence[Line]) -> Iterator[tuple[Sequence[_Row], Shape]]:
    """The longest stretches that are rectangles or triangles."""
    for step in (0, -1, 1):
        for _, pairs in groupby(enumerate(rows), key=lambda p: len(p[1].numbers) - step * p[0]):
            window = [row for _, row in pairs]
            lengths = [len(row.numbers) for row in window]
            if step == 0 and (len(window) > 1 or len(rows) == 1):
                yield window, (len(window), lengths[0])
            elif step and min(lengths) == 1 < len(window) and not _is_corner(window, step, lines):
                yield window, (len(window), len(window))


def _is_corner(window: Sequence[_Row], step: int, lines: Sequence[Line]) -> bool:
    """Whether a triangle is the tip of a larger one that has a damaged row."""
    outside = lines[window[-1].at + 1 :] if step > 0 else lines[: window[0].at][::-1]
    numbers = list(filter(is_number, next(filter(None, map(_useful, outside)), [])))
    return len(numbers) >= len(window) and not (_are_labels(numbers) or _are_labels(numbers[1:]))


def _found(window: Sequence[_Row], shape: Shape, lines: Sequence[Line]) -> Found:
    where = _span(window, lines)
    units = {cell for row in window for cell in lines[row.at].cells if UNITS.fullmatch(cell)}
    if len(units) > 1:
        raise InputError(f"{where} mix the units {' and '.join(sorted(units))}")
    numbers = read_numbers([(lines[row.at], cell) for row in window for cell in row.numbers])
    values, notes = np.zeros(shape), []
    if len(numbers) == values.size:
        values[:] = np.reshape(numbers, shape)
    else:
        upper = len(window[0].numbers) > 1
        places = (np.triu_indices if upper else np.tril_indices)(shape[0])
        values[places] = values[places[::-1]] = numbers
        notes.append(f"{'upper' if upper else 'lower'} triangle mirrored")
    triangle = bool(notes)
    before = next((line for line in reversed(lines[: window[0].at]) if line.cells), None)
    if before and before.cells[1:] == ["*"] and is_number(before.cells[0]):  # as MATLAB prints
        values *= read_numbers([(before, before.cells[0])])[0]
        notes.append(f"times the common factor {before.cells[0]}")
    above = (_useful(line) + line.comment for line in reversed(lines[: window[0].at]))
    return Found(
        where,
        values=values,
        row_labels=[row.label[-1] for row in window] if all(row.label for row in window) else (),
        headings=list(filter(None, above))[:6],
        notes=notes,
        triangle=triangle,
    )
