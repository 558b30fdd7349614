"""Where the classes stand in the picture of their lattice, and that picture as SVG."""

from collections.abc import Sequence
from html import escape
from itertools import product

from cgha.emit.document import Diagram, Math

_Point = tuple[int, int]


def arrange(labels: Sequence[Math], arrows: Sequence[tuple[int, int]]) -> Diagram:
    """Arrows run left to right. Rows are swapped while that clears labels and crossings."""
    columns = [0] * len(labels)
    for start, end in sorted(arrows):  # every class is listed before those above it
        columns[end] = max(columns[end], columns[start] + 1)
    tallest = max(map(columns.count, columns))
    places = [
        (c, 2 * columns[:n].count(c) + tallest - columns.count(c)) for n, c in enumerate(columns)
    ]

    def cost(moved: set[int]) -> float:
        total = 0.0
        for start, end in arrows:
            a, b, own = places[start], places[end], not moved.isdisjoint((start, end))
            others = (n for n in (range(len(places)) if own else moved) if n not in (start, end))
            total += 30 * sum(_touches(a, b, places[n]) for n in others)
            if own:
                total += 0.05 * (a[1] - b[1]) ** 2 / (b[0] - a[0])
                total += sum(
                    (1 if moved.isdisjoint(other) else 0.5)
                    * _cross(a, b, *(places[n] for n in other))
                    for other in arrows
                )
        return total

    improved = True
    while improved:
        improved = False
        for node, row in product(range(len(places)), range(2 * tallest - 1)):
            old, new = places[node], (columns[node], row)
            moved = {node, *(n for n, place in enumerate(places) if place == new)}
            before, kept = cost(moved), list(places)
            for n in moved:
                places[n] = new if n == node else old
            if cost(moved) < before - 1e-9:
                improved = True
            else:
                places[:] = kept
    return Diagram([(label, *place) for label, place in zip(labels, places, strict=True)], arrows)


def _touches(a: _Point, b: _Point, label: _Point) -> bool:
    slope = (b[1] - a[1]) / (b[0] - a[0])
    near = abs(a[1] + slope * (label[0] - a[0]) - label[1]) < 0.45 + 0.2 * abs(slope)
    return a[0] < label[0] < b[0] and near


def _cross(a: _Point, b: _Point, c: _Point, d: _Point) -> bool:
    def side(p: _Point, q: _Point, r: _Point) -> int:
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])

    return side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0


def svg(diagram: Diagram) -> str:
    top = max(row for _, _, row in diagram.nodes)
    points = [complex(50 + 120 * column, 20 + 32 * (top - row)) for _, column, row in diagram.nodes]
    width, height = max(p.real for p in points) + 50, max(p.imag for p in points) + 20
    shapes = []
    for start, end in diagram.arrows:
        step = (points[end] - points[start]) / abs(points[end] - points[start])
        a, b = points[start] + 26 * step, points[end] - 26 * step
        head = " ".join(
            f"{p.real:.0f},{p.imag:.0f}" for p in (b, b - (8 + 3j) * step, b - (8 - 3j) * step)
        )
        shapes.append(
            f'<path d="M{a.real:.0f},{a.imag:.0f} L{b.real:.0f},{b.imag:.0f}" stroke="black"/>'
        )
        shapes.append(f'<polygon points="{head}"/>')
    for (label, _, _), p in zip(diagram.nodes, points, strict=True):
        shapes.append(f'<text x="{p.real:.0f}" y="{p.imag + 5:.0f}">[{escape(label.plain)}]</text>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        'font-family="serif" font-size="15" text-anchor="middle">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(shapes)}</svg>'
    )
