"""Reading and writing files: one way to decode, one way to write, and errors that say why."""

import codecs
import os
import re
import stat
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from cgha import limits
from cgha.errors import InputError, unknown
from cgha.version import FORMAT

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def derivations() -> Path:
    """The folder of the catalogue: inside an installed package, beside it in a checkout."""
    package = Path(__file__).parent
    inside = package / "derivations"
    return inside if inside.is_dir() else package.parent / "derivations"


def encoding_of(start: bytes) -> str:
    """The Unicode encoding that the first bytes of a file show."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    head = start[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def decode(data: bytes) -> str:
    """Text with plain line ends. What is not Unicode is taken as Windows-1252."""
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def reading(path: PathLike) -> Iterator[BinaryIO]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    try:
        stream = open(path, "rb")  # noqa: SIM115
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {_reason(error)}") from None
    with stream:
        yield stream


def read_bytes(path: PathLike, limit: limits.Limit) -> bytes:
    with reading(path) as stream:
        limit.check(os.fstat(stream.fileno()).st_size, str(path))
        data = stream.read(limit.most + 1)
    limit.check(len(data), str(path))
    return data


def check_format(version: object, path: PathLike) -> None:
    if type(version) is not int or not 1 <= version <= FORMAT:
        raise InputError(f"{path} has format {version!r}; this cgha reads format {FORMAT}")


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def write_atomically(path: PathLike, chunks: Iterable[bytes]) -> None:
    """Write all the chunks, or leave the file as it was."""

    def write(file: Path) -> None:
        with file.open("wb") as stream:
            stream.writelines(chunks)

    try:
        target = Path(path)
        mode = target.stat().st_mode if target.exists() else None
        if mode is not None and not stat.S_ISREG(mode):  # a pipe or a device is not replaced
            write(target)
            return
        if mode is not None and not os.access(target, os.W_OK):
            raise PermissionError("permission denied")
        target = target.resolve()
        draft = target.with_name(f".cgha-{os.urandom(6).hex()}")
        try:
            write(draft)
            if mode is not None:
                draft.chmod(stat.S_IMODE(mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {path}: {_reason(error)}") from None


class Table:
    """A TOML table that checks its keys and the types of their values."""

    _KINDS: Mapping[type, str] = {
        str: "text in quotes",
        int: "a whole number",
        list: "a list",
        dict: "a table",
    }

    def __init__(self, values: Any, where: str, keys: str) -> None:
        self.where = where
        if not isinstance(values, dict):
            raise self.error("expected a table")
        self.values: dict[str, Any] = values
        for key in values:
            if key not in keys.split():
                raise self.error(str(unknown("key", key, keys.split())))

    @classmethod
    def read(cls, path: PathLike, keys: str) -> "Table":
        """A file in one of cgha's formats. Without a `format` key, it is of format 1."""
        text = decode(read_bytes(path, limits.TOML_BYTES))
        try:
            values = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            hint = (
                "; put LaTeX in 'single quotes'" if re.search(r"\\|escape|hex", str(error)) else ""
            )
            raise InputError(f"{path} is not valid TOML: {error}{hint}") from None
        check_format(values.pop("format", 1), path)
        return cls(values, str(path), keys)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}")

    @contextmanager
    def context(self) -> Iterator[None]:
        """Say that the errors of a block come from this table."""
        try:
            yield
        except InputError as error:
            raise (error if str(error).startswith(self.where) else self.error(str(error))) from None

    def get(self, key: str, kind: type, default: Any = None) -> Any:
        """The value of a key, which is required unless there is a default."""
        if key not in self.values:
            if default is None:
                raise self.error(f"the key '{key}' is missing")
            return default
        value = self.values[key]
        if type(value) is not kind:
            raise self.error(f"'{key}' must be {self._KINDS[kind]}")
        if isinstance(value, str):
            limits.TEXT.check(len(value), f"{self.where}: '{key}'")
        return value

    def texts(self, key: str) -> list[str]:
        """A list of texts, of which a single one may stand without brackets."""
        value = self.values.get(key, [])
        items = value if isinstance(value, list) else [value]
        if not all(isinstance(item, str) for item in items):
            raise self.error(f"'{key}' must be text in quotes, or a list of them")
        return items

    def tables(self, key: str, keys: str) -> list["Table"]:
        items = enumerate(self.get(key, list, []), 1)
        return [Table(item, f"{self.where}, {key} {number}", keys) for number, item in items]
