"""Lines of text cut into words and numbers, whatever the separators and the decimal mark."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cgha.errors import InputError

_EXPONENT = r"(?:[eEdD][-+]?[0-9]+)?"
_GROUPED = r"[1-9][0-9]{0,2}(?:%s[0-9]{3})+"
_NUMBER = re.compile(
    rf"[-+]?(?:(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+|{_GROUPED % ','}(?:\.[0-9]*)?"
    rf"|{_GROUPED % '[.]'}(?:,[0-9]*)?){_EXPONENT}|nan|inf|infinity)",
    re.IGNORECASE,
)
_SPACED = rf"(?<![0-9.,]){_GROUPED}(?![0-9])"
_COMMENT = re.compile(r"#|!|%|//")
_QUOTED_COMMA = "\x01"

UNITS = re.compile(r"[kMGT]?Pa|[kM]?[bB]ar|N/m|psi|ksi")


class Line(NamedTuple):
    number: int
    cells: list[str]
    comment: list[str]
    semicolons: bool


def is_number(cell: str) -> bool:
    return len(cell) < 100 and _NUMBER.fullmatch(cell) is not None


def split_lines(text: str) -> list[Line]:
    """One line for each row. Brackets and LaTeX may put several rows on one line of the file."""
    rows = []
    bracketed = False
    for number, line in enumerate(text.split("\n"), 1):
        code, *comment = _COMMENT.split(_normalised(line), maxsplit=1)
        breaks = r"[\]})][\s,]*[\[{(]|\\\\" + "|;" * (
            bracketed or bool(re.search(r"\[\s*[-+.0-9][^\]]*;", code))
        )
        bracketed = (bracketed or bool(re.search(r"(^|=)\s*\[", code))) and "]" not in code
        words = re.findall(r"[^\W_]+", " ".join(comment))
        for row in re.split(breaks, code):
            rows.append((number, _words(row), words, ";" in row.strip(" ;")))
    # A comma is part of a number only in a file that separates its numbers by something else.
    inside = any(
        sum(map(is_number, words)) > 1 and any("," in w and is_number(w) for w in words)
        for _, words, _, _ in rows
    )
    return [
        Line(number, [cell for word in words for cell in _cells(word, inside)], comment, semicolons)
        for number, words, comment, semicolons in rows
    ]


def _normalised(line: str) -> str:
    line = re.sub(r"[\u200b-\u200d\ufeff\x00\x1a]", "", line)
    if re.search(r'[;\t"]|[0-9] +[-.0-9]', line):  # so these spaces cannot be the separators
        line = re.sub(_SPACED % "[\u00a0\u202f\u2009]", lambda m: "".join(m[0].split()), line)
    line = re.sub(_SPACED % "['’]", lambda m: re.sub("['’]", "", m[0]), line)
    line = re.sub("[−–—‐‑]", "-", unicodedata.normalize("NFKC", line))
    # C_{11}, C(1,1) and C[1,1] are C11.
    return re.sub(
        r"\b([A-Za-z]{1,12})_?[{(\[] *([1-6xyz](?:[, ]*[1-6xyz]){0,11}) *[})\]]",
        lambda m: m[1] + re.sub("[, ]", "", m[2]),
        line,
    )


def _words(row: str) -> list[str]:
    row = re.sub(
        r"(?<=[0-9])\([0-9]+\)|(?:±|\+/-) *[0-9]+(?:\.[0-9]+|,[0-9]+(?![0-9.,]))?", "", row
    )
    row = re.sub(r'"([^"]*)"', lambda m: _field(m[1]).replace(",", _QUOTED_COMMA), row)
    # An accountant's (1.5) is negative and a mathematician's is not, so it is left unreadable.
    if len(re.findall(r"[0-9][0-9.]*", row)) > 2:
        row = re.sub(r"\(([0-9.,\x01]+)\)", _bracketed, row)
    fields = re.split(r"[;\t|&]", re.sub(r"\\(?:begin|end)\{[^{}]*\}|[\[\]{}()$=:'\"]", " ", row))
    fields = list(map(_field, fields)) if len(fields) > 1 else fields
    return [word.strip(",") for word in " ".join(fields).split() if word.strip(",")]


def _bracketed(match: re.Match[str]) -> str:
    return f"<{match[1]}>" if is_number(match[1].replace(_QUOTED_COMMA, ",")) else match[0]


def _field(field: str) -> str:
    """A whole field that is one number with spaces between its thousands."""
    spaced = re.fullmatch(rf" *[-+]?{_GROUPED % ' '}(?:[.,][0-9]+)? *", field)
    return field.replace(" ", "") if spaced else field


def _cells(word: str, commas_inside: bool) -> Iterator[str]:
    for cell in [word] if commas_inside and is_number(word) else filter(None, word.split(",")):
        cell = cell.replace(_QUOTED_COMMA, ",")
        unit = UNITS.search(cell)
        if unit and unit.end() == len(cell) and is_number(cell[: unit.start()]):
            yield from (cell[: unit.start()], unit[0])
            continue
        # Fortran's fixed widths run a negative number into the one before it.
        run = re.split(r"(?<=[0-9])(?=-[0-9]*\.)", cell)
        yield from run if all("." in piece and is_number(piece) for piece in run) else [cell]


def read_numbers(cells: Sequence[tuple[Line, str]]) -> list[float]:
    """Numbers that belong together, and so share one decimal mark."""
    marks: dict[str, tuple[Line, str]] = {}
    unsure: dict[str, tuple[Line, str]] = {}
    for line, cell in cells:
        digits = re.sub(r"^[-+]|[eEdD].*", "", cell)
        used = re.sub("[^.,]", "", digits)
        if (
            len(used) == 1
            and re.fullmatch(_GROUPED % "[.,]", digits)
            and digits == cell.lstrip("+-")
        ):
            unsure.setdefault(used, (line, cell))
        elif used:
            grouping_only = len(used) > 1 and len(set(used)) == 1
            marks.setdefault(
                {".": ",", ",": "."}[used[0]] if grouping_only else used[-1], (line, cell)
            )
    if len(marks) > 1:
        (a, first), (b, second) = marks.values()
        raise InputError(
            f"{first} on line {a.number} and {second} on line {b.number} have different decimal "
            "marks; use one of them throughout"
        )
    # 1.234 alone proves nothing. It is taken as it looks only where the whole file agrees.
    whole = any(re.fullmatch("[-+]?[1-9][0-9]*", cell) for _, cell in cells)
    for mark, (line, cell) in unsure.items() if not marks else ():
        if whole or len(unsure) > 1 or (mark == "," and not line.semicolons):
            raise InputError(
                f"the '{mark}' in {cell} on line {line.number} could mark decimals or thousands; "
                "write the numbers with a decimal point, such as 300.0, and no other separator"
            )
    decimal = next(iter(marks or unsure), ".")
    table = str.maketrans({decimal: ".", {".": ",", ",": "."}[decimal]: "", "d": "e", "D": "e"})
    values = [float(cell.translate(table)) for _, cell in cells]
    for value, (line, cell) in zip(values, cells, strict=True):
        if value - value != 0:
            raise InputError(f"line {line.number} holds {cell}, which is not a finite number")
    return values
