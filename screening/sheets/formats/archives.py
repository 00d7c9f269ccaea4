"""A ZIP of CSV files and photos, as ODK Central exports a form's submissions."""

import posixpath
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from fragility.messages import Message
from screening.sheets.formats.grid import (
    CountKnown,
    Grid,
    GridRow,
    SheetFile,
    best_header,
    from_the_start,
    listed,
)
from screening.sheets.formats.workbooks import ZIP, damage_explained, open_zip
from screening.sheets.formats.workbooks.worksheet import MOST_CELLS, Allowance
from screening.values.errors import UnusableSheet, quoted

# Less than a plain file may be, since a small upload can unpack to this.
MOST_TABLE_BYTES = 60 * 2**20
_MOST_TABLES = 50
_ENOUGH_FOR_A_HEADER = 2**16
_PICTURES = (".jpg", ".jpeg", ".png", ".webp", ".heic")
_DAMAGED = Message("The ZIP file is damaged, or has a password.")


def is_archive_of_tables(content: SheetFile) -> bool:
    """A workbook is a ZIP too, and one of those may have a CSV embedded in it."""
    if from_the_start(content).read(len(ZIP)) != ZIP:
        return False
    with damage_explained():
        names = zipfile.ZipFile(from_the_start(content)).namelist()
    return bool(_tables_among(names)) and not {"[Content_Types].xml", "mimetype"} & set(names)


def read_archive(
    content: SheetFile,
    read_table: Callable[[bytes], Grid],
    count_known: CountKnown,
    wanted: str | None,
) -> Grid:
    """`wanted` names one of its tables, as it would a worksheet."""
    with damage_explained(_DAMAGED):
        archive = open_zip(content, Allowance(), _is_photo)
    names = [name for name in archive.namelist() if not _is_clutter(name)]
    tables = _tables_among(names)
    if len(tables) > _MOST_TABLES:
        raise UnusableSheet(Message("The file has over %(most)s tables.", most=_MOST_TABLES))
    known = {}
    for name in [wanted] if wanted in tables else tables:
        top = read_table(_top_of(archive, str(name)))
        known[str(name)] = best_header(top.rows(), count_known)[0]
    likely = [name for name in known if known[name] >= min(max(known.values()), 4)]
    if len(likely) > 1 or (wanted and wanted not in tables):
        raise UnusableSheet(
            Message(
                "Several worksheets could be meant: %(names)s. Name the one to read.",
                names=listed(likely),
            )
        )
    pictures = {name for name in names if name.lower().endswith(_PICTURES)}
    left = list(map(quoted, sorted(set(names) - {likely[0], *pictures})))
    left[_MOST_TABLES:] = [listed(left[_MOST_TABLES:])] if left[_MOST_TABLES:] else []
    grid = read_table(_whole_table(archive, likely[0]))

    def rows_of(name: str) -> Iterator[GridRow]:
        return read_table(_whole_table(archive, name)).rows()

    return replace(
        grid,
        notices=(*grid.notices, *(Message("%(name)s was not read.", name=n) for n in left)),
        pictures=_by_file_name(archive, pictures),
        others=[partial(rows_of, name) for name in tables if name != likely[0]],
    )


def _whole_table(archive: zipfile.ZipFile, name: str) -> bytes:
    if archive.getinfo(name).file_size > MOST_TABLE_BYTES:
        most = MOST_TABLE_BYTES >> 20
        raise UnusableSheet(Message("The file is larger than %(most)s MB. Split it.", most=most))
    table = _entry(archive, name, MOST_TABLE_BYTES)
    if max(map(table.count, b",;\t|")) > MOST_CELLS:
        raise UnusableSheet(
            Message("The file holds over %(most)s values. Split it, or use CSV.", most=MOST_CELLS)
        )
    return table


def _is_photo(entry: zipfile.ZipInfo) -> bool:
    """Photos are read one at a time, and hardly compress, so no limit need count them."""
    is_picture = entry.filename.lower().endswith(_PICTURES)
    return is_picture and entry.file_size <= 2 * entry.compress_size


def _by_file_name(
    archive: zipfile.ZipFile, paths: set[str]
) -> dict[str, Callable[[int], bytes] | None]:
    named = defaultdict(list)
    for entry in archive.infolist():
        if entry.filename in paths:
            named[posixpath.basename(entry.filename)].append(entry)
    return {
        name: partial(_entry, archive, entries[0].filename)
        if len({(each.CRC, each.file_size) for each in entries}) == 1
        else None
        for name, entries in named.items()
    }


def _tables_among(names: list[str]) -> list[str]:
    return [n for n in names if n.lower().endswith((".csv", ".tsv")) and not _is_clutter(n)]


def _is_clutter(name: str) -> bool:
    return name.endswith(("/", ".DS_Store")) or name.startswith("__MACOSX/")


def _top_of(archive: zipfile.ZipFile, name: str) -> bytes:
    """Whole lines, since a character cut in half would pass for damage."""
    top = _entry(archive, name, _ENOUGH_FOR_A_HEADER)
    is_wide = b"\0" in top[:100]  # UTF-16, which the even length leaves whole
    end = top.rfind(b"\n") if len(top) == _ENOUGH_FOR_A_HEADER and not is_wide else -1
    return top[:end] if end > 0 else top


def _entry(archive: zipfile.ZipFile, name: str, most_bytes: int) -> bytes:
    with damage_explained(_DAMAGED), archive.open(name) as file:
        return file.read(most_bytes)
