"""XLSX. calamine reads the values, once the size is known to be safe."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import chain, pairwise, repeat

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from screening.sheets.formats.workbooks.worksheet import Allowance, Merge, Worksheet, as_text
from screening.sheets.formats.workbooks.xlsx_marks import Marks, chunks, marks_of, percent_styles
from screening.sheets.formats.workbooks.xml_events import elements

_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s>/]")
_SHARED_USE = re.compile(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>\s*(\d{1,9})""")


def read_xlsx(content: bytes, archive: zipfile.ZipFile, allowance: Allowance) -> list[Worksheet]:
    if archive.testzip():  # calamine would unpack more than an entry declares
        raise ValueError("an entry is not as it is declared")
    parts = _worksheet_parts(archive)
    long_texts = _long_shared_texts(archive)
    settings = elements(archive, "xl/workbook.xml", "calcPr")
    is_calculated = not any(each.get("fullCalcOnLoad") in ("1", "true") for each in settings)
    marks, in_percent = {}, percent_styles(archive)
    for name, part in parts.items():
        # calamine lays a worksheet out as a full rectangle, and copies shared text into each cell.
        marks[name] = marks_of(archive, part, allowance, in_percent, is_calculated=is_calculated)
        for chunk in chunks(archive, part) if long_texts else ():
            uses = _SHARED_USE.findall(chunk)
            allowance.take_bytes(sum(long_texts.get(int(use), 0) for use in uses))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    worksheets = []
    for about in book.sheets_metadata:
        sheet, marked = book.get_sheet_by_name(about.name), marks[about.name]
        worksheets.append(
            Worksheet(
                about.name,
                partial(_cells, sheet, marked),
                width=marked.width,
                is_hidden=about.visible != SheetVisibleEnum.Visible,
                merges=[Merge(*start, *end) for start, end in sheet.merged_cell_ranges or ()],
                hidden_rows=marked.hidden_rows,
                hidden_columns=marked.hidden_columns,
                commented=_commented(archive, parts[about.name]),
            )
        )
    return worksheets


def _cells(sheet: CalamineSheet, marks: Marks) -> Iterator[list[str]]:
    margin = [""] * (sheet.start[1] if sheet.start else 0)
    height = sheet.end[0] + 1 if sheet.end else 0
    beyond = repeat((), max(marks.unread, default=-1) + 1 - height)
    for index, values in enumerate(chain(sheet.iter_rows() if height else (), beyond)):
        cells = margin + [value if isinstance(value, str) else as_text(value) for value in values]
        for place, text in marks.unread.get(index, {}).items():
            cells += [""] * (place + 1 - len(cells))
            cells[place] = text
        yield cells


def _worksheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """From each worksheet's name to its place in the archive."""
    targets = _related(archive, "xl/workbook.xml")
    sheets = list(elements(archive, "xl/workbook.xml", "sheet"))
    parts = {sheet["name"]: targets[sheet["id"]][1] for sheet in sheets}
    if len(set(parts.values())) != len(sheets):
        raise ValueError("two worksheets share a name or a part")
    return parts


def _related(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and place of each part that this one refers to, by ID."""
    folder, name = posixpath.split(part)
    stored = {each.lower(): each for each in archive.namelist()}
    index = stored.get(f"{folder}/_rels/{name}.rels".lower())
    related = {}
    for link in elements(archive, index, "Relationship") if index else ():
        path = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
        related[link["Id"]] = posixpath.basename(link["Type"]), stored.get(path.lower(), path)
    return related


def _commented(archive: zipfile.ZipFile, part: str) -> list[str]:
    found = {path for kind, path in _related(archive, part).values() if kind == "comments"}
    found &= set(archive.namelist())
    return [each["ref"][:12] for path in found for each in elements(archive, path, "comment")]


def _long_shared_texts(archive: zipfile.ZipFile) -> dict[int, int]:
    """Lengths in bytes, by index."""
    name = next(
        (each for each in archive.namelist() if each.lower().endswith("sharedstrings.xml")), None
    )
    content = b"".join(chunks(archive, name)) if name else b""
    starts = chain((found.start() for found in _SHARED_TEXT.finditer(content)), [len(content)])
    lengths = (end - start for start, end in pairwise(starts))
    return {index: length for index, length in enumerate(lengths) if length > 100}
