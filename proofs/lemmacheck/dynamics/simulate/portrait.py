"""The curves of a phase portrait in the first two variables, thinned for drawing."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from lemmacheck.claims.figures import Curve, Point
from lemmacheck.dynamics.simulate.chart import Array, Chart

Window = tuple[float, float, float, float]
_Node = tuple[int, int]
_Edge = tuple[_Node, _Node]

_GRID = 48
_NULLCLINE_POINTS = 40
# A curve is drawn to within this fraction of the window, if it has points enough.
_ACCURACY = 1.5e-3


def in_plane(points: Sequence[Point]) -> Array:
    """The first two coordinates; a single variable is drawn on the horizontal axis."""
    return np.pad(np.array(points, dtype=float), ((0, 0), (0, 1)))[:, :2]


def frame(chart: Chart, points: Sequence[Point]) -> Window:
    """A window with a margin round the points, which begins at each invariant axis."""
    bounds = []
    for i, values in enumerate(in_plane(points).T):
        low, high = 0.0 if i in chart.logged else float(values.min()), float(values.max())
        margin = 0.08 * (high - low if high - low > 1e-6 * abs(high) else abs(high) or 1.0)
        digits = 2 - math.floor(math.log10(margin * 10))
        on_axis = i in chart.logged or (i < len(chart.indices) and 0 <= low < margin)
        bounds += [0.0 if on_axis else round(low - margin, digits), round(high + margin, digits)]
    return bounds[0], bounds[1], bounds[2], bounds[3]


def _scaled(points: Array, window: Window) -> Array:
    low, high = np.array(window[::2]), np.array(window[1::2])
    return np.asarray((points - low) / (high - low))


def _rounded(point: Sequence[float], window: Window) -> Point:
    digits = [4 - math.ceil(math.log10(high - low)) for low, high in (window[:2], window[2:])]
    return tuple(round(float(x), places) + 0.0 for x, places in zip(point, digits, strict=True))


def until_it_leaves(points: Array, window: Window) -> Array:
    """A curve that starts in the window, up to where it first crosses the frame."""
    inside = np.all(abs(_scaled(points, window) - 0.5) <= 0.5 + 1e-9, axis=1).tolist()
    if all(inside):
        return points
    out = inside.index(False)
    a, b = _scaled(points[out - 1 : out + 1], window)
    share = min((np.clip(q, 0, 1) - p) / (q - p) for p, q in zip(a, b, strict=True) if not 0 <= q <= 1)
    return np.vstack([points[:out], points[out - 1] + share * (points[out] - points[out - 1])])


def thin(points: Array, window: Window, most: int) -> tuple[Curve, bool]:
    """Douglas and Peucker's simplification, worst error first. Also says whether `most` points sufficed."""
    scaled, kept = _scaled(points, window), {0, len(points) - 1}
    errors: list[tuple[float, int, int, int]] = []

    def examine(first: int, last: int) -> None:
        offsets, chord = scaled[first : last + 1] - scaled[first], scaled[last] - scaled[first]
        along = np.clip(offsets @ chord / max(chord @ chord, 1e-30), 0, 1)
        distances = np.hypot(*(offsets - along[:, None] * chord).T)
        if distances[worst := int(distances.argmax())] > _ACCURACY:
            heapq.heappush(errors, (-distances[worst], first, first + worst, last))

    examine(0, len(points) - 1)
    while errors and len(kept) < most:
        _, first, middle, last = heapq.heappop(errors)
        kept.add(middle)
        examine(first, middle)
        examine(middle, last)
    return tuple(_rounded(points[i], window) for i in sorted(kept)), not errors or -errors[0][
        0
    ] < 3 * _ACCURACY


def beginning(points: Array, window: Window, most: int) -> Curve:
    """As much of an orbit as `most` points draw faithfully."""
    curve, faithful = thin(points, window, most)
    while not faithful:
        points = points[: len(points) // 2 + 1]
        curve, faithful = thin(points, window, most)
    return curve


def nullclines(chart: Chart, window: Window) -> tuple[tuple[Curve, ...], ...]:
    """For a planar field, by marching squares. Invariant axes are left out."""
    # The nodes avoid round numbers, where a rate is apt to be exactly zero or undefined.
    shares = np.linspace(1e-4, 1 - 1.7e-4, _GRID + 1)
    xs, ys = ((low + (high - low) * shares).tolist() for low, high in (window[:2], window[2:]))
    points = {(i, j): (x, y) for (i, x), (j, y) in product(enumerate(xs), enumerate(ys))}
    rates = {node: chart.rates(chart.state(point)) for node, point in points.items()}

    def pieces(variable: int) -> tuple[Curve, ...]:
        crossings = {}
        for (i, j), here in rates.items():
            for other in ((i + 1, j), (i, j + 1)):
                if other in rates and (here[variable] > 0) != (rates[other][variable] > 0):
                    crossings[(i, j), other] = _zero_between(chart, variable, points[i, j], points[other])
        found = {edge: point for edge, point in crossings.items() if point}
        paths = (np.array([found[edge] for edge in path]) for path in _paths(list(found)))
        return tuple(thin(path, window, _NULLCLINE_POINTS)[0] for path in paths)

    return pieces(0), pieces(1)


def _zero_between(chart: Chart, variable: int, a: Point, b: Point) -> Point | None:
    """By bisection. None where the sign changes at a pole, or the rate is undefined."""

    def rate(point: Point) -> float:
        return chart.rates(chart.state(point))[variable]

    at_a, at_b = rate(a), rate(b)
    for _ in range(6):
        middle = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2
        a, b = (middle, b) if (rate(middle) > 0) == (at_a > 0) else (a, middle)
    return middle if abs(rate(a) - rate(b)) < abs(at_a - at_b) else None


def _paths(edges: Sequence[_Edge]) -> list[list[_Edge]]:
    """Join the crossed edges of the grid that share a cell."""
    cells = defaultdict(list)
    for edge in edges:
        (i, j), (k, _) = edge
        for cell in ((i, j), (i, j - 1) if k > i else (i - 1, j)):
            cells[cell].append(edge)
    links = defaultdict(list)
    for crossed in cells.values():
        for a, b in list(pairwise(crossed))[::2]:
            links[a].append(b)
            links[b].append(a)
    paths = []
    # Open curves are walked from an end; what remains is closed.
    for edge in sorted(links, key=lambda each: len(links[each])):
        path = [edge]
        while links[path[-1]]:
            path.append(links[path[-1]].pop())
            links[path[-1]].remove(path[-2])
        if len(path) > 1:
            paths.append(path)
    return paths
