"""Files by their kind: text, VASP's OUTCAR, JSON, NumPy, MATLAB and Excel."""

import codecs
import io
import json
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from math import prod
from typing import Any, BinaryIO

import numpy as np

from cgha import limits
from cgha.errors import InputError
from cgha.files import decode, encoding_of
from cgha.materials.cells import split_lines
from cgha.materials.found import Content, Fits, Found
from cgha.materials.labelled import collect, find_labelled, name_of
from cgha.materials.matrices import find_matrices

_MODULI = re.compile(r"(TOTAL|SYMMETRIZED) ELASTIC MODULI[ \t]*\(kBar\)")
_CHUNK = 1 << 20


def read_content(stream: BinaryIO, fits: Fits) -> Content:
    """The kind of a file is told from its content."""
    data = stream.read(limits.DATA_BYTES.most + 1)
    for start in filter(data.startswith, _REFUSED):
        raise InputError(_REFUSED[start])
    for start in filter(data.startswith, _BINARY):
        return _binary(data, start, fits)
    text = data.decode(encoding_of(data), "replace")
    if _MODULI.search(text) or re.search(r"^ *vasp\.[0-9]", text[:4000], re.MULTILINE):
        return _outcar(chain([data], iter(lambda: stream.read(_CHUNK), b"")))
    limits.DATA_BYTES.check(len(data), "the file")
    return _text(decode(data), fits)


def _text(text: str, fits: Fits) -> Content:
    if not text.strip():
        raise InputError("it is empty")
    if text.count("\0") > 8:
        raise InputError("it is not text, nor a .npy, .npz, .mat or .xlsx file")
    if text.lstrip()[0] in "[{":
        try:
            found = list(_json(json.loads(text), "", 0))
        except (json.JSONDecodeError, RecursionError) as error:
            if re.match(r'\s*\{\s*"', text):
                raise InputError(f"it is not valid JSON: {error}") from None
        except ValueError as error:
            raise InputError(str(error).split(";")[0]) from None
        else:
            if found or text.lstrip()[0] == "{":
                return Content(found, text)
    return _table(text, fits)


def _table(text: str, fits: Fits) -> Content:
    limits.DATA_CELLS.check(len(re.findall(r"[^\s,;]+", text)) + text.count("\n"), "the file")
    lines = split_lines(text)
    labelled = find_labelled(lines)
    matrices, doubts = find_matrices(lines, fits)
    return Content(labelled + matrices, text, doubts)


def _outcar(chunks: Iterable[bytes]) -> Content:
    """The last block of total moduli. Only two chunks of the file are in memory at a time."""
    blocks: dict[str, str] = {}
    count, tail, decoder = 0, "", None
    for chunk in chunks:
        decoder = decoder or codecs.getincrementaldecoder(encoding_of(chunk))("replace")
        text = tail + decoder.decode(chunk)
        for match in _MODULI.finditer(text):
            blocks[match[1]] = text[match.end() : match.end() + 4000]
            count += match[1] == "TOTAL" and match.end() > len(tail)
        tail = text[-5000:]
    if not blocks:
        raise InputError(
            "this OUTCAR has no elastic moduli; VASP writes them with IBRION=6, ISIF=3"
        )
    kind = "TOTAL" if "TOTAL" in blocks else "SYMMETRIZED"
    rows = islice(filter(str.strip, blocks[kind].splitlines()), 8)  # the labels, a rule, six rows
    found, _ = find_matrices(split_lines("\n".join(rows)), lambda shape: shape == (6, 6))
    if not found or not found[0].row_labels:
        raise InputError(f"its block of {kind} ELASTIC MODULI is cut short or damaged")
    notes = ["in kBar", *["with no ionic relaxation: there is no TOTAL block"] * (kind != "TOTAL")]
    where = f"{kind} ELASTIC MODULI" + f", the last of {count}" * (count > 1)
    return Content([replace(found[0], where=where, notes=notes)])


def array_found(value: Any, where: str, name: str = "") -> Found | None:
    """An array of real numbers, or None for anything else."""
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and not any(isinstance(v, str | None) for v in array.flat):
            array = array.astype(float)
    except (ValueError, TypeError, OverflowError):
        return None
    if array.dtype.kind not in "iuf":
        return None
    return Found(where, name, array.astype(np.float64))


def _scalar(value: Any) -> float:
    """NaN for what is not one number, which is an error only if the tensor is the one wanted."""
    return float(value) if type(value) in (int, float) and abs(value) < 1e308 else np.nan


def _json(value: Any, key: str, depth: int) -> Iterator[Found]:
    limits.NESTING.check(depth, "the JSON")
    where = f"key {key}" if key else "JSON"
    if isinstance(value, dict):
        numbers = ((k, _scalar(v), where) for k, v in value.items() if name_of(k))
        yield from (found for found in collect(numbers, where) if len(found.entries) > 1)
        for name, item in value.items():
            yield from _json(item, f"{key}.{name}" if key else name, depth + 1)
    elif isinstance(value, list):
        if found := array_found(value, where, key.rpartition(".")[2]):
            yield found
        for number, item in enumerate(value):
            if isinstance(item, dict):
                yield from _json(item, f"{key}[{number}]", depth + 1)


def _arrays(named: Iterable[tuple[str, Any]], kind: str) -> Content:
    found = (array_found(value, f"{kind} {name}".strip(), name) for name, value in named)
    return Content(list(filter(None, found)))


def _npy(stream: io.BytesIO, _: Fits) -> Content:
    return _arrays([("", np.load(stream, allow_pickle=False))], "NumPy array")


def _mat(stream: io.BytesIO, _: Fits) -> Content:
    from scipy.io import loadmat, whosmat

    names = [
        name
        for name, shape, kind in whosmat(stream)
        if re.fullmatch(r"double|single|u?int[0-9]+", kind)
        and prod(shape) <= limits.DATA_CELLS.most
    ]
    variables = loadmat(stream, variable_names=names) if names else {}
    return _arrays(((name, variables[name]) for name in names), "variable")


def _zip(stream: io.BytesIO, fits: Fits) -> Content:
    members = zipfile.ZipFile(stream).infolist()
    limits.DATA_BYTES.check(sum(member.file_size for member in members), "the file, once unpacked,")
    stream.seek(0)
    if all(member.filename.endswith(".npy") for member in members):
        return _arrays(np.load(stream, allow_pickle=False).items(), "array")
    from openpyxl import load_workbook

    found, words, doubts, count = [], "", [], 0
    for sheet in load_workbook(stream, read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        rows = []
        for row in sheet.iter_rows(values_only=True):
            count += len(row) + 1
            limits.DATA_CELLS.check(count, "the workbook")
            rows.append("\t".join(" ".join(str(cell).split()) for cell in row if cell is not None))
        content = _table("\n".join(rows), fits)
        words += f"{sheet.title}\n{content.words}\n"
        doubts += [f"sheet {sheet.title}: {doubt}" for doubt in content.doubts]
        for own in content.found:
            where = f"sheet {sheet.title}, {own.where}"
            found.append(replace(own, where=where, name=own.name or sheet.title))
    return Content(found, words, doubts)


_BINARY: dict[bytes, Callable[[io.BytesIO, Fits], Content]] = {
    b"\x93NUMPY": _npy,
    b"MATLAB 5": _mat,
    b"PK\x03\x04": _zip,
}
_REFUSED = {
    b"MATLAB 7.3": "MATLAB's format 7.3 is not read; save it with the option -v7",
    b"\xd0\xcf\x11\xe0": "the old .xls format is not read; save it as .xlsx or CSV",
    b"\x1f\x8b": "it is compressed; unpack it, or pipe it: zcat FILE | cgha analyze -",
    **{bytes([0x80, v]): "pickles are never read; use numpy.save" for v in range(2, 6)},
}


def _binary(data: bytes, start: bytes, fits: Fits) -> Content:
    limits.DATA_BYTES.check(len(data), "the file")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _BINARY[start](io.BytesIO(data), fits)
    except InputError:
        raise
    except Exception as error:  # these libraries have no one type for a damaged file
        raise InputError(f"it is damaged, or holds more than plain numbers: {error}") from None
