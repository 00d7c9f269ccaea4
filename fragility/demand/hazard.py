"""Hazard maps: what a map says of each site. Outside it they say nothing, and never zero."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
import shapely
from numpy.typing import ArrayLike

from fragility.demand.zones import Mapped
from fragility.messages import Message
from fragility.quantities import BadInput, Floats
from fragility.scoring.p154 import REGION_S1_G, REGION_SS_G, Region
from fragility.scoring.zones import Zone

# Of a cell's diagonal. Every point of a cell is within half of it from a corner.
_REACH = 0.51
# Of a site and a polygon that may hold it, tested at once.
_MOST_PAIRS = 2_000_000


class Extent(NamedTuple):
    west: float
    south: float
    east: float
    north: float


class HazardMap(Hashable, Protocol):
    @property
    def extent(self) -> Extent: ...

    def at(self, longitudes: ArrayLike, latitudes: ArrayLike) -> list[Mapped | None]: ...

    def said_within(self, area: shapely.Geometry) -> list[Mapped | None]:
        """Enough of what it says in an area to hold the strongest."""

    def as_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True, eq=False)
class Grid:
    """Values at points, regular or not. A gap in the points is outside the map."""

    points: Floats
    """Rows of longitude and latitude."""
    values_g: Floats
    """Rows of PGA, or of PGA and the maximum considered earthquake's Sa at 0.2 s and 1 s."""

    @property
    def extent(self) -> Extent:
        return Extent(*self.points.min(axis=0).tolist(), *self.points.max(axis=0).tolist())

    def values_at(self, longitudes: ArrayLike, latitudes: ArrayLike) -> Floats:
        """Linear between points, the nearest's just beyond the edge, and NaN outside."""
        sites = np.column_stack([np.atleast_1d(longitudes), np.atleast_1d(latitudes)]).astype(float)
        tree, between, reach = self._prepared
        distance, nearest = map(np.asarray, tree.query(sites, distance_upper_bound=reach))
        found = np.full((len(sites), self.values_g.shape[1]), np.nan)
        # In the order of their nearest points, each search for a triangle starts beside the last.
        inside = np.flatnonzero(np.isfinite(distance))
        inside = inside[np.argsort(nearest[inside])]
        linear = between(sites[inside])
        found[inside] = np.where(np.isnan(linear), self.values_g[nearest[inside]], linear)
        return found

    def at(self, longitudes: ArrayLike, latitudes: ArrayLike) -> list[Mapped | None]:
        values_g = self.values_at(longitudes, latitudes)
        thousandths = np.nan_to_num(np.maximum(np.round(1000 * values_g[:, 0]), 1)).astype(int)
        regions: list[Region | None] = [None, *Region]
        places = np.zeros(len(values_g), int)
        if values_g.shape[1] == 3:
            limits = zip((REGION_SS_G, REGION_S1_G), values_g[:, 1:].T, strict=True)
            places = 1 + np.max([np.searchsorted(*each, side="right") for each in limits], axis=0)
        keys = list(zip(thousandths.tolist(), places.tolist(), strict=True))
        said = {key: Mapped(None, key[0] / 1000, regions[key[1]]) for key in set(keys) if key[0]}
        return [said.get(key) for key in keys]

    def said_within(self, area: shapely.Geometry) -> list[Mapped | None]:
        """Between its points it is linear, so the strongest lies at one of them or on the edge."""
        own = self.points[shapely.intersects_xy(area, *self.points.T)]
        return self.at(*np.vstack([own, shapely.get_coordinates(area)]).T)

    def as_dict(self) -> dict[str, Any]:
        return {"points": self.points.tolist(), "values_g": self.values_g.tolist()}

    @cached_property
    def _prepared(self) -> tuple[Any, Any, float]:
        """A tree of the points, an interpolator between them, and how far each reaches."""
        # Slow to load, and most commands meet no map.
        from scipy.interpolate import LinearNDInterpolator
        from scipy.spatial import Delaunay, KDTree, QhullError

        try:
            triangles = Delaunay(self.points)
        except (QhullError, ValueError):
            raise BadInput(Message("The points of the map must cover an area.")) from None
        corners = self.points[triangles.simplices]
        longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
        between = LinearNDInterpolator(triangles, self.values_g)
        return KDTree(self.points), between, _REACH * float(np.median(longest))


@dataclass(frozen=True, eq=False)
class Polygons:
    """Where they overlap or meet, the strongest counts."""

    shapes: Sequence[shapely.Geometry]
    says: Sequence[Mapped]

    @property
    def extent(self) -> Extent:
        return Extent(*shapely.total_bounds(self.shapes).tolist())

    def at(self, longitudes: ArrayLike, latitudes: ArrayLike) -> list[Mapped | None]:
        east, north = (np.atleast_1d(each).astype(float) for each in (longitudes, latitudes))
        (tree, said), places = self._mildest_first, np.zeros(len(east), int)
        step = max(_MOST_PAIRS // len(said), 1)
        for start in range(0, len(east), step):
            part = slice(start, start + step)
            sites, shapes = tree.query(shapely.points(east[part], north[part]))
            sites += start
            holds = shapely.intersects_xy(tree.geometries[shapes], east[sites], north[sites])
            np.maximum.at(places, sites[holds], shapes[holds] + 1)
        return [said[place] for place in places.tolist()]

    def said_within(self, area: shapely.Geometry) -> list[Mapped | None]:
        meets = shapely.intersects(np.array(self.shapes), area).tolist()
        return [said for said, is_met in zip(self.says, meets, strict=True) if is_met]

    def as_dict(self) -> dict[str, Any]:
        shapes = [shapely.to_wkb(each, hex=True) for each in self.shapes]
        return {"shapes": shapes, "says": [[each.zone, each.pga_g] for each in self.says]}

    @cached_property
    def _mildest_first(self) -> tuple[shapely.STRtree, list[Mapped | None]]:
        """The shapes, and what each says after a None for no shape."""
        shapely.prepare(self.shapes)
        zones = [None, *reversed(Zone)]
        strength = [(each.pga_g or 0, zones.index(each.zone)) for each in self.says]
        order = sorted(range(len(self.says)), key=strength.__getitem__)
        tree = shapely.STRtree([self.shapes[place] for place in order])
        return tree, [None, *(self.says[place] for place in order)]


def hazard_from_dict(plain: Mapping[str, Any]) -> HazardMap:
    if "points" in plain:
        return Grid(np.array(plain["points"], float), np.array(plain["values_g"], float))
    says = [Mapped(Zone(zone) if zone else None, pga_g) for zone, pga_g in plain["says"]]
    return Polygons(list(shapely.from_wkb(plain["shapes"])), says)
