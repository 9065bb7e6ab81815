"""The nodes of a boundary, halved again and again into compact boxes."""

import math

import numpy as np

from nysapp.arrays import Array


def halved(
    points: Array, starts: Array, leaf: int
) -> tuple[list[Array], list[list[tuple[int, int]]]]:
    """The leaves, as rising lists of nodes, and for each level above them the pairs that it joins.

    `starts` has each curve's first node. A box's number counts the leaves first, and then the
    pairs, level by level.
    """
    levels: list[list] = [[]]
    curves = np.split(points, starts[1:])
    homes = np.repeat([each.mean() for each in curves], list(map(len, curves)))

    def place(nodes: Array) -> tuple[int, int]:
        """The box's level, and its place within that."""
        halves = list(map(place, _halves(points, homes, nodes))) if len(nodes) > leaf else None
        level = 1 + max(halves)[0] if halves else 0
        levels.extend([] for _ in range(level + 1 - len(levels)))
        levels[level].append(halves or nodes)
        return level, len(levels[level]) - 1

    place(np.arange(len(points)))
    firsts = np.cumsum([0, *map(len, levels)]).tolist()
    pairs = [[(firsts[a] + i, firsts[b] + j) for (a, i), (b, j) in level] for level in levels[1:]]
    return levels[0], pairs


def _halves(points: Array, homes: Array, nodes: Array) -> tuple[Array, Array]:
    """The most compact of a few cuts. One is across the box's longer side, which suits a thin
    shape. Among many curves, whose centres are the nodes' `homes`, the others pass between them;
    else they follow the nodes' order."""
    own = points[nodes]
    stride = len(nodes) // 200 + 1  # a sample is enough to judge by
    sample = own[::stride]
    if nodes[-1] - nodes[0] < len(nodes) and _straight(sample):
        return nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]
    side = own.real if np.ptp(sample.real) > np.ptp(sample.imag) else own.imag
    across = side < np.median(side[::stride])
    centres = homes[nodes] - homes[nodes[0]]  # exactly 0 on one curve, however small the box
    is_crowd = _size(centres) > 0.3 * _size(sample)
    cuts = _between_curves(centres) if is_crowd else _along_the_curve(own, _size(sample))

    def bulk(first: Array) -> float:
        if first.all() or not first.any():
            return math.inf
        return sum(
            len(half) * _size(half[:: len(half) // 200 + 1]) for half in (own[first], own[~first])
        )

    # A straight cut can leave a scrap of curve behind, so it must be clearly better.
    first = min([*cuts, across], key=lambda cut: bulk(cut) * (1.2 if cut is across else 1))
    return nodes[first], nodes[~first]


def _along_the_curve(points: Array, size: float) -> list[Array]:
    """Halfway, and where the box's pieces of curve lie farthest apart, if they are apart."""
    order, gaps = np.arange(len(points)), np.abs(np.diff(points))
    halfway = order < len(points) // 2
    return [halfway, order <= gaps.argmax()] if gaps.max() > 0.1 * size else [halfway]


def _between_curves(centres: Array) -> list[Array]:
    """In four directions. The offset keeps together curves whose centres differ by rounding."""
    relative = (centres - centres.mean()) / _size(centres)
    return [(relative * 1j ** (k / 2)).real < 1e-6 for k in range(4)]


def _straight(points: Array) -> bool:
    """And so even that no step is a jump to another curve."""
    steps, span = np.abs(points[1:] - points[:-1]), abs(points[-1] - points[0])
    return bool(steps.sum() < 1.1 * span and steps.max() < 0.05 * span)


def _size(points: Array) -> float:
    return float(np.abs(points - points.mean()).max())
