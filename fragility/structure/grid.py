"""A frame's grid lines, sorted into kinds that behave alike in one push.

Under a light roof there is no rigid floor, so each kind of line is pushed by itself.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fragility.structure.frame import Direction, Frame, Infill, offsets_m, tributary_shares
from fragility.structure.weights import line_weights_kn


class Axis(NamedTuple):
    """The grid lines that one meets when walking in a direction. Each carries a plane frame."""

    kind_of_line: list[int]
    line_places_m: list[float]
    """From the centre of mass."""
    first_lines: list[int]
    """This and the rest run over the kinds."""
    counts: list[int]
    places_m: list[float]
    shares: list[float]
    """Of the floor's weight, on one line."""
    bays: Counter[tuple[int, int, float]]
    """How many bays have this kind of line behind, this kind ahead, and this length."""


def twists(frame: Frame, pushed: Direction) -> bool:
    """Whether the plane frames that resist the push sit unevenly about the centre of mass."""
    traits = _traits(frame, pushed)
    return traits != traits[::-1]


def axes(frame: Frame, pushed: Direction, sense: int, twisting: bool) -> dict[Direction, Axis]:
    """Pushing the other way is pushing the mirror image, so `sense` -1 reverses one axis."""
    return {
        way: _axis(frame, way, pushed, sense if way is pushed else 1, twisting) for way in Direction
    }


def _axis(frame: Frame, way: Direction, pushed: Direction, sense: int, twisting: bool) -> Axis:
    bays_m = frame.bays_m(way)
    places_m, shares = sense * offsets_m(bays_m).round(9), tributary_shares(bays_m)
    neighbours = list(zip((0.0, *bays_m), (*bays_m, 0.0), strict=True))
    keys: list[object]
    if way is Direction.Y and (twisting or way is pushed):
        keys = list(range(len(shares)))
    elif twisting:
        walls = neighbours if way is pushed else _traits(frame, pushed)
        keys = list(zip(neighbours, walls, np.sign(places_m).tolist(), strict=True))
    else:
        keys = list(neighbours if way is pushed else _traits(frame, pushed))
    seen: dict[object, int] = {}
    kinds = [seen.setdefault(key, len(seen)) for key in keys]
    firsts, counts = [kinds.index(kind) for kind in range(len(seen))], np.bincount(kinds)
    ends = (kinds[:-1], kinds[1:])[::sense]
    return Axis(
        kinds,
        places_m.tolist(),
        firsts,
        counts.tolist(),
        (np.bincount(kinds, places_m) / counts).tolist(),
        shares[firsts].tolist(),
        Counter(zip(*ends, bays_m, strict=True)),
    )


def _traits(frame: Frame, direction: Direction) -> list[object]:
    """The load and walls of each plane frame that runs in `direction`."""
    shares = tributary_shares(frame.bays_m(direction.other)).round(9).tolist()
    levels = range(len(frame.storeys))
    return [
        (share, *(frame.infill(direction, level, line, 0) for level in levels))
        for line, share in enumerate(shares)
    ]


def lone_lines(frame: Frame, direction: Direction) -> list[Frame]:
    """Each unlike plane frame that runs in `direction`, as a frame of two such, which cannot twist.

    Of the lines with like walls, only the most heavily loaded can be the first to fail.
    """
    heaviest_kn: dict[Infill | None, float] = {}
    for line, weight_kn in enumerate(line_weights_kn(frame, direction)):
        wall = frame.infill(direction, 0, line, 0)
        heaviest_kn[wall] = max(heaviest_kn.get(wall, 1), weight_kn)
    return [_pair(frame, direction, wall, 2 * kn) for wall, kn in heaviest_kn.items()]


def _pair(frame: Frame, direction: Direction, wall: Infill | None, weight_kn: float) -> Frame:
    storey = replace(frame.storeys[0], weight_kn=weight_kn, cross_wall_lines=())
    if direction is Direction.X:
        storey = replace(storey, long_walls=(wall, wall))
        return replace(frame, bays_y_m=frame.bays_y_m[:1], storeys=(storey,))
    bare = (None,) * len(storey.long_walls)
    storey = replace(storey, long_walls=bare, cross_wall_lines=(0, 1) if wall else ())
    return replace(frame, bays_x_m=frame.bays_x_m[:1], storeys=(storey,))
