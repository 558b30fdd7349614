"""One spelling for each name, however it was typed: `\\alpha^{0, 0}`, `α^{0,0}`, `alpha^{0,0}`."""

import re

from cgha.errors import InputError

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
GREEK = dict(zip(f"{_LOWER} {_UPPER}".split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True))
_SPELLED = {sign: name for name, sign in GREEK.items()} | {"ϵ": "epsilon", "ϕ": "phi"}
_DECLARED = re.compile(r"(\\?[A-Za-z][A-Za-z0-9]*|[α-ωΑ-Ωϵϕ])(\^\{.+\}|\^\w+)?")
_KEYWORDS = ("tr", "sym", "harm", "otimes", "star", "in")


def is_letter(sign: str) -> bool:
    return (sign.isascii() and sign.isalpha()) or sign in GREEK.values()


def base_name(token: str) -> str:
    name = _SPELLED.get(token, token.lstrip("\\"))
    upright = token.startswith("\\up") and name != "upsilon"
    return name[2:] if upright else name


def script(token: str) -> str:
    """The content of a subscript or a superscript, without LaTeX's decoration."""
    text = re.sub(r"^(\^|_|\*\*)\s*", "", token)
    if text.startswith("{"):
        text = text[1:-1]
    text = re.sub(r"\\(mathrm|mathsf|text)\{([^{}]*)\}", r"\2", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda m: GREEK.get(m[1], m[1]), text)
    return re.sub(r"\\[,;:! ]|[\\\s]", "", text)


def labelled(base: str, label: str) -> str:
    return f"{base}^{{{label}}}" if label else base


def split_name(name: str) -> tuple[str, str]:
    """The inverse of `labelled`."""
    base, _, label = name.partition("^")
    return base, label[1:-1]


def declared_name(text: str) -> str:
    """The name that a declaration introduces."""
    match = _DECLARED.fullmatch(text.strip())
    base, label = (base_name(match[1]), script(match[2] or "")) if match else ("", "")
    written = base.isascii() and all(is_letter(c) or c in "0123456789,'(){}+-*" for c in label)
    if not base or base in _KEYWORDS or not written:
        raise InputError(
            f"{text[:40]!r} cannot be a name: use letters and digits, such as h or T2, "
            "and a label in braces if you need one, such as h^{3,1s}"
        )
    return labelled(base, label)
