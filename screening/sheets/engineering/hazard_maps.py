"""Hazard maps from files: a table of points or of hazard curves, a raster, or GeoJSON."""

import json
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
import shapely

from fragility.demand.hazard import Extent, Grid, HazardMap, Polygons
from fragility.demand.zones import Mapped
from fragility.messages import Message
from fragility.quantities import Floats
from screening.questions.place import read_zone
from screening.sheets.engineering.hazard_meaning import (
    DESIGN_YEARS,
    G_PER_UNIT,
    HazardOptions,
    check_periods,
    choose_pga,
    design_pga_g,
    names_pga,
    remarks_in,
    span_years,
    unit_of,
)
from screening.sheets.engineering.hazard_rasters import raster_driver, read_raster
from screening.sheets.engineering.number_rows import MOST_ROWS
from screening.sheets.engineering.number_table import NumberTable, read_number_tables
from screening.sheets.formats.decoding import decode
from screening.sheets.formats.grid import MOST_BYTES, MOST_COLUMNS
from screening.sheets.formats.json_tables import without_half_characters
from screening.sheets.table import SheetOptions
from screening.values.errors import Unreadable, UnusableSheet, quoted
from screening.values.numbers import Number
from screening.values.text import match_key

MOST_GEOJSON_BYTES = 20 * 2**20
# Each list or object takes far more memory than its text.
_MOST_GEOJSON_BRACKETS = 2_000_000
_GEOJSON = re.compile(rb"[\xef\xbb\xbf\xff\xfe\0\s]*\{")
_WORLD = Extent(-180, -90, 180, 90)
_AXES = tuple(
    re.compile(f"(site|point)?({names})(deg|degrees|dd|wgs84|coord)?")
    for names in ("lon|lng|long|longitude|x", "lat|latitude|y")
)
_MAXIMUM_CONSIDERED = (re.compile(r"sa0?2.*2in50.*|ssg?"), re.compile(r"sa10?2in50.*|s1g?"))
_CURVE_LEVEL = re.compile(r"poe-(\d{1,4}(?:[.,]\d+)?(?:e[+-]?\d\d?)?)")
# Assumed. A line between levels that lie far apart passes well under the curve.
_FEWEST_LEVELS = 5


class ReadMap(NamedTuple):
    map: HazardMap
    notes: list[str]


def read_hazard_map(
    content: bytes, options: HazardOptions, name: str = "", within: Extent = _WORLD
) -> ReadMap:
    """Of a raster, only the part `within` is read.

    `name` is the file's. It counts as a remark, since many maps say nothing else of themselves.
    """
    notes: list[str] = []
    name = PurePath(name).stem
    if raster_driver(content):
        _check_size(content, MOST_BYTES)
        points, pga_g = read_raster(content, name, within, options, notes)
        return ReadMap(_grid(points, pga_g[:, None], notes), notes)
    read = _read_geojson if _GEOJSON.match(content) else _read_table
    return ReadMap(read(content, name, options, notes), notes)


def _check_size(content: bytes, most: int) -> None:
    if len(content) > most:
        raise UnusableSheet(Message("The file is larger than %(most)s MB.", most=most >> 20))


def _read_table(content: bytes, file_name: str, options: HazardOptions, notes: list[str]) -> Grid:
    (table, *others), left = read_number_tables(content, SheetOptions())
    notes += left
    if others:
        raise UnusableSheet(
            Message("The grid breaks off after row %(row)s.", row=table.rows[-1].number)
        )
    # The first rows may all lie at sea, with no PGA.
    keys, filled = dict(enumerate(map(match_key, table.titles))), table.filled
    keys = {p: key for p, key in keys.items() if p in filled or key.startswith("pga")}
    if len(keys) < 3:
        raise UnusableSheet(Message("A grid needs columns of longitude, latitude and PGA."))
    named = [_first(keys, axis) for axis in _AXES]
    axes = [place for place in named if place is not None] if None not in named else [*keys][:2]
    points = np.column_stack([table.column(place) for place in axes])
    points = points[:, :: -1 if options.swap_axes else 1]
    titles, remarks = table.titles, [file_name, table.worksheet, *table.remarks]
    levels = {p: found[1] for p in keys if (found := _CURVE_LEVEL.fullmatch(titles[p]))}
    for place, title in enumerate(titles):
        remarks += [] if place in (*axes, *levels) else remarks_in(title, table.texts(place))
    if levels:
        values = _design_level(table, levels, span_years(remarks))
        options = replace(options, return_period_years=DESIGN_YEARS)
        pga_g = design_pga_g(values, f"{DESIGN_YEARS} years", remarks, options, notes)
        notes.append(Message("The file holds hazard curves. They were read at 475 years."))
        return _grid(points, pga_g[:, None], notes)
    places = [place for place in keys if place not in axes]
    # A column with no title is named by its number in the file.
    pga = places[choose_pga([titles[p] or str(p + 1) for p in places], remarks, options)]
    columns = [design_pga_g(table.column(pga), titles[pga], remarks, options, notes)]
    spectral = [_first(keys, pattern) for pattern in _MAXIMUM_CONSIDERED]
    if None not in spectral:
        g_per_unit = G_PER_UNIT[unit_of(titles[pga], remarks, options) or "g"]
        columns += (table.column(place) * g_per_unit for place in spectral if place is not None)
    _note_choice(titles[pga], [titles[p] for p in places if p not in (pga, *spectral)], notes)
    return _grid(points, np.column_stack(columns), notes)


def _note_choice(used: str, unused: Sequence[str], notes: list[str]) -> None:
    if unused and used:
        notes.append(Message("The PGA was read from column %(title)s.", title=quoted(used)))
    notes += (Message("Column %(title)s was not used.", title=quoted(each)) for each in unused)


def _first(keys: dict[int, str], pattern: re.Pattern[str]) -> int | None:
    return next((place for place, key in keys.items() if pattern.fullmatch(key)), None)


def _design_level(table: NumberTable, written: dict[int, str], span: float | None) -> Floats:
    """Where each of OpenQuake's curves meets the 475-year chance, between levels on log scales."""
    levels = np.array([float(each.replace(",", ".")) for each in written.values()])
    chances = np.column_stack([table.column(place) for place in written])
    sought = -math.expm1(-(span or 0) / DESIGN_YEARS)
    is_ordered = (np.diff(levels, prepend=0) > 0).all() and (np.diff(chances) <= 0).all()
    is_reached = ((chances[:, -1] >= 0) & (chances[:, -1] <= sought) & (chances[:, 0] <= 1)).all()
    if not (span and len(levels) >= _FEWEST_LEVELS and is_ordered and is_reached):
        raise UnusableSheet(
            Message(
                "The file holds hazard curves, which are probabilities. To be read, they need an "
                "investigation_time, and %(count)s or more rising levels that reach 475 years.",
                count=_FEWEST_LEVELS,
            )
        )
    sites, upper = np.arange(len(chances)), (chances > sought).sum(axis=1)
    lower = np.maximum(upper - 1, 0)
    with np.errstate(all="ignore"):
        rates = -np.log1p(-chances) * DESIGN_YEARS / span
        likelier, rarer = rates[sites, lower], rates[sites, upper]
        share = np.log(likelier) / np.log(likelier / rarer)
    # With no rate on one side to draw a line to, the level above is the safe reading.
    share[(upper == 0) | (rarer == 0) | np.isinf(likelier)] = 1
    found = levels[lower] * (levels[upper] / levels[lower]) ** share
    return np.where(chances[:, 0] > 0, found, np.nan)


def _grid(points: Floats, values_g: Floats, notes: list[str]) -> Grid:
    """A point that is given twice takes the higher value."""
    known = np.isfinite(np.hstack([points, values_g])).all(axis=1) & (values_g > 0).all(axis=1)
    if not known.any():
        raise UnusableSheet(Message("The map holds no PGA above zero."))
    if not known.all():
        notes.append(Message("Points with no value, left out: %(count)s.", count=(~known).sum()))
    _check_degrees(points[known])
    distinct, which = np.unique(points[known], axis=0, return_inverse=True)
    highest_g = np.zeros((len(distinct), values_g.shape[1]))
    np.maximum.at(highest_g, which.ravel(), values_g[known])
    return Grid(distinct, highest_g)


def _check_degrees(points: Floats) -> None:
    east, north = np.abs(points).max(axis=0, initial=0)
    if east > 180 or north > 180:
        raise UnusableSheet(
            Message("Positions must be longitude and latitude in degrees (WGS 84).")
        )
    if north > 90:
        raise UnusableSheet(SWAPPED)


SWAPPED = Message("Longitude and latitude look swapped. Mend the file, or choose to swap the axes.")


class _Feature(NamedTuple):
    number: int
    shape: shapely.Geometry
    properties: dict[str, Any]


def _read_geojson(
    content: bytes, file_name: str, options: HazardOptions, notes: list[str]
) -> HazardMap:
    features, remarks = _features(content, options, notes)
    remarks.append(file_name)
    shapes = [each.shape for each in features]
    _check_degrees(shapely.get_coordinates(shapes))
    names = list(dict.fromkeys(name for each in features for name in each.properties))
    names = names[:MOST_COLUMNS]
    for name in names:
        remarks += remarks_in(name, (each.properties.get(name) for each in features))
    areas = shapely.get_dimensions(shapes) == 2
    zone = _zone_property(names, features, options.column)
    if not areas.all() and (areas.any() or zone or not names):
        raise _not_a_polygon(features[areas.argmin()].number)
    if zone:
        check_periods("", remarks, options)
        if any(str(each.properties.get(zone)).rstrip(".0")[-1:].isdigit() for each in features):
            notes.append(Message("Zone 1 is taken as the strongest shaking, and 3 as the mildest."))
        return Polygons(shapes, [Mapped(_value(each, zone, read_zone)) for each in features])
    name = names[choose_pga(names, remarks, options)]
    values = np.array([_pga(each, name) for each in features])
    pgas_g = design_pga_g(values, name, remarks, options, notes)
    _note_choice(name, [each for each in names if each != name and names_pga(each)], notes)
    if not areas.any():
        points, which = shapely.get_coordinates(shapes, return_index=True)
        return _grid(points, pgas_g[which, None], notes)
    known = np.flatnonzero(~np.isnan(pgas_g)).tolist()
    _note_empty(len(shapes) - len(known), notes)
    says = [Mapped(pga_g=max(round(float(pgas_g[place]), 3), 0.001)) for place in known]
    return Polygons([shapes[place] for place in known], says)


def _features(
    content: bytes, options: HazardOptions, notes: list[str]
) -> tuple[list[_Feature], list[str]]:
    """Those that have a shape, and what the file says beside them."""
    _check_size(content, MOST_GEOJSON_BYTES)
    too_many = Message("The map has too many features or corners. Simplify it.")
    if content.count(b"[") + content.count(b"{") > _MOST_GEOJSON_BRACKETS:
        raise UnusableSheet(too_many)
    text = decode(content).text.lstrip()
    try:
        written = json.loads(without_half_characters(text))
        listed = written.pop("features") if "features" in written else [written]
        if len(listed) > MOST_ROWS:
            raise UnusableSheet(too_many)
        found = [
            _Feature(number, shape, dict(each.get("properties") or {}))
            for number, each in enumerate(listed, 1)
            if (shape := _shape(each.pop("geometry", None), number, options))
        ]
        remarks = _remarks_beside(written)
    except UnusableSheet:
        raise
    except (ValueError, TypeError, AttributeError, RecursionError):
        found = []
    if not found:
        raise UnusableSheet(Message("The file is not GeoJSON that can be read."))
    _note_empty(len(listed) - len(found), notes)
    return found, remarks


def _remarks_beside(members: dict[str, Any]) -> list[str]:
    remarks = []
    for name, value in members.items():
        remarks += _remarks_beside(value) if isinstance(value, dict) else remarks_in(name, [value])
    return remarks


def _note_empty(count: int, notes: list[str]) -> None:
    if count:
        notes.append(Message("Features with no shape or value, left out: %(count)s.", count=count))


def _not_a_polygon(number: int) -> UnusableSheet:
    return UnusableSheet(Message("Feature %(number)s is not a closed polygon.", number=number))


def _shape(geometry: Any, number: int, options: HazardOptions) -> shapely.Geometry | None:
    """Its polygons or its points. Clipping in a GIS leaves stray lines beside polygons."""
    if not geometry or not (geometry.get("coordinates") or geometry.get("geometries")):
        return None
    shape = shapely.from_geojson(json.dumps(geometry), on_invalid="ignore")
    if shape is None or shapely.get_dimensions(shape) == 1:
        raise _not_a_polygon(number)
    if options.swap_axes:
        shape = shapely.transform(shape, lambda points: points[:, ::-1])
    if shapely.get_dimensions(shape) < 2:
        return shape
    _check_degrees(shapely.get_coordinates(shape))
    if shape.geom_type == "GeometryCollection":
        parts = shapely.get_parts(shape)
        return shapely.union_all(shapely.make_valid(parts[shapely.get_dimensions(parts) == 2]))
    return shapely.make_valid(shape)


def _zone_property(names: list[str], features: list[_Feature], chosen: str) -> str | None:
    """None if the features give a PGA."""
    if chosen:
        fitting = [name for name in names if match_key(name) == match_key(chosen)]
        # A zone is never a fraction.
        written = (str(each.properties.get(name)) for each in features for name in fitting)
        if names_pga(chosen) or any(re.search(r"[.,]\d*[1-9]", each) for each in written):
            return None
    else:
        fitting = [name for name in names if "zone" in match_key(name)]
        if not fitting or any(map(names_pga, names)):
            return None
    if len(fitting) != 1:
        raise UnusableSheet(
            Message(
                "Name the property that holds each polygon's zone or PGA. The file has: %(titles)s.",
                titles=", ".join(names)[:400],
            )
        )
    return fitting[0]


def _pga(feature: _Feature, name: str) -> float:
    written = feature.properties.get(name)
    if written is None or isinstance(written, float):
        return math.nan if written is None else written
    return float(_value(feature, name, Number(-1e40, 1e40)))


def _value(feature: _Feature, name: str, read: Callable[[str], Any]) -> Any:
    try:
        return read(str(feature.properties.get(name)))
    except Unreadable as fault:
        raise UnusableSheet(
            Message("Feature %(number)s: %(fault)s", number=feature.number, fault=fault.message)
        ) from None
