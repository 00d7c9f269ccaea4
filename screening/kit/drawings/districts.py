"""The country by district, shaded."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from django.utils.safestring import SafeString

from fragility.quantities import Floats
from screening.countries.country import Bounds
from screening.countries.folder import home_country
from screening.kit.drawings.svg import INK, PAPER, element, picture, text
from screening.register.models import District

SHADES = ("#fdf1e7", "#f6c9a8", "#e8906a", "#c8503a", "#851c18")
NO_DATA = "#dfe4e9"
_LONGER_SIDE, _NAME_SIZE, _LARGE_NAME_SIZE = 420, 8.5, 13
_FEW_DISTRICTS = 8


class Projection(NamedTuple):
    """From degrees to a picture's own units, with distances true at its middle."""

    bounds: Bounds
    across: float
    down: float

    @classmethod
    def of(cls, bounds: Bounds) -> "Projection":
        narrowing = math.cos(math.radians((bounds.south + bounds.north) / 2))
        longer = max((bounds.east - bounds.west) * narrowing, bounds.north - bounds.south)
        return cls(bounds, narrowing * _LONGER_SIDE / longer, _LONGER_SIDE / longer)

    @property
    def width(self) -> float:
        return (self.bounds.east - self.bounds.west) * self.across

    @property
    def height(self) -> float:
        return (self.bounds.north - self.bounds.south) * self.down

    def place(self, east: float, north: float) -> tuple[float, float]:
        return (east - self.bounds.west) * self.across, (self.bounds.north - north) * self.down

    def degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return self.bounds.west + x / self.across, self.bounds.north - y / self.down


class Shaded(NamedTuple):
    code: str
    colour: str
    title: str
    link: str | None = None


class Spot(NamedTuple):
    east: float
    north: float
    colour: str
    title: str


def shade(value: float | None, limits: Iterable[float]) -> str:
    """`limits` are the four upper bounds of the paler shades."""
    return NO_DATA if value is None else SHADES[sum(value > limit for limit in limits)]


def key_of(ranges: Iterable[str]) -> list[tuple[str, str]]:
    """Each shade with what it means, from the palest."""
    return list(zip(SHADES, ranges, strict=True))


def district_map(
    districts: Iterable[Shaded], label: str, *, alone: bool = False, spots: Iterable[Spot] = ()
) -> SafeString:
    """`alone` leaves out the rest of the country, so that these districts fill the picture."""
    given = {district.code: district for district in districts}
    drawn = tuple(code for code in home_country().outlines if code in given or not alone)
    if not drawn:
        return SafeString()
    shapes, view = [], _around(drawn)
    for code in drawn:
        _, colour, title, link = given.get(code, Shaded(code, "#f3f5f7", ""))
        shape = element(
            "path",
            element("title", title),
            d=outline_path(code, view),
            fill=colour,
            stroke="#5c6975",
            stroke_width=0.5,
        )
        shapes.append(element("a", shape, href=link, aria_label=title) if link else shape)
    for spot in spots:
        x, y = view.place(spot.east, spot.north)
        shapes.append(
            element(
                "circle",
                element("title", spot.title),
                cx=x,
                cy=y,
                r=5,
                fill=spot.colour,
                stroke=PAPER,
            )
        )
    shapes.append(_names(drawn, view))
    linked = any(district.link for district in given.values())
    # An image may hold no links, so a map that has them is a group.
    return picture(
        view.width,
        view.height,
        label,
        *shapes,
        class_="district-map",
        **({"role": "group"} if linked else {}),
    )


def _names(drawn: Sequence[str], view: Projection) -> SafeString:
    """The largest districts first. One whose name would cover another's is named on hovering."""
    names = {each.code: str(each) for each in District.objects.all()}
    size = _NAME_SIZE if len(drawn) > _FEW_DISTRICTS else _LARGE_NAME_SIZE
    taken: list[tuple[float, float, float]] = []
    written = []
    for code, centre in label_points().items():
        if code not in drawn:
            continue
        (x, y), name = view.place(*centre), names.get(code, "")
        half = len(name) * size * 0.28
        x = min(max(x, half), view.width - half)
        for down in (y, y + size * 0.7, y - size * 0.7):
            if all(abs(x - a) > half + wide or abs(down - b) > size for a, b, wide in taken):
                taken.append((x, down, half))
                written.append(text(x, down + 3, name, "middle", size, fill=INK))
                break
    halo = element(
        "g", *written, stroke=PAPER, stroke_width=2, stroke_linejoin="round", aria_hidden="true"
    )
    return element("g", halo, *written, pointer_events="none")


@cache
def label_points() -> dict[str, tuple[float, ...]]:
    """East and north of a point well inside each district, the largest district first."""
    import shapely  # most commands draw no map

    mainlands = {
        code: max((shapely.Polygon(ring) for ring in rings), key=shapely.area)
        for code, rings in home_country().outlines.items()
    }
    by_size = sorted(mainlands.items(), key=lambda each: -each[1].area)
    return {code: shapely.maximum_inscribed_circle(shape).coords[0] for code, shape in by_size}


@cache
def _around(codes: tuple[str, ...]) -> Projection:
    points = (point for code in codes for ring in home_country().outlines[code] for point in ring)
    easts, norths = zip(*points, strict=True)
    return Projection.of(Bounds(min(norths), max(norths), min(easts), max(easts)))


@cache
def outline_path(code: str, view: Projection) -> str:
    rings = (
        dict.fromkeys("{:.0f},{:.0f}".format(*view.place(*point)) for point in ring)
        for ring in home_country().outlines[code]
    )
    return "".join(f"M{' '.join(ring)}Z" for ring in rings)
