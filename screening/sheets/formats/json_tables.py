"""JSON as a sheet: GeoJSON, a list of objects, or what KoboToolbox and ODK Central answer."""

import json
import math
import re
import sys
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from fragility.messages import Message
from screening.questions.columns import COLUMNS
from screening.sheets.formats.decoding import Decoded
from screening.sheets.formats.grid import MOST_COLUMNS, MOST_ROWS, TOO_MANY_ROWS, Grid, GridRow
from screening.sheets.formats.workbooks.worksheet import as_text
from screening.values.coordinates import middle_of
from screening.values.errors import UnusableSheet, quoted
from screening.values.text import match_key

# Each value becomes an object of up to 200 bytes, however short it is in the file.
MOST_VALUES = 2_500_000
_DEEPEST = 12
_LIST_KEYS = ("features", "results", "value")
_MORE_KEYS = ("next", "@odata.nextLink", "exceededTransferLimit")
_ESCAPE = re.compile(r"(?i)(\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w)|\\ud[89a-f]\w\w")
_NOT_SPACE = re.compile(r"\S")
_GEOMETRY = "geometry"
_COORDINATE_TITLES = (r"(gps)?lat(itude)?", r"(gps)?(lon|long|lng|longitude)")
_Cells = dict[str, str]


def read_json_table(decoded: Decoded) -> Grid:
    """The first item is row 2, as it would be under a header."""
    text = decoded.text
    if sum(map(text.count, ",[{")) > MOST_VALUES:
        raise UnusableSheet(
            Message("The file holds over %(most)s values. Split it, or use CSV.", most=MOST_VALUES)
        )
    try:
        documents = list(islice(_documents(without_half_characters(text)), MOST_ROWS + 1))
    except UnusableSheet:
        raise
    except (ValueError, RecursionError) as fault:
        line = getattr(fault, "lineno", 1)
        raise UnusableSheet(Message("The JSON is damaged at line %(line)s.", line=line)) from None
    items, notices = _items(documents if documents[1:] else documents[0])
    if len(items) > MOST_ROWS:
        raise UnusableSheet(TOO_MANY_ROWS)
    titles: dict[str, None] = {}
    rows = []
    for item in items:
        rows.append(_cells_of(item))
        titles.update(dict.fromkeys(rows[-1]))
        if len(titles) > MOST_COLUMNS:
            raise UnusableSheet(Message("The sheet has over %(most)s columns.", most=MOST_COLUMNS))
    _prefer_geometry(titles, rows)
    return Grid(partial(_rows, list(titles), rows), decoded.assumed_encoding, tuple(notices))


def without_half_characters(text: str) -> str:
    """JSON has them where a program cut a text within an emoji. They cannot be stored or shown."""
    return _ESCAPE.sub(r"\1", text) if re.search(r"\\u[dD]", text) else text


def _documents(text: str) -> Iterator[object]:
    """JSON Lines has one for each row."""
    decoder, end = json.JSONDecoder(object_pairs_hook=_without_repeats, parse_constant=str), 0
    while start := _NOT_SPACE.search(text, end):
        document, end = decoder.raw_decode(text, start.start())
        yield document


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Left to itself, a parser keeps the last of two answers and says nothing."""
    found = dict(pairs)
    for key, value in pairs if len(found) < len(pairs) else ():
        if value is not found[key] and value != found[key]:
            raise UnusableSheet(
                Message(
                    "Columns %(one)s and %(other)s both mean %(name)s. Remove one.",
                    one=quoted(key),
                    other=quoted(key),
                    name=key[:40],
                )
            )
    return found


def _from_columns(document: dict[str, Any]) -> list[object] | None:
    """pandas saves each column as an object of numbered rows, and R as a list."""
    columns = {
        title: dict(enumerate(cells)) if isinstance(cells, list) else cells
        for title, cells in document.items()
    }
    first = next(iter(columns.values()), None)
    if len(columns) < 2 or not isinstance(first, dict) or len(first) > MOST_ROWS:
        return None
    if not all(str(row).isdigit() and not isinstance(first[row], dict | list) for row in first):
        return None
    if not all(
        isinstance(cells, dict) and cells.keys() == first.keys() for cells in columns.values()
    ):
        return None
    return [{title: cells[row] for title, cells in columns.items()} for row in first]


def _items(document: object) -> tuple[list[object], list[str]]:
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document], []
    if rows := _from_columns(document):
        return rows, []
    lists = [
        key
        for key, value in document.items()
        if isinstance(value, list) and value and isinstance(value[0], dict)
    ]
    key = next((key for key in _LIST_KEYS if isinstance(document.get(key), list)), None)
    if key is None and len(lists) == 1 and len(document) < 4:
        key = lists[0]
    if key is None:
        return [document], []
    notices: list[str] = [
        Message("%(name)s was not read.", name=quoted(each)) for each in lists if each != key
    ]
    if any(map(document.get, _MORE_KEYS)):
        notices.append(Message("This is one page of a longer list. Import the other pages too."))
    return document[key], notices


def _cells_of(item: object) -> _Cells:
    if not isinstance(item, dict):
        raise UnusableSheet(Message("The JSON must be a list of objects, one for each row."))
    if "properties" in item and ("geometry" in item or "type" in item):
        properties = item.get("properties")
        cells = dict(flattened(properties)) if isinstance(properties, dict) else {}
        # Our export of schools draws each among its buildings, which is not its own position.
        if item.get("geometry") and "screened" not in cells:
            cells[_GEOMETRY] = _position_of(item["geometry"])
        return cells
    return dict(flattened(item))


def flattened(value: object, title: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    """Groups become paths, as in a form's CSV."""
    if len(title) > 1000:
        raise UnusableSheet(Message("The JSON must be a list of objects, one for each row."))
    if isinstance(value, dict) and "coordinates" in value and "type" in value:
        yield title, _point(value)
    elif isinstance(value, dict) and depth < _DEEPEST:
        for key, inner in value.items():
            yield from flattened(inner, sys.intern(f"{title}/{key}") if title else key, depth + 1)
    elif isinstance(value, list) and not any(isinstance(each, dict | list) for each in value):
        column = COLUMNS.get(title.rpartition("/")[2])
        texts = ("" if each is None else as_text(each) for each in value)
        yield title, (column.joiner if column else " ").join(texts).strip()
    elif isinstance(value, list) and depth < _DEEPEST:
        # No question reads a repeat group, but what it says may bear on safety.
        inner_cells = (cell for each in value for cell in flattened(each, "", depth + 1))
        yield title, f"[… {', '.join(f'{key}: {text}' for key, text in inner_cells if text)}]"
    elif isinstance(value, dict | list):
        yield title, "[…]"
    else:
        yield title, "" if value is None else as_text(value)


def _point(geometry: dict[str, object]) -> str:
    """As a form writes it. GeoJSON puts longitude first."""
    position, more = geometry["coordinates"], geometry.get("properties")
    if geometry["type"] != "Point" or not isinstance(position, list) or len(position) < 2:
        return "[…]"
    accuracy = more.get("accuracy") if isinstance(more, dict) else None
    parts = [position[1], position[0], *([0, accuracy] if accuracy else [])]
    return " ".join(as_text(each) if isinstance(each, int | float) else "?" for each in parts)


def _position_of(geometry: object) -> str:
    """A footprint stands at its middle."""
    if not isinstance(geometry, dict):
        return "[…]"
    if geometry.get("type") == "Point" and "coordinates" in geometry:
        return _point(geometry)
    corners = list(_corners(geometry, 0))
    return middle_of(corners) if corners else "[…]"


def _corners(shape: object, depth: int) -> Iterator[list[float]]:
    if isinstance(shape, dict):
        shape = shape.get("coordinates") or shape.get("geometries")
    if not isinstance(shape, list) or depth > _DEEPEST:
        return
    if shape[1:] and all(isinstance(each, int | float) and abs(each) < 1e9 for each in shape):
        yield shape[:2]
    else:
        for inner in shape:
            yield from _corners(inner, depth + 1)


def _prefer_geometry(titles: dict[str, None], rows: list[_Cells]) -> None:
    """Moving a feature on a map leaves its latitude and longitude properties as they were."""
    stated = [
        title
        for pattern in _COORDINATE_TITLES
        for title in titles
        if re.fullmatch(pattern, match_key(title))
    ]
    if _GEOMETRY not in titles or len(stated) != len(_COORDINATE_TITLES):
        return
    left = False
    for cells in (each for each in rows if _GEOMETRY in each):
        try:
            position = cells[_GEOMETRY].split()[:2]
            north, east = map(float, position)
        except ValueError:
            north = east = math.inf
        if abs(north) <= 90 and abs(east) <= 180:  # and not in a projection's metres
            cells.update(zip(stated, position, strict=True))
            del cells[_GEOMETRY]
        else:
            left = True
    if not left:
        del titles[_GEOMETRY]


def _rows(titles: list[str], rows: list[_Cells]) -> Iterator[GridRow]:
    yield GridRow(1, titles)
    for number, cells in enumerate(rows, 2):
        yield GridRow(number, [cells.get(title, "") for title in titles])
