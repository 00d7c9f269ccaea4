"""Reading a country's folder. Every mistake is reported with its file and line."""

import csv
import io
import json
import os
import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from fragility.collapse import SHIPPED_CALIBRATION, Calibration
from fragility.consequences.retrofit.costs import Item
from fragility.demand.spectra import parse_spectrum
from fragility.demand.zones import ZoneSpectra
from fragility.masonry.block import MATERIALS, Masonry
from fragility.masonry.scope import DEFAULT_TYPICAL_MASONRY
from fragility.quantities import one_of, whole, within
from fragility.scoring.zones import Zone
from screening.countries.country import Bounds, Country, KnownDistrict, Method, Ring
from screening.countries.errors import BadCountry

T = TypeVar("T")

DEFAULT = "sri-lanka"
LANGUAGES = {"en": "English", "si": "සිංහල", "ta": "தமிழ்"}
_SHIPPED = Path(__file__).parent
_SETTINGS = (
    "name",
    "code",
    "currency",
    "time_zone",
    "languages",
    "methods",
    "bounds",
    "zones",
    "costs",
    "collapse",
    "typical_masonry",
    "seismic_code_year",
)
_NEEDED_COLUMNS = ("district_iso", "district_en", "province_iso", "province_en")


@cache
def home_country() -> Country:
    """The one that QUAKESCREEN_COUNTRY names."""
    return read_country(os.environ.get("QUAKESCREEN_COUNTRY") or DEFAULT)


def read_country(name_or_path: str) -> Country:
    shipped = {path.parent.name: path.parent for path in _SHIPPED.glob("*/country.toml")}
    folder = shipped.get(name_or_path) or Path(name_or_path).expanduser()
    if not (folder / "country.toml").is_file():
        choices = ", ".join(sorted(shipped))
        raise BadCountry(
            f"QUAKESCREEN_COUNTRY is {name_or_path!r}. Give {choices}, or a folder with a country.toml."
        )
    settings = _Settings(folder / "country.toml")
    code = settings.read("code", _matching("[A-Z]{2}", "two capital letters"))
    districts = _read_districts(folder / "districts.csv", code)
    return Country(
        name=settings.read("name", _matching(".{1,80}", "a name")),
        code=code,
        currency=settings.read("currency", _matching("[A-Z]{3}", "three capital letters")),
        time_zone=settings.read("time_zone", _time_zone),
        languages=settings.read("languages", _languages),
        methods=settings.read("methods", lambda listed: _methods(listed, code)),
        bounds=settings.read("bounds", _bounds),
        districts=districts,
        outlines=_read_outlines(folder / "boundaries.json", districts),
        zones=settings.read_or("zones", _zones, None),
        costs=settings.read_or("costs", _costs, {}),
        calibration=settings.read_or("collapse", _calibration, SHIPPED_CALIBRATION),
        typical_masonry=settings.read_or("typical_masonry", _masonry, DEFAULT_TYPICAL_MASONRY),
        seismic_code_year=settings.read_or("seismic_code_year", _year, None),
    )


@contextmanager
def _at(path: Path, line: int) -> Iterator[None]:
    try:
        yield
    except ValueError as fault:
        raise BadCountry(f"{path}, line {line}: {fault}") from None


def _text_of(path: Path) -> str:
    try:
        content = path.read_bytes()
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
        # What an editor or a paste changes, and no reader sees.
        return unicodedata.normalize("NFC", re.sub("\r+\n?", "\n", text).replace("\xa0", " "))
    except OSError as fault:
        raise BadCountry(f"{path}: {fault.strerror}.") from None
    except UnicodeDecodeError as fault:
        line = content.count(b"\n", 0, fault.start) + 1
        raise BadCountry(f"{path}, line {line}: save this file as UTF-8.") from None


def _line_of(text: str, pattern: str) -> int:
    """The last line, for something that is missing."""
    found = re.search(pattern, text, re.MULTILINE)
    return text.count("\n", 0, found.end() if found else len(text.rstrip())) + 1


class _Settings:
    def __init__(self, path: Path) -> None:
        self.path, self.text = path, _text_of(path)
        try:
            self.values = tomllib.loads(self.text)
        except ValueError as fault:  # it gives the line itself
            raise BadCountry(f"{path}: {fault}") from None
        for name in self.values:
            self.read(name, lambda _, name=name: one_of("A setting", name, _SETTINGS))

    def read(self, name: str, convert: Callable[..., T]) -> T:
        with _at(self.path, _line_of(self.text, rf"^[ \t\[]*{re.escape(name)}\b")):
            if name not in self.values:
                raise ValueError(f"{name} is missing.")
            try:
                return convert(self.values[name])
            except ValueError as fault:
                raise ValueError(f"{name}: {fault}") from None

    def read_or(self, name: str, convert: Callable[..., T], default: T) -> T:
        return self.read(name, convert) if name in self.values else default


def _matching(pattern: str, wanted: str) -> Callable[[object], str]:
    def read(value: object) -> str:
        if isinstance(value, str) and re.fullmatch(pattern, value):
            return value
        raise ValueError(f"{value!r} is not {wanted}.")

    return read


def _time_zone(name: object) -> ZoneInfo:
    try:
        return ZoneInfo(str(name))
    except (ZoneInfoNotFoundError, OSError, ValueError):
        raise ValueError(f"{name!r} is not a time zone such as Asia/Kathmandu.") from None


def _list_of(listed: object, choices: tuple[str, ...]) -> list[str]:
    if not isinstance(listed, list):
        raise ValueError(f'write a list, such as ["{choices[0]}"].')
    for each in listed:
        one_of(repr(each), each, choices)
    return listed


def _languages(listed: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(["en", *_list_of(listed, tuple(LANGUAGES))]))


def _methods(listed: object, code: str) -> frozenset[Method]:
    methods = frozenset(map(Method, _list_of(listed, tuple(Method))))
    if Method.SCHOOL_TABLE in methods and code != "LK":
        raise ValueError("the school table holds only for Sri Lanka's earthquakes and schools.")
    return methods


def _table(
    values: object, needed: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, Any]:
    if not isinstance(values, dict):
        raise ValueError("write it as a [section].")
    for name in values:
        one_of(name, name, needed + optional)
    if missing := [name for name in needed if name not in values]:
        raise ValueError(f"{missing[0]} is missing.")
    return values


def _bounds(values: object) -> Bounds:
    sides = _table(values, Bounds._fields)
    south, west = within("south", sides["south"], -90, 90), within("west", sides["west"], -180, 180)
    north = within("north", sides["north"], south + 0.01, 90)
    return Bounds(south, north, west, within("east", sides["east"], west + 0.01, 180))


def _zones(values: object) -> ZoneSpectra:
    written = _table(values, tuple(Zone), ("source",))
    by_zone = {zone: parse_spectrum(str(written[zone])) for zone in Zone}
    plateaus_g = [each.plateau_g for each in by_zone.values()]
    if plateaus_g != sorted(plateaus_g, reverse=True):
        raise ValueError("Zone I must be the strongest, and III the mildest.")
    return ZoneSpectra(by_zone, str(written.get("source", "")))


def _costs(values: object) -> dict[str, int]:
    rates = tuple(map(str, Item))
    return {name: whole(name, cost, 1, 10**9) for name, cost in _table(values, (), rates).items()}


def _calibration(values: object) -> Calibration:
    given = _table(values, (), Calibration._fields)
    return SHIPPED_CALIBRATION._replace(
        **{name: within(name, value, 0.05, 50) for name, value in given.items()}
    )


def _masonry(code: str) -> Masonry:
    one_of(repr(code), code, tuple(MATERIALS))
    return Masonry(code)


def _year(year: object) -> int:
    return whole("the year", year, 1900, 2200)


def _read_districts(path: Path, country: str) -> dict[str, KnownDistrict]:
    text = _text_of(path)
    separator = max(",;\t", key=text.partition("\n")[0].count)
    rows = csv.DictReader(io.StringIO(text, newline=""), delimiter=separator, restval="")
    if text.lower().startswith("sep="):  # Excel's hint
        next(rows.reader)
    rows.fieldnames = ["_".join(title.lower().split()) for title in rows.fieldnames or ()]
    with _at(path, 1):
        if missing := [name for name in _NEEDED_COLUMNS if name not in rows.fieldnames]:
            raise ValueError(f"the column {missing[0]} is missing.")
    districts: dict[str, KnownDistrict] = {}
    for row in rows:
        with _at(path, rows.line_num):
            if None in row:
                raise ValueError("the row has more cells than the header.")
            if any(cell.strip() for cell in row.values()):
                district = _district({name: cell.strip() for name, cell in row.items()}, country)
                _check_against(district, districts)
                districts[district.code] = district
    if not districts:
        raise BadCountry(f"{path}, line 2: there are no districts.")
    return districts


def _district(row: dict[str, str], country: str) -> KnownDistrict:
    def names(kind: str) -> dict[str, str]:
        _matching(".{1,80}", f"a name for {kind}_en")(row[f"{kind}_en"])
        return {each: row[f"{kind}_{each}"] for each in LANGUAGES if row.get(f"{kind}_{each}")}

    code = _matching(f"{country}-[A-Z0-9]{{1,12}}", f"a code such as {country}-01")
    if zone := row.get("presumed_zone"):
        one_of("presumed_zone", zone, tuple(Zone))
    return KnownDistrict(
        code=code(row["district_iso"]),
        ministry_code=row.get("district_moe_code", "").removesuffix(".0"),
        names=names("district"),
        other_spellings=tuple(filter(None, row.get("other_spellings", "").split(";"))),
        province_code=code(row["province_iso"]),
        province_names=names("province"),
        presumed_zone=Zone(zone) if zone else None,
    )


def _check_against(new: KnownDistrict, earlier: dict[str, KnownDistrict]) -> None:
    for other in earlier.values():
        if new.code == other.code or new.name.casefold() == other.name.casefold():
            raise ValueError(f"{new.code} {new.name} repeats {other.code} {other.name}.")
        if new.province_code == other.province_code and new.provinces[0] != other.provinces[0]:
            raise ValueError(f"province {new.province_code} is named {other.provinces[0]} above.")


def _read_outlines(path: Path, districts: dict[str, KnownDistrict]) -> dict[str, list[Ring]]:
    if not path.exists():
        return {}
    text = _text_of(path)
    try:
        written = json.loads(text, parse_int=float)
    except json.JSONDecodeError as fault:
        raise BadCountry(f"{path}, line {fault.lineno}: {fault.msg}.") from None
    with _at(path, 1):
        if not isinstance(written, dict):
            raise ValueError("write an object, from each district's code to its rings.")
    outlines = {}
    for code, rings in written.items():
        with _at(path, _line_of(text, re.escape(f'"{code}"'))):
            if code not in districts:
                raise ValueError(f"{code} is not in districts.csv.")
            outlines[code] = _rings(rings)
    return outlines


def _rings(rings: Any) -> list[Ring]:
    try:
        read = [[(float(east), float(north)) for east, north in ring] for ring in rings]
        on_earth = all(abs(x) <= 180 and abs(y) <= 90 for ring in read for x, y in ring)
        if on_earth and min(map(len, read)) >= 4:
            return read
    except (TypeError, ValueError):
        pass
    raise ValueError("write a list of rings, each of four or more [longitude, latitude] pairs.")
