"""The nodes of a boundary, halved again and again into compact boxes."""

import math

import numpy as np

from nysapp.arrays import Array


def halved(points: Array, leaf: int) -> tuple[list[Array], list[list[tuple[int, int]]]]:
    """The leaves, as rising lists of nodes, and for each level above them the pairs that it joins.

    A box's number counts the leaves first, and then the pairs, level by level.
    """
    levels: list[list] = [[]]

    def place(nodes: Array) -> tuple[int, int]:
        """The box's level, and its place within that."""
        halves = None if len(nodes) <= leaf else [place(half) for half in _halves(points, nodes)]
        level = 1 + max(halves)[0] if halves else 0
        levels.extend([] for _ in range(level + 1 - len(levels)))
        levels[level].append(halves or nodes)
        return level, len(levels[level]) - 1

    place(np.arange(len(points)))
    starts = np.cumsum([0, *map(len, levels)]).tolist()
    pairs = [[(starts[a] + i, starts[b] + j) for (a, i), (b, j) in level] for level in levels[1:]]
    return levels[0], pairs


def _halves(points: Array, nodes: Array) -> tuple[Array, Array]:
    """The most compact of three cuts: halfway along the curve; where the box's pieces of curve lie
    farthest apart; or across its longer side, which suits a thin shape."""
    own = points[nodes]
    stride = len(nodes) // 200 + 1  # a sample is enough to judge by
    order, sample = np.arange(len(nodes)), own[::stride]
    if nodes[-1] - nodes[0] < len(nodes) and _straight(sample):
        return nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]
    side = own.real if np.ptp(sample.real) > np.ptp(sample.imag) else own.imag
    gaps = np.abs(np.diff(own))
    cuts = [order < len(nodes) // 2, side < np.median(side[::stride])]
    if gaps.max() > 0.1 * _size(sample):
        cuts.append(order <= gaps.argmax())

    def bulk(first: Array) -> float:
        if first.all() or not first.any():
            return math.inf
        return sum(
            len(half) * _size(half[:: len(half) // 200 + 1]) for half in (own[first], own[~first])
        )

    # A straight cut can leave a scrap of curve behind, so it must be clearly better.
    first = cuts[np.argmin([bulk(cut) * (1.2 if k == 1 else 1) for k, cut in enumerate(cuts)])]
    return nodes[first], nodes[~first]


def _straight(points: Array) -> bool:
    """And so even that no step is a jump to another curve."""
    steps, span = np.abs(points[1:] - points[:-1]), abs(points[-1] - points[0])
    return bool(steps.sum() < 1.1 * span and steps.max() < 0.05 * span)


def _size(points: Array) -> float:
    return float(np.abs(points - points.mean()).max())
