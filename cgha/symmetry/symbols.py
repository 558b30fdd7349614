"""The names of a group: cgha's own, Hermann-Mauguin's and Schoenflies's."""

import re
from functools import cache
from typing import NamedTuple

from cgha.errors import InputError, unknown
from cgha.symmetry.groups import ANY, Group, candidates

_HIGHEST = 24

_POLYHEDRAL = {  # by shape, sign of the main rotation, and inversion
    ("T", 1, False): "T 23 T",
    ("T", 1, True): "T+Z2c m-3 Th",
    ("O", 1, False): "O 432 O",
    ("O", -1, False): "O^- -43m Td",
    ("O", 1, True): "O+Z2c m-3m Oh",
    ("I", 1, False): "I 532 I",
    ("I", 1, True): "I+Z2c m-3-5 Ih",
    ("K", 1, False): "SO(3) infinf K",
    ("K", 1, True): "O(3) infinfm Kh",
}

_OTHER_SPELLINGS = {
    "m": "C1h Z2^- D1",
    "-1": "S2",
    "-3": "C3i",
    "32": "321",
    "3m": "3m1",
    "-3m": "-3m1 -32/m",
    "-6": "3/m",
    "-6m2": "-62m",
    "mm2": "2mm",
    "mmm": "2/m2/m2/m",
    "m-3": "m3",
    "m-3m": "m3m",
    "532": "235",
    "m-3-5": "-5-3m -53m m35",
    "inf2": "inf22",
    "infm": "infmm",
    "inf/mm": "inf/mmm",
}


class Symbols(NamedTuple):
    name: str
    hermann_mauguin: str
    schoenflies: str


def symbols(group: Group) -> Symbols:
    if group.shape:
        return Symbols(*_POLYHEDRAL[group.shape, group.main, group.inversion].split())
    n = str(group.n or "inf")
    fold = f"({n})" if group.n > 9 else n
    even, half = group.n % 2 == 0 and group.n != ANY, group.n // 2
    name = ("O(2)" if group.side else "SO(2)") if group.n == ANY else "ZD"[abs(group.side)] + n
    name = {"Z1": "1", "D1": "Z2pi"}.get(name, name)
    if group.main < 0 and group.side:
        forms = ("2m", "d") if half % 2 == 0 else ("m2", "h")
        return Symbols(f"{name}^h", f"-{fold}{forms[0]}", f"D{half}{forms[1]}")
    if group.main < 0:
        if group.n == 2:
            return Symbols("Z2pi", "m", "Cs")
        return Symbols(f"{name}^-", f"-{fold}", f"S{n}" if half % 2 == 0 else f"C{half}h")
    if group.inversion:
        name = f"{name}+Z2c".removeprefix("1+")
        if group.n % 2:
            cyclic = "Ci" if group.n == 1 else f"S{2 * group.n}"
            return Symbols(name, f"-{fold}" + "m" * group.side, f"D{n}d" if group.side else cyclic)
        symbol = f"{fold}/m" + "m" * group.side * (1 + even)
        return Symbols(
            name, symbol.replace("2/mmm", "mmm") if n == "2" else symbol, f"{'CD'[group.side]}{n}h"
        )
    if not group.side:
        return Symbols(name, fold, f"C{n}")
    if group.dim == 3 and group.side > 0:
        return Symbols(name, fold + "2" * (1 + even), f"D{n}")
    if group.dim == 3:
        name += "^-" if group.n == ANY else "^v"
    symbol = fold + "m" * (1 + even)
    special = {"1m": "m", "2mm": "mm2" if group.dim == 3 else "2mm"}
    return Symbols(name, special.get(symbol, symbol), "Cs" if group.n == 1 else f"C{n}v")


def axes(group: Group) -> str:
    """The frame in which the group stands."""
    if group.dim == 2:
        return "a mirror line along x1" if group.side else "any axes"
    if group.shape in ("T", "O"):
        return "IEEE axes: x1, x2 and x3 along the edges of the cube"
    if group.shape == "I":
        return "a 5-fold axis along x3, another along (0, 2, 1), a 2-fold axis along x1"
    if group.shape or group.n == 1:
        return "any axes"
    found = []
    for axis, order, sign in group.generators[: 1 + abs(group.side)]:
        along = f"x{axis.index(1) + 1}"
        kind = f"{order}-fold {'inversion ' * (sign < 0)}axis" if order else "axis of revolution"
        found.append(
            f"mirror normal to {along}" if (order, sign) == (2, -1) else f"{kind} along {along}"
        )
    return "IEEE axes: " + ", ".join(found)


def _key(name: str) -> str:
    text = re.sub(r"[\s_\[\]]", "", name).replace("∞", "inf").replace("−", "-").replace("π", "pi")
    text = re.sub(r"(\d)[\u0304\u0305]", r"-\1", text)  # an overbar
    return re.sub(r"^(S?O)\((\d)\)", r"\1\2", text)


@cache
def _by_name(dim: int) -> dict[str, Group]:
    table: dict[str, Group] = {}
    for group in candidates(dim, _HIGHEST):
        names = symbols(group)
        table |= dict.fromkeys(map(_key, names), group)
        others = _OTHER_SPELLINGS.get(names.hermann_mauguin, "") if dim == 3 else ""
        for other in others.split():
            table.setdefault(other, group)
    return table | ({"mm2": Group(2, 2, side=1), "D1": Group(2, side=1)} if dim == 2 else {})


def parse_group(name: str, dim: int) -> Group:
    if not isinstance(name, str):
        raise InputError(f"the group must be given by its name, not as {type(name).__name__}")
    if _key(name) in _by_name(dim):
        return _by_name(dim)[_key(name)]
    common = [g for g in candidates(dim, 6) if g.n in (ANY, 1, 2, 3, 4, 6) or dim == 2]
    listed = [symbols(g).name if dim == 2 else symbols(g).hermann_mauguin for g in common]
    others = "cgha's names (D4, O(2))" if dim == 3 else "Hermann-Mauguin symbols (4mm)"
    rest = f"their Schoenflies symbols (C4v), {others}, and axes up to order {_HIGHEST}"
    raise unknown(f"group of O({dim})", name, [*listed, rest])
