"""Hazard maps from files: a grid of PGA, or polygons as GeoJSON."""

import json
import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely

from fragility.demand.hazard import Grid, HazardMap, Polygons
from fragility.demand.spectra import MOST_PGA_G
from fragility.demand.zones import Mapped
from fragility.messages import Message
from fragility.quantities import GRAVITY_M_S2, Floats
from screening.questions.columns import read_zone
from screening.sheets.decoding import NotText, decode
from screening.sheets.json_tables import without_half_characters
from screening.sheets.number_table import NumberTable, read_number_tables
from screening.sheets.table import SheetOptions
from screening.values.errors import Unreadable, UnusableSheet, quoted
from screening.values.numbers import Number
from screening.values.text import match_key

DESIGN_YEARS = 475
G_PER_UNIT = {"g": 1.0, "percent": 0.01, "m/s2": 1 / GRAVITY_M_S2, "cm/s2": 0.01 / GRAVITY_M_S2}
# EN 1998-1, 2.1(4): the yearly rate of a PGA falls about as its cube. Assumed.
_HAZARD_EXPONENT = 3
# No country's map is this high over half its area.
_MOST_MEDIAN_G = 1.0
_AXES = tuple(
    re.compile(f"(site|point)?({names})(deg|degrees|dd|wgs84|coord)?")
    for names in ("lon|lng|long|longitude|x", "lat|latitude|y")
)
_UNIT_IN_TITLE = {
    "percent": r"%\s*(of\s*)?g|pct\s*_?g|percent(?!ile|[\W_]*in)",
    "cm/s2": r"cm[/_]?s|(?<![a-z])gals?\b",
    "m/s2": r"m/s",
}
_OTHER_MEASURE = re.compile(r"^(p?sa|pgv|pgd|mmi)")
_CHANCE_IN_YEARS = re.compile(
    r"(\d\d?(?:\.\d+)?)[\W_]*(?:p|pc|pct|percent|pe)?[\W_]*in[\W_]*(\d{1,3})"
)
# As OpenQuake writes it: in 50 years, or in one year if it is under 1%.
_CHANCE = re.compile(r"pga[-~](0\.\d{1,9})")
# Other numbers may be a year of publication, or the speed of the rock.
_YEARS = re.compile(
    r"(?<![\d.])(\d{2,5})[\W_]*(?:y|yrs?|years?|rp)(?![a-z])|(?:rp|tr)[\W_]*(\d{2,5})"
    r"|(?<![\d.])(43|72|95|100|200|225|250|475|500|975|1000|2475|2500|5000|10000)(?![\d.])"
)
_MAXIMUM_CONSIDERED = (re.compile(r"sa0?2.*2in50.*|ssg?"), re.compile(r"sa10?2in50.*|s1g?"))


@dataclass(frozen=True)
class HazardOptions:
    column: str = ""
    """The title of the PGA's column, or the name of the polygons' property."""
    unit: str = ""
    return_period_years: int = DESIGN_YEARS
    swap_axes: bool = False


class ReadMap(NamedTuple):
    map: HazardMap
    notes: list[str]


def read_hazard_map(content: bytes, options: HazardOptions) -> ReadMap:
    try:
        text = decode(content).text.lstrip()
    except NotText:
        text = ""
    return _read_polygons(text, options) if text.startswith("{") else _read_grid(content, options)


def _read_grid(content: bytes, options: HazardOptions) -> ReadMap:
    (table, *others), notes = read_number_tables(content, SheetOptions())
    if others:
        raise UnusableSheet(
            Message("The grid breaks off after row %(row)s.", row=table.rows[-1].number)
        )
    # The first rows may all lie at sea, with no PGA.
    keys = dict(enumerate(map(match_key, table.titles)))
    keys = {p: key for p, key in keys.items() if p in table.filled or key.startswith("pga")}
    if len(keys) < 3:
        raise UnusableSheet(Message("A grid needs columns of longitude, latitude and PGA."))
    named = [_first(keys, axis) for axis in _AXES]
    axes = [place for place in named if place is not None] if None not in named else [*keys][:2]
    pga = _pga_column(table, {p: key for p, key in keys.items() if p not in axes}, options)
    points = np.column_stack([table.column(place) for place in axes])[
        :, :: -1 if options.swap_axes else 1
    ]
    unit = _unit_of(table.titles[pga], options)
    values_g = _in_g(table.column(pga), unit, options, notes)[:, None]
    spectral = [_first(keys, pattern) for pattern in _MAXIMUM_CONSIDERED]
    if None not in spectral:
        columns = [
            table.column(place) * G_PER_UNIT[unit] for place in spectral if place is not None
        ]
        values_g = np.column_stack([values_g, *columns])
    # Maps write zero, or a negative number, where they have nothing to say.
    known = np.isfinite(points).all(axis=1) & (np.nan_to_num(values_g) > 0).all(axis=1)
    if not known.all():
        notes.append(Message("Points with no value, left out: %(count)s.", count=(~known).sum()))
    unused = [table.titles[place] for place in keys if place not in (*axes, pga, *spectral)]
    if unused and (used := table.titles[pga]):
        notes.append(Message("The PGA was read from column %(title)s.", title=quoted(used)))
    notes += (Message("Column %(title)s was not used.", title=quoted(each)) for each in unused)
    _check_degrees(points[known])
    return ReadMap(_highest_at_each(points[known], values_g[known]), notes)


def _unit_of(title: str, options: HazardOptions) -> str:
    stated = (unit for unit, sign in _UNIT_IN_TITLE.items() if re.search(sign, title.lower()))
    return options.unit or next(stated, "g")


def _first(keys: dict[int, str], pattern: re.Pattern[str]) -> int | None:
    return next((place for place, key in keys.items() if pattern.fullmatch(key)), None)


def _pga_column(table: NumberTable, keys: dict[int, str], options: HazardOptions) -> int:
    if options.column:
        fitting = [place for place, key in keys.items() if key == match_key(options.column)]
    else:
        fitting = [place for place, key in keys.items() if not _OTHER_MEASURE.match(key)]
        fitting = [place for place in fitting if "pga" in keys[place]] or fitting
        fitting = [place for place in fitting if _fits_period(table.titles[place], options)]
    if len(fitting) != 1:
        titles = ", ".join(table.titles[place] or str(place + 1) for place in keys)
        raise UnusableSheet(
            Message(
                "Name the column of 475-year PGA. The file has: %(titles)s.", titles=titles[:400]
            )
        )
    _check_period(table.titles[fitting[0]], options)
    return fitting[0]


def _years_in(title: str) -> float | None:
    """The return period that a title states."""
    title = title[:200].lower()
    if stated := _CHANCE_IN_YEARS.search(title):
        chance, years = float(stated[1]) / 100, int(stated[2])
    elif stated := _CHANCE.search(title):
        chance, years = float(stated[1]), 50 if float(stated[1]) >= 0.01 else 1
    else:
        stated = _YEARS.search(title)
        return int(stated[stated.lastindex or 0]) if stated else None
    return -years / math.log1p(-chance) if chance else None


def _fits_period(title: str, options: HazardOptions) -> bool:
    years = _years_in(title)
    return not years or math.isclose(years, options.return_period_years, rel_tol=0.1)


def _check_period(title: str, options: HazardOptions) -> None:
    if not _fits_period(title, options):
        raise UnusableSheet(
            Message(
                "%(title)s is for about %(stated)s years, not %(years)s. Give its return period.",
                title=quoted(title),
                stated=round(_years_in(title) or 0),
                years=options.return_period_years,
            )
        )


def _in_g(values: Floats, unit: str, options: HazardOptions, notes: list[str]) -> Floats:
    values_g, years = values * G_PER_UNIT[unit], options.return_period_years
    if years < DESIGN_YEARS:
        raise UnusableSheet(Message("A map for under 475 years would understate the shaking."))
    given_g = values_g[np.nan_to_num(values_g) > 0]
    if not len(given_g):
        raise UnusableSheet(Message("The map holds no PGA above zero."))
    if given_g.max() > MOST_PGA_G or np.median(given_g) > _MOST_MEDIAN_G:
        raise UnusableSheet(
            Message(
                "A PGA of %(most)s g is too high to be true. Is it in percent of g? Give the unit.",
                most=f"{given_g.max():.3g}",
            )
        )
    if years > DESIGN_YEARS:
        notes.append(Message("Assumed: PGA rises as the cube root of the return period."))
    return np.asarray(values_g * (DESIGN_YEARS / years) ** (1 / _HAZARD_EXPONENT))


def _check_degrees(points: Floats) -> None:
    east, north = np.abs(points).max(axis=0, initial=0)
    if east > 180 or north > 180:
        raise UnusableSheet(
            Message("Positions must be longitude and latitude in degrees (WGS 84).")
        )
    if north > 90:
        raise UnusableSheet(SWAPPED)


SWAPPED = Message("Longitude and latitude look swapped. Mend the file, or choose to swap the axes.")


def _highest_at_each(points: Floats, values_g: Floats) -> Grid:
    distinct, which = np.unique(points, axis=0, return_inverse=True)
    highest_g = np.zeros((len(distinct), values_g.shape[1]))
    np.maximum.at(highest_g, which.ravel(), values_g)
    return Grid(distinct, highest_g)


def _read_polygons(text: str, options: HazardOptions) -> ReadMap:
    try:
        written = json.loads(without_half_characters(text))
        features = written.get("features", [written])
        properties = [dict(each.get("properties") or {}) for each in features]
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise UnusableSheet(Message("The file is not GeoJSON that can be read.")) from None
    shapes = [_shape(each, number, options) for number, each in enumerate(features, 1)]
    _check_degrees(shapely.get_coordinates(shapes))
    notes: list[str] = []
    name = _property(properties, options.column)
    values = [_value(each.get(name), name, number) for number, each in enumerate(properties, 1)]
    if _is_pga(name):
        _check_period(name, options)
        pgas_g = _in_g(np.array(values, float), _unit_of(name, options), options, notes)
        says = [Mapped(pga_g=round(pga_g, 3)) for pga_g in pgas_g.tolist()]
    else:
        says = [Mapped(zone) for zone in values]
        if any(str(each[name]).rstrip(".0")[-1:].isdigit() for each in properties):
            notes.append(Message("Zone 1 is taken as the strongest shaking, and 3 as the mildest."))
    return ReadMap(Polygons(shapes, says), notes)


def _shape(feature: dict[str, Any], number: int, options: HazardOptions) -> shapely.Geometry:
    shape = shapely.from_geojson(json.dumps(feature.get("geometry")), on_invalid="ignore")
    if shape is None or shape.is_empty or shape.geom_type not in ("Polygon", "MultiPolygon"):
        raise UnusableSheet(Message("Feature %(number)s is not a closed polygon.", number=number))
    if options.swap_axes:
        shape = shapely.transform(shape, lambda points: points[:, ::-1])
    return shapely.make_valid(shape)


def _is_pga(name: str) -> bool:
    return "pga" in match_key(name)


def _property(properties: list[dict[str, Any]], chosen: str) -> str:
    names = list(dict.fromkeys(name for each in properties for name in each))
    if chosen:
        fitting = [name for name in names if match_key(name) == match_key(chosen)]
    else:
        fitting = [name for name in names if _is_pga(name)] or [
            name for name in names if "zone" in match_key(name)
        ]
    if len(fitting) != 1:
        raise UnusableSheet(
            Message(
                "Name the property that holds each polygon's zone or PGA. The file has: %(titles)s.",
                titles=", ".join(names)[:400],
            )
        )
    return fitting[0]


def _value(written: object, name: str, number: int) -> Any:
    try:
        return (Number(0.001, 3000) if _is_pga(name) else read_zone)(str(written))
    except Unreadable as fault:
        message = Message("Feature %(number)s: %(fault)s", number=number, fault=fault.message)
        raise UnusableSheet(message) from None
