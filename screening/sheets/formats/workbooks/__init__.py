"""Workbooks: opening one, choosing its worksheet, and saying what else it holds."""

import zipfile
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice

from fragility.messages import Message
from screening.sheets.formats.grid import (
    MOST_COLUMNS,
    CountKnown,
    Grid,
    SheetFile,
    as_ranges,
    best_header,
    column_letters,
    from_the_start,
    listed,
    not_a_known_format,
)
from screening.sheets.formats.workbooks.worksheet import Allowance, Percentage, Worksheet
from screening.values.errors import UnusableSheet, quoted

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ODS_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
_DAMAGED = Message("The workbook is damaged, or has a password. Save it again, with no password.")


@contextmanager
def damage_explained(message: str = _DAMAGED) -> Iterator[None]:
    """Damage shows as any exception in the libraries, and a panic in Rust is not even that."""
    try:
        yield
    except UnusableSheet:
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise UnusableSheet(message) from None


def open_zip(
    content: SheetFile,
    allowance: Allowance,
    is_exempt: Callable[[zipfile.ZipInfo], bool] = lambda _: False,
) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(from_the_start(content))
    for entry in archive.infolist():  # some programs on Windows write its own separator
        entry.filename = entry.filename.replace("\\", "/")
    archive.NameToInfo = {entry.filename: entry for entry in archive.infolist()}
    allowance.take_bytes(sum(each.file_size for each in archive.infolist() if not is_exempt(each)))
    if any(entry.compress_type > zipfile.ZIP_DEFLATED for entry in archive.infolist()):
        raise ValueError("only deflate can be unpacked a little at a time")
    return archive


def open_workbook(
    content: bytes, worksheet: str | None = None
) -> tuple[list[Worksheet], list[Worksheet]]:
    """The worksheets that could be meant, and all that hold something."""
    with damage_explained():
        sheets = _worksheets(content)
        filled = [sheet for sheet in sheets if _count_rows(sheet, up_to=1)]
    if worksheet and all(sheet.name != worksheet for sheet in sheets):
        raise UnusableSheet(
            Message(
                "There is no worksheet %(name)s. The workbook has: %(names)s.",
                name=quoted(worksheet),
                names=listed([sheet.name for sheet in filled]),
            )
        )
    if worksheet:
        meant = [sheet for sheet in filled if sheet.name == worksheet]
    else:
        meant = [sheet for sheet in filled if not sheet.is_hidden] or filled
    if not meant:
        raise UnusableSheet(Message("The file is empty."))
    return meant, filled


def read_workbook(content: bytes, count_known: CountKnown, worksheet: str | None = None) -> Grid:
    meant, filled = open_workbook(content, worksheet)
    chosen = _choose(meant, count_known)
    others = (
        not_read(sheet)
        for sheet in filled
        if sheet is not chosen and not _is_our_guide(sheet, count_known)
    )
    rows = replace(chosen, cells=partial(_as_shown, chosen)).rows
    return Grid(
        rows,
        notices=(*others, *_out_of_sight(chosen)),
        width=chosen.width,
        others=[sheet.rows for sheet in filled if sheet is not chosen],
    )


def _as_shown(sheet: Worksheet) -> Iterator[list[str]]:
    for cells in sheet.cells():
        yield [cell.shown if type(cell) is Percentage else cell for cell in cells]


def not_read(sheet: Worksheet) -> str:
    return Message(
        "Worksheet %(name)s was not read (rows: %(count)s). To read it, give it a header and name it.",
        name=quoted(sheet.name),
        count=_count_rows(sheet),
    )


def _worksheets(content: bytes) -> list[Worksheet]:
    """Each format's library is loaded only for a file that needs it."""
    allowance = Allowance()
    if content.startswith(COMPOUND_FILE):
        from screening.sheets.formats.workbooks.xls import read_xls

        if "WordDocument".encode("utf-16-le") in content:
            raise not_a_known_format()
        return read_xls(content, allowance)
    with open_zip(content, allowance) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            from screening.sheets.formats.workbooks.xlsx import read_xlsx

            return read_xlsx(content, archive, allowance)
        if "mimetype" in names and archive.open("mimetype").read(len(_ODS_TYPE)) == _ODS_TYPE:
            from screening.sheets.formats.workbooks.ods import read_ods

            return read_ods(archive, allowance)
    raise not_a_known_format()


def _choose(sheets: list[Worksheet], count_known: CountKnown) -> Worksheet:
    scored = [(best_header(sheet.rows(), count_known)[0], sheet) for sheet in sheets]
    most = max(known for known, _ in scored)
    with_rows = [(known, sheet) for known, sheet in scored if _count_rows(sheet, up_to=2) > 1]
    candidates = [sheet for known, sheet in with_rows if known >= max(2, min(most, 4))]
    if len(candidates) > 1:
        raise UnusableSheet(
            Message(
                "Several worksheets could be meant: %(names)s. Name the one to read.",
                names=listed([sheet.name for sheet in candidates]),
            )
        )
    return candidates[0] if candidates else max(scored, key=lambda pair: pair[0])[1]


def _is_our_guide(sheet: Worksheet, count_known: CountKnown) -> bool:
    """The template's second worksheet has a row for each column."""
    if sheet.name != "Guide":
        return False
    names = [cells[0] for cells in sheet.cells() if any(cells)]
    return len(names) > 1 and count_known(names[1:MOST_COLUMNS]) == len(names) - 1


def _count_rows(sheet: Worksheet, up_to: int | None = None) -> int:
    filled = (cells for cells in sheet.cells() if any(map(str.strip, cells)))
    return sum(1 for _ in islice(filled, up_to))


def _out_of_sight(sheet: Worksheet) -> Iterator[str]:
    """Hidden cells are read, since a filter must not take a building off the list."""
    if sheet.hidden_rows or sheet.hidden_columns:
        rows, columns = set(), set()
        for index, cells in enumerate(sheet.cells()):
            if filled := [place for place, cell in enumerate(cells) if cell]:
                rows.add(index)
                columns.update(filled)
        if hidden := _among(rows, sheet.hidden_rows):
            numbers = as_ranges(index + 1 for index in hidden)
            yield Message("These rows are hidden, and were read too: %(rows)s.", rows=numbers)
        if hidden := _among(columns, sheet.hidden_columns):
            letters = listed(list(map(column_letters, hidden)))
            yield Message("These columns are hidden, and count too: %(columns)s.", columns=letters)
    if sheet.commented:
        named = listed(sheet.commented)
        yield Message("The comments on these cells were not read: %(cells)s.", cells=named)


def _among(places: set[int], ranges: list[range]) -> list[int]:
    """Without stepping through a range, which may run to the sheet's edge."""
    ranges = sorted(ranges, key=lambda each: each.start)
    starts = [each.start for each in ranges]
    return [
        place
        for place in sorted(places)
        if (after := bisect_right(starts, place)) and place in ranges[after - 1]
    ]
