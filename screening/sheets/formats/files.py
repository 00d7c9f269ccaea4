"""Telling what kind of file it is. The content decides, because a file's name often lies."""

import re
from contextlib import suppress
from functools import partial

from fragility.messages import Message
from screening.sheets.formats.archives import is_archive_of_tables, read_archive
from screening.sheets.formats.decoding import Decoded, NotText, decode
from screening.sheets.formats.delimited import read_delimited
from screening.sheets.formats.grid import (
    FORMATS_READ,
    MOST_BYTES,
    CountKnown,
    Grid,
    SheetFile,
    from_the_start,
    not_a_known_format,
)
from screening.sheets.formats.json_tables import read_json_table
from screening.sheets.formats.workbooks import COMPOUND_FILE, ZIP, read_workbook
from screening.values.errors import UnusableSheet

_OTHER_BINARY = (b"%PDF", b"\x1f\x8b", b"Rar!", b"7z\xbc", b"SQLite format")
# Web systems often name a page of HTML or XML ".xls".
_MARKUP = re.compile(r"\s*(<(\?xml|!doctype|html|head|table|meta|style|div|kml)\b|\{\\rtf)", re.I)
_JSON = re.compile(r'\s*(\[\s*)?\{\s*["}]|\s*\[\s*[\[\]]')


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, COMPOUND_FILE))


def open_grid(
    content: SheetFile, count_known: CountKnown, encoding: str | None, worksheet: str | None
) -> Grid:
    if is_archive_of_tables(content):
        read_table = partial(_open_text, count_known=count_known, encoding=encoding)
        return read_archive(content, read_table, count_known, worksheet)
    content = from_the_start(content).read(MOST_BYTES + 1)
    _check_size(content)
    if is_workbook(content):
        return read_workbook(content, count_known, worksheet)
    return _open_text(content, count_known, encoding)


def _open_text(content: bytes, count_known: CountKnown, encoding: str | None) -> Grid:
    _check_size(content)
    decoded = text_of(content, encoding, FORMATS_READ)
    if _JSON.match(decoded.text):
        return read_json_table(decoded)
    return read_delimited(decoded, count_known)


def _check_size(content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise UnusableSheet(
            Message("The file is larger than %(most)s MB. Split it.", most=MOST_BYTES >> 20)
        )


def text_of(content: bytes, encoding: str | None, forms_read: str) -> Decoded:
    """Anything but plain text is refused, with the forms that are read."""
    with suppress(NotText):
        if not content.startswith(_OTHER_BINARY):
            decoded = decode(content, encoding)
            if not _MARKUP.match(decoded.text):
                return decoded
    raise not_a_known_format(forms_read)
