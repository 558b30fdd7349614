"""From text to a checked tree. Every error points at its place in the text."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from math import prod
from pathlib import Path
from typing import Any, TypeVar

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from cgha import limits
from cgha.errors import InputError, error_at
from cgha.formula import tree
from cgha.formula.names import base_name, declared_name, is_letter, labelled, script
from cgha.formula.tree import Equation, Node, ShapeError
from cgha.tensors.notation import parse_indexed_space, parse_space
from cgha.tensors.space import IndexGroup, Space

_T = TypeVar("_T")
_Syntax = Tree[Token]
_PAIRS = {".": 1, "·": 1, r"\cdot": 1, ":": 2, ":.": 3, "⋮": 3, r"\vdots": 3, "::": 4}
_EPSILON = ("epsilon", "varepsilon", "eps")


def parse_statement(text: str, orders: Mapping[str, int], dim: int) -> Equation:
    """`LHS = RHS`, or `X in SPACE`. `orders` gives the order of every declared name."""
    return _Builder(text, orders, dim).statement(_syntax(text, "statement"))


def parse_expression(text: str, orders: Mapping[str, int], dim: int) -> Node:
    return _Builder(text, orders, dim).build(_syntax(text, "expression").children[0])


def parse_definition(text: str, orders: Mapping[str, int], dim: int) -> tuple[str, str, Node]:
    """`name = X` or `name_ij = X_ij`: the name, its index letters, and the right-hand side."""
    syntax = _syntax(text, "statement")
    head: Any = syntax.children[0]
    name, *scripts = head.children if head.data == "scripted" else [head]
    if len(syntax.children) != 3 or name.data != "name":
        raise error_at(text, 0, "a definition is one name, '=', and its value")
    builder = _Builder(text, orders, dim)
    value = builder.build(syntax.children[2])
    letters = "".join(script(s) for s in scripts if s.type == "SUB")
    if sorted(letters) != sorted(value.free):
        raise builder.error(head, f"unbalanced free indices: the value {value.describe()}")
    label = "".join(s for s in scripts if s.type == "SUP")
    return declared_name(name.children[0] + label), letters, value


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    starts = ["statement", "expression"]
    return Lark(grammar, start=starts, parser="lalr", lexer="basic", propagate_positions=True)


@lru_cache(maxsize=1024)
def _syntax(text: str, start: str) -> _Syntax:
    limits.TEXT.check(len(text), "the formula")
    try:
        syntax = _parser().parse(text, start=start)
    except UnexpectedCharacters as error:
        raise error_at(text, error.pos_in_stream or 0, f"unexpected {error.char!r}") from None
    except UnexpectedToken as error:
        if error.token.type != "$END":
            where = error.token.start_pos or 0
            raise error_at(text, where, f"unexpected {str(error.token)[:20]!r}") from None
        missing = "'=' and a right-hand side" if "=" not in text else "a term or a closing bracket"
        hint = f": it lacks {missing}" if start == "statement" else ""
        raise error_at(text, len(text.rstrip()), f"the formula ends too early{hint}") from None
    level, depth = [syntax], 0
    while level:  # a chain or a row of scripts nests once per item, though it is written flat
        nesting = [
            len(t.children) // 2 for t in level if t.data in ("chain", "scripted", "product")
        ]
        depth += max([1, *nesting])
        limits.NESTING.check(depth, "the formula")
        level = [child for t in level for child in t.children if isinstance(child, Tree)]
    return syntax


class _Builder:
    """One method per rule of the grammar."""

    def __init__(self, text: str, orders: Mapping[str, int], dim: int) -> None:
        self.text, self.orders, self.dim = text, orders, dim

    def error(self, where: Any, message: str, index: str = "") -> InputError:
        span = where if isinstance(where, Token) else where.meta
        position = span.start_pos or 0
        if index:  # point at the last use of the index
            tokens = [where] if isinstance(where, Token) else where.scan_values(lambda _: True)
            for token in tokens:
                if token.type == "SUB" and index in token:
                    position = (token.start_pos or 0) + token.rindex(index)
        return error_at(self.text, position, message)

    def at(self, where: Any, make: Callable[..., _T], *arguments: Any) -> _T:
        try:
            return make(*arguments)
        except ShapeError as error:
            raise self.error(where, str(error), error.index) from None
        except InputError as error:
            raise self.error(where, str(error).split("\n")[0]) from None

    def build(self, syntax: Any) -> Node:
        node: Node = getattr(self, f"_{syntax.data}")(*syntax.children)
        number = tree.coefficient(node)[0]
        bits = max(abs(number.numerator), number.denominator).bit_length()
        self.at(syntax, limits.DIGITS.check, bits * 3 // 10, "the number")
        return node

    def statement(self, syntax: _Syntax) -> Equation:
        sides = [self.build(side) for side in syntax.children[::2]]
        if syntax.data == "membership":
            token: Any = syntax.children[1]
            written = re.sub(r"^(\\?in|∈)|\\mathbb|[{}]", "", token)
            space = self.at(token, parse_space, written)
            return tree.equation(sides[0], self.at(token, tree.Project, sides[0], space))
        for count in range(2, len(sides) + 1):
            self.at(syntax.children[2 * count - 2], Equation, tuple(sides[:count]))
        return Equation(tuple(sides))

    def _sum(self, *items: Any) -> Node:
        terms: list[Node] = []
        sign = 1
        for item in items:
            if isinstance(item, Token):
                sign = 1 if item.type == "PLUS" else -1
                continue
            term = tree.scale(sign, self.build(item))
            if term != tree.ZERO:
                terms.append(term)
                self.at(item, tree.check_alike, terms[0], term, "term")
        return tree.add(terms)

    def _product(self, *items: Any) -> Node:
        factors: list[Node] = []
        result: Node = tree.ONE
        for before, item in zip((None, *items), items, strict=False):
            if isinstance(item, Token):
                continue
            factor = self.build(item)
            if isinstance(before, Token) and before.type == "OVER":
                factors = [self._divide(result, factor, item)]
            elif isinstance(before, Tree) and item.data == "number":
                raise self.error(
                    item, "a number after a factor: write * before it, or ^ for a power"
                )
            else:
                factors.append(factor)
            result = self.at(item, tree.multiply, *factors)
        return result

    def _divide(self, numerator: Node, denominator: Node, where: Any) -> Node:
        if denominator == tree.ZERO:
            raise self.error(where, "division by zero")
        if isinstance(denominator, tree.Number):
            return tree.scale(1 / denominator.value, numerator)
        return self.at(where, tree.Quotient, numerator, denominator)

    def _fraction(self, _: Token, numerator: Any, denominator: Any) -> Node:
        return self._divide(self.build(numerator), self.build(denominator), denominator)

    def _short_fraction(self, token: Token) -> Node:
        numerator, denominator = (tree.Number(Fraction(c)) for c in token if c.isdigit())
        return self._divide(numerator, denominator, token)

    def _chain(self, first: Any, *rest: Any) -> Node:
        left = self.build(first)
        for operator, item in zip(rest[::2], rest[1::2], strict=True):
            right = self.build(item)
            if operator.type == "STAR":
                left = self.at(operator, tree.Act, left, right)
                continue
            pairs = _PAIRS.get(operator, int(re.sub("[^0-9]", "", operator) or 0))
            if operator in ("·", r"\cdot") and 0 in (left.order, right.order):
                left = self.at(item, tree.multiply, left, right)
            elif pairs == 0 and (left.free or right.free):
                raise self.error(operator, "a tensor product takes tensors without indices")
            else:
                left = self.at(operator, tree.dot, left, right, pairs)
        return left

    def _number(self, token: Token) -> Node:
        self.at(token, limits.DIGITS.check, len(token), "the number")
        return tree.Number(Fraction(str(token)))

    def _name(self, token: Token) -> Node:
        name = base_name(token)
        if name not in self.orders and name in _EPSILON:
            name = "epsilon"
        if name in self.orders:
            return tree.Name(name, self.orders[name])
        if name == "epsilon":
            return tree.Epsilon(self.dim)
        if name in ("delta", "i2"):
            return tree.DELTA
        raise self._undeclared(token, name)

    def _undeclared(self, token: Token, name: str) -> InputError:
        hint = f'declare it, as with --let {name}="(ij)"'
        if len(name) > 1 and all(c in self.orders for c in name):
            hint = "put spaces between factors"
        return self.error(token, f"{name} is not declared: {hint}")

    def _scripted(self, base: Any, *scripts: Token) -> Node:
        rest = list(scripts)
        while base.data == "scripted" and base.meta.end_pos == base.children[-1].end_pos == (
            rest[0].start_pos
        ):
            base, *inner = base.children
            rest = inner + rest
        node = self._labelled(base.children[0], rest) if base.data == "name" else self.build(base)
        for token in rest:
            apply = self._subscript if token.type == "SUB" else self._superscript
            node = self.at(token, apply, node, script(token))
        return node

    def _labelled(self, token: Token, scripts: list[Token]) -> Node:
        """A name, which takes out of `scripts` those that are part of it."""
        base = base_name(token)
        raised = next((s for s in scripts[:2] if s.type == "SUP"), None)
        label = script(raised) if raised else ""
        name = labelled(base, label)
        if raised and name in self.orders:
            scripts.remove(raised)
            return tree.Name(name, self.orders[name])
        isotropic = re.fullmatch(
            r"i([0-9]{1,2})|i\^\{\(([0-9]{1,2})\)\}", name if base == "i" else base
        )
        if isotropic and base not in self.orders:
            if raised and base == "i":
                scripts.remove(raised)
            return self._isotropic(token, int(isotropic[1] or isotropic[2]), scripts)
        if raised and not re.fullmatch(r"[0-9]+|T|top|T_\{.*\}|-.*", label):
            raise self._undeclared(token, name)
        return self._name(token)

    def _isotropic(self, token: Token, order: int, scripts: list[Token]) -> Node:
        if order == 2:
            return tree.DELTA
        number = script(scripts.pop(0)) if scripts and scripts[0].type == "SUB" else ""
        self.at(token, limits.ISOTROPIC.check, order, f"i{order}")
        if order % 2 or not order:
            raise self.error(token, "an isotropic tensor has an even order, from 2")
        count = prod(range(1, order, 2))
        if not re.fullmatch("[0-9]{1,5}", number) or not 1 <= int(number) <= count:
            raise self.error(token, f"i{order} needs a number from 1 to {count}, as in i{order}_1")
        return tree.Isotropic(order, int(number))

    def _subscript(self, node: Node, indices: str) -> Node:
        for index in indices:
            if not is_letter(index) and index not in "123"[: self.dim]:
                raise ShapeError(f"an index is a letter, or a digit from 1 to {self.dim}", index)
        return tree.entry(node, indices)

    def _superscript(self, node: Node, text: str) -> Node:
        if re.fullmatch("[0-9]{1,9}", text):
            limits.EXPONENT.check(int(text), "the power")
            return tree.Power(node, int(text))
        if text in ("T", "top") and node.order and node.order % 2 == 0:
            return tree.Transpose(node, node.order // 2)
        split = re.fullmatch(r"T_\{([0-9]{1,2}),([0-9]{1,2})\}", text)
        if split and int(split[1]) + int(split[2]) == node.order:
            return tree.Transpose(node, int(split[1]))
        if split or text in ("T", "top"):
            raise ShapeError(f"this {node.describe()}: write ^{{T_{{a,b}}}}, with a + b its order")
        raise ShapeError("a superscript is a whole power, T, T_{a,b}, or part of a declared name")

    def _call(self, token: Token, *rest: Any) -> Node:
        option = script(rest[0]) if len(rest) > 1 else ""
        apply = self._trace if re.search(r"tr\}?$", token) else self._project
        return self.at(token, apply, self.build(rest[-1]), option, "harm" in token)

    def _trace(self, operand: Node, option: str, _: bool) -> Node:
        if not option and operand.order > 2:
            raise ShapeError("say which indices the trace joins, as in tr_12")
        places = re.fullmatch(r"([0-9])([0-9])|([0-9]{1,2}),([0-9]{1,2})", option or "12")
        if not places:
            raise ShapeError("a trace joins two places, as in tr_14 or tr_{1,10}")
        return tree.Trace(operand, *sorted(int(place) for place in places.groups() if place))

    def _project(self, operand: Node, option: str, harmonic: bool) -> Node:
        if option and not option.isalpha():
            space, letters = parse_indexed_space(option)
            if harmonic or space != space.permutations():
                raise ShapeError(
                    "write harm_{ijk} with letters alone, or sym_{(ij)k} with brackets"
                )
            return tree.Project(operand, space, letters if operand.free else "")
        letters = option or operand.free
        size = len(letters) or operand.order
        if size < 2:
            return operand
        group = IndexGroup("harmonic" if harmonic else "symmetric", size)
        return tree.Project(operand, Space.of(group), letters if operand.free else "")
