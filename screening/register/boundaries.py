"""Whether a position is far from its district. It earns a second look, and never a refusal."""

import math
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from screening.countries.folder import home_country

FAR_KM = 15
_KM_PER_DEGREE = 111.2
_GRID_DEGREES = 0.05  # the nearest point of this grid settles all but the close cases


@cache
def _edges(code: str) -> np.ndarray:
    pairs = [(*a, *b) for ring in home_country().outlines[code] for a, b in pairwise(ring)]
    return np.array([pair for pair in pairs if pair[:2] != pair[2:]]).T


def is_far_from(code: str, latitude: float, longitude: float) -> bool:
    if code not in home_country().outlines:
        return False
    north = round(latitude / _GRID_DEGREES) * _GRID_DEGREES
    east = round(longitude / _GRID_DEGREES) * _GRID_DEGREES
    roughly_km = _km_outside(code, north, east)
    if abs(roughly_km - FAR_KM) > _GRID_DEGREES * _KM_PER_DEGREE:
        return roughly_km > FAR_KM
    return _km_outside(code, latitude, longitude) > FAR_KM


@lru_cache(maxsize=16_384)
def _km_outside(code: str, latitude: float, longitude: float) -> float:
    ax, ay, bx, by = _edges(code) - np.array([[longitude], [latitude]] * 2)
    crossing = (ay > 0) != (by > 0)
    if np.count_nonzero(crossing & ((ax * by - bx * ay > 0) == (by > ay))) % 2:
        return 0
    along = np.clip(-(ax * (bx - ax) + ay * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2), 0, 1)
    east = (ax + along * (bx - ax)) * math.cos(math.radians(latitude))
    return float(np.hypot(east, ay + along * (by - ay)).min() * _KM_PER_DEGREE)
