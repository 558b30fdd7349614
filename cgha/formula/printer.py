"""The printed forms of a tree. Both parse back to the tree that they print."""

from fractions import Fraction
from typing import Any

from cgha.formula import tree
from cgha.formula.names import GREEK, split_name
from cgha.formula.tree import Equation, Node
from cgha.tensors.space import LETTERS

_SUM, _PRODUCT, _CHAIN, _SCRIPTED, _ATOM = range(5)
_BINDING = {
    tree.Sum: _SUM,
    tree.Scaled: _PRODUCT,
    tree.Product: _PRODUCT,
    tree.Quotient: _PRODUCT,
    tree.Dot: _CHAIN,
    tree.Act: _CHAIN,
    tree.Name: _ATOM,
}
_GREEK_IN_LATEX = {ord(sign): f"\\{name} " for name, sign in GREEK.items()}


class PlainPrinter:
    """ASCII, as one would type it. A node of unknown type is an error."""

    brackets = ("(", ")")
    plus, minus, star = " + ", " - ", " star "

    def __call__(self, formula: Node | Equation) -> str:
        if isinstance(formula, Equation):
            return " = ".join(map(self, formula.sides))
        text: str = getattr(self, f"_{type(formula).__name__.lower()}")(formula)
        return text

    def number(self, value: Fraction) -> str:
        return str(value)

    def tensor(self, base: str, label: str, order: int) -> str:
        return f"{base}^{{{label}}}" if label else base

    def lowered(self, text: str) -> str:
        return f"_{text}" if text.isalnum() else f"_{{{text}}}"

    def dot(self, pairs: int) -> str:
        return {0: "otimes", 1: ".", 2: ":", 3: ":.", 4: "::"}.get(pairs, f".{pairs}.")

    def function(self, name: str) -> str:
        return name

    def _operand(self, node: Node, binding: int) -> str:
        own = _BINDING.get(type(node), _SCRIPTED)
        if isinstance(node, tree.Number):
            own = _SUM
        return self(node) if own >= binding else self(node).join(self.brackets)

    def _number(self, node: tree.Number) -> str:
        return "-" * (node.value < 0) + self.number(abs(node.value))

    def _name(self, node: tree.Name) -> str:
        return self.tensor(*split_name(node.text), node.order)

    def _epsilon(self, node: tree.Epsilon) -> str:
        return self.tensor("epsilon", "", node.order)

    def _isotropic(self, node: tree.Isotropic) -> str:
        return f"i{node.rank}" + f"_{node.number}" * (node.rank > 2)

    def _indexed(self, node: tree.Indexed) -> str:
        names: dict[Node, str] = {tree.DELTA: "delta", tree.Epsilon(node.base.order): "epsilon"}
        if isinstance(node.base, tree.Name):
            base = self.tensor(*split_name(node.base.text), 0)
        elif node.base in names:
            base = self.tensor(names[node.base], "", 0)
        elif isinstance(node.base, tree.Project | tree.Trace):
            base = self(node.base)
        else:
            base = self._operand(node.base, _ATOM)
        return base + self.lowered(node.indices)

    def _sum(self, node: tree.Sum) -> str:
        pieces = [self(node.terms[0])]
        for term in node.terms[1:]:
            text = self(term)
            pieces += [self.minus, text[1:]] if text[0] == "-" else [self.plus, text]
        return "".join(pieces)

    def _scaled(self, node: tree.Scaled) -> str:
        size = "" if abs(node.factor) == 1 else self.number(abs(node.factor)) + " "
        binding = _CHAIN if isinstance(node.operand, tree.Quotient) else _PRODUCT
        return "-" * (node.factor < 0) + size + self._operand(node.operand, binding)

    def _product(self, node: tree.Product) -> str:
        *first, last = node.factors
        return " ".join(
            [*(self._operand(f, _SCRIPTED) for f in first), self._operand(last, _CHAIN)]
        )

    def _quotient(self, node: tree.Quotient) -> str:
        numerator = self._operand(node.numerator, _CHAIN)
        return f"{numerator} / {self._operand(node.denominator, _SCRIPTED)}"

    def _dot(self, node: tree.Dot) -> str:
        # Chains read from the left. Brackets show it wherever a reader could doubt.
        mixed = isinstance(node.left, tree.Dot) and (
            (node.left.pairs == 0) != (node.pairs == 0)
            or node.left.right.order < node.left.pairs + node.pairs
        )
        left = self._operand(node.left, _SCRIPTED if mixed else _CHAIN)
        return f"{left} {self.dot(node.pairs)} {self._operand(node.right, _SCRIPTED)}"

    def _act(self, node: tree.Act) -> str:
        return self.star.join(self._operand(n, _SCRIPTED) for n in (node.matrix, node.operand))

    def _call(self, name: str, option: str, operand: Node) -> str:
        head = self.function(name) + (self.lowered(option) if option else "")
        return head + self(operand).join(self.brackets)

    def _trace(self, node: tree.Trace) -> str:
        places = f"{node.first}{',' * (node.second > 9)}{node.second}"
        return self._call("tr", places * (node.operand.order > 2), node.operand)

    def _project(self, node: tree.Project) -> str:
        first, *others = node.space.groups
        if others or first.kind == "antisymmetric":
            return self._call("sym", node.space.write(node.letters or LETTERS), node.operand)
        return self._call("harm" if first.kind == "harmonic" else "sym", node.letters, node.operand)

    def _raised(self, base: Node, text: Any) -> str:
        plain = isinstance(base, tree.Name) and "^" not in base.text
        return f"{self(base) if plain else self(base).join(self.brackets)}^{{{text}}}"

    def _transpose(self, node: tree.Transpose) -> str:
        return self._raised(node.operand, f"T_{{{node.leading},{node.order - node.leading}}}")

    def _power(self, node: tree.Power) -> str:
        return self._raised(node.base, node.exponent)


class LatexPrinter(PlainPrinter):
    """LaTeX, through the macros of `emit/templates/macros.tex.j2`.

    Brackets are not stretched, so that TeX can break a line inside them.
    """

    brackets = (r"\bigl(", r"\bigr)")
    star = r" \star "

    def number(self, value: Fraction) -> str:
        if value.denominator == 1:
            return str(value)
        return rf"\frac{{{value.numerator}}}{{{value.denominator}}}"

    def tensor(self, base: str, label: str, order: int) -> str:
        if base in GREEK:
            base = "\\" + base
        elif len(base) > 1:
            base = rf"\mathit{{{base}}}"
        label = label.replace("{", r"\{").replace("}", r"\}").translate(_GREEK_IN_LATEX)
        return super().tensor(self.face(base, order) if order else base, label, order)

    def face(self, letter: str, order: int) -> str:
        return rf"\cghaTensor{{{order}}}{{{letter}}}"

    def lowered(self, text: str) -> str:
        return f"_{{{text.translate(_GREEK_IN_LATEX)}}}"

    def dot(self, pairs: int) -> str:
        return rf"\cghaDot{{{pairs}}}" if pairs else r"\otimes"

    def function(self, name: str) -> str:
        return rf"\cghaOp{{{name}}}"

    def _isotropic(self, node: tree.Isotropic) -> str:
        number = self.lowered(str(node.number)) * (node.rank > 2)
        return self.tensor("i", f"({node.rank})", node.rank) + number

    def _quotient(self, node: tree.Quotient) -> str:
        return rf"\frac{{{self(node.numerator)}}}{{{self(node.denominator)}}}"


class PortableLatexPrinter(LatexPrinter):
    """LaTeX that needs no macro, for notebooks."""

    def face(self, letter: str, order: int) -> str:
        return rf"\boldsymbol{{{letter}}}" if letter[0] == "\\" else rf"\mathbf{{{letter}}}"

    def dot(self, pairs: int) -> str:
        signs = {0: r"\otimes", 1: r"\cdot", 2: ":", 3: r"\,\vdots\,", 4: "::"}
        return signs.get(pairs, rf"\overset{{({pairs})}}{{\cdot}}")

    def function(self, name: str) -> str:
        return rf"\operatorname{{{name}}}"


plain = PlainPrinter()
latex = LatexPrinter()
portable_latex = PortableLatexPrinter()
