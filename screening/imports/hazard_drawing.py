"""A hazard map over the country, with the buildings whose answer it would change."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from fragility.assessment.answers import rank_of
from fragility.demand.hazard import HazardMap
from fragility.demand.zones import Mapped
from fragility.scoring.zones import Zone
from screening.countries.folder import home_country
from screening.kit.drawings.districts import SHADES, Projection, outline_path, shade
from screening.kit.drawings.svg import ACCENT, INK, MUTED, PAPER, element, picture, rect
from screening.surveys.rule_changes import ChangedAnswer

_CELL = 3
_MOST_DOTS = 2000
_ZONE_SHADES = dict(zip(Zone, (3, 2, 1), strict=True))


class Drawing(NamedTuple):
    svg: SafeString
    key: list[tuple[int, str]]
    """Each shade's number, and what it stands for."""


def hazard_drawing(found: HazardMap, turns: Sequence[ChangedAnswer] = ()) -> Drawing:
    view = Projection.of(home_country().bounds)
    xs, ys = (np.arange(0, size, _CELL) for size in (view.width, view.height))
    east, north = view.degrees(*(each.ravel() + _CELL / 2 for each in np.meshgrid(xs, ys)))
    said = found.at(east, north)
    pgas_g = [each.pga_g for each in said if each and each.pga_g]
    limits = np.linspace(min(pgas_g), max(pgas_g), 6)[1:].round(3).tolist() if pgas_g else []

    def colour(each: Mapped | None) -> str:
        if each and each.zone:
            return SHADES[_ZONE_SHADES[each.zone]]
        return shade(each.pga_g, limits[:-1]) if each else ""

    rows = np.array([colour(each) for each in said]).reshape(len(ys), len(xs))
    cells = (cell for y, row in zip(ys.tolist(), rows, strict=True) for cell in _runs(row, y))
    outlines = (
        element("path", d=outline_path(code, view), fill="none", stroke=MUTED, stroke_width=0.4)
        for code in home_country().outlines
    )
    svg = picture(
        view.width,
        view.height,
        _("Hazard map"),
        *cells,
        *outlines,
        *_dots(turns, view),
        class_="district-map",
    )
    zones = [(number, f"{_('Zone')} {zone}") for zone, number in _ZONE_SHADES.items()]
    return Drawing(svg, [(n, f"≤ {limit:g} g") for n, limit in enumerate(limits)] or zones)


def _runs(colours: Iterable[str], y: float) -> Iterator[SafeString]:
    x = 0
    for colour, run in groupby(colours):
        width = _CELL * len(list(run))
        if colour:
            yield rect(x, y, width, _CELL, colour, shape_rendering="crispEdges")
        x += width


def _dots(turns: Sequence[ChangedAnswer], view: Projection) -> Iterator[SafeString]:
    for building, before, after, _official in turns[:_MOST_DOTS]:
        if building.longitude is not None and building.latitude is not None:
            x, y = view.place(building.longitude, building.latitude)
            worse = rank_of(after["assessment"]) < rank_of(before["assessment"])
            fill, edge = (INK, PAPER) if worse else (PAPER, ACCENT)
            title = element("title", building.code)
            yield element(
                "circle", title, cx=x, cy=y, r=3.5, fill=fill, stroke=edge, stroke_width=1.2
            )
