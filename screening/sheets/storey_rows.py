"""Sheets that give a building several rows, as one for each storey."""

from collections.abc import Iterable, Iterator

from fragility.messages import Message
from screening.questions.columns import HARMLESS_IF_UNREAD, PLACE_COLUMNS
from screening.sheets.formats.grid import GridRow, Merged, as_ranges
from screening.sheets.headers.contents import readable_by
from screening.sheets.headers.header import Header, agreed, is_ticked
from screening.sheets.headers.titles import takes_several
from screening.values.storeys import BY_STOREY, WALLS, level_named
from screening.values.text import NOT_KNOWN, id_key, tidy

# One storey's answer does not settle another's "unknown".
_NEVER_IN_DOUBT = ("structure", "condition", "danger_now")


def one_row_a_building(
    rows: Iterable[GridRow], header: Header, level_place: int
) -> Iterator[GridRow]:
    """The rows are folded already. One with no ID belongs to the building above."""
    key_place, key = header.names.index("building_id"), ""
    buildings: dict[str, list[GridRow]] = {}
    lowest = 1
    for row in rows:
        key = id_key(tidy(row.cells[key_place])) or key
        buildings.setdefault(key, []).append(row)
        # If any building has a ground floor, "1" is the floor above it in all of them.
        lowest = 0 if level_named(tidy(row.cells[level_place])) == 0 else lowest
    for storeys in buildings.values():
        if len(storeys) == 1 and not tidy(storeys[0].cells[level_place]):
            yield storeys[0]
            continue
        by_level = {level_named(tidy(row.cells[level_place])): row for row in storeys}
        levels = range(lowest, lowest + len(storeys))
        if fault := _fault(storeys, header, is_whole=by_level.keys() == set(levels)):
            yield from (row._replace(fault=row.fault or fault) for row in storeys)
            continue
        cells = _joined([by_level[level] for level in levels], header)
        cells[level_place] = ""
        yield GridRow(storeys[0].number, cells)


def _fault(storeys: list[GridRow], header: Header, *, is_whole: bool) -> str | None:
    schools = header.places.get("school", [])[:1]
    names = {tidy(row.cells[place]).casefold() for row in storeys for place in schools} - {""}
    if is_whole and len(names) < 2 and not any(row.fault for row in storeys):
        return None
    return Message(
        "Rows %(rows)s must give each storey of one building once, from the ground floor up.",
        rows=as_ranges(row.number for row in storeys),
    )


def _joined(storeys: list[GridRow], header: Header) -> list[str]:
    cells = []
    for place, name in enumerate(header.names):
        typed = [row.cells[place] for row in storeys]
        texts = list(map(tidy, typed))
        filled = list(dict.fromkeys(filter(None, texts)))
        doubt = next((cell for cell in typed if cell.strip().lower() in NOT_KNOWN), "")
        if name == "danger_now" and any(map(is_ticked, filled)):
            cells.append("yes")
        elif doubt and filled and name in _NEVER_IN_DOUBT:
            cells.append(agreed([*filled, doubt.strip()]))
        elif name == "storeys" and not filled:
            cells.append(str(len(storeys)))
        elif not filled:
            cells.append(next(filter(str.strip, typed), ""))
        elif name in WALLS or (name in BY_STOREY and any(texts[1:])):
            cells.append("/".join(texts))
        elif name == "building_id":
            cells.append(filled[0])
        elif name in (None, "comments") or takes_several(header.columns[str(name)]):
            cells.append("; ".join(filled))
        else:
            cells.append(agreed(filled))
    if len(storeys) == 1 and cells[header.names.index("storeys")] not in ("1", "1.0", "G"):
        # The walls of the ground floor alone must not stand for every storey.
        for place in (header.places[name][0] for name in WALLS if name in header.places):
            cells[place] += "/" if cells[place] else ""
    return cells


def refuse_continued_rows(rows: Iterable[GridRow], header: Header) -> Iterator[GridRow]:
    """Walls or hazards under a building's row, with no ID of their own, may be that building's."""
    key_place = header.names.index("building_id")
    held: list[GridRow] = []
    for row in rows:
        cells = row.cells
        key = cells[key_place] if key_place < len(cells) else ""
        if held and (not key or type(key) is Merged) and _continues(row, held[0], header):
            held.append(row)
            continue
        yield from held if len(held) < 2 else _refused(held, header)
        held = [row]
    yield from held if len(held) < 2 else _refused(held, header)


def _texts(row: GridRow, header: Header) -> dict[str, str]:
    named = zip(header.names, map(tidy, row.cells), strict=False)
    return {name: text for name, text in named if name and text}


def _continues(row: GridRow, first: GridRow, header: Header) -> bool:
    texts, above = _texts(row, header), _texts(first, header)
    # Only a true answer counts, or a signature under the table would refuse its last building.
    adds = any(
        name in WALLS
        or (name not in HARMLESS_IF_UNREAD and readable_by(header.columns[name])(text))
        for name, text in texts.items()
        if name not in ("building_id", "storeys", *PLACE_COLUMNS)
        and not (text.replace(".", "").isdigit() and name not in WALLS)
    )
    if not adds or "building_id" not in above:
        return False
    if "building_id" in texts:
        return texts["building_id"] == above["building_id"]
    return "storeys" not in texts or type(row.cells[header.places["storeys"][0]]) is Merged


def _refused(rows: list[GridRow], header: Header) -> Iterator[GridRow]:
    numbers = as_ranges(row.number for row in rows)
    if any(name in _texts(row, header) for row in rows[1:] for name in WALLS):
        fault = Message(
            "Rows %(rows)s give walls for one building. Add a Floor column that names each storey.",
            rows=numbers,
        )
    else:
        fault = Message(
            "Rows %(rows)s seem to describe one building. Put its answers in one row.", rows=numbers
        )
    return (row._replace(fault=fault) for row in rows)
