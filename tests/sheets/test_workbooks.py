"""XLSX, XLS and ODS give the same rows and the same notes, within the same limits."""

import io
import re
import struct
import tracemalloc
import zipfile
from datetime import date

import pytest

from screening.sheets.formats.workbooks import worksheet
from screening.sheets.reader import SurveySheet
from screening.values.errors import UnusableSheet
from tests.sheets.test_saved_forms import records, workbook
from tests.support.data import ROOT, ROW

AWKWARD = {
    kind: (ROOT / f"tests/data/workbooks/awkward.{kind}").read_bytes()
    for kind in ("xlsx", "xls", "ods")
}
each_kind = pytest.mark.parametrize("kind", AWKWARD)


def rezipped(content, part, change):
    source, file = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            archive.writestr(name, change(source.read(name)) if name == part else source.read(name))
    return file.getvalue()


def ods_with(rows):
    end = b"</office:spreadsheet>"
    more = b"<table:table>" + rows + b"</table:table>" + end
    return rezipped(AWKWARD["ods"], "content.xml", lambda xml: xml.replace(end, more))


def repeated(rows, columns, text=b"x"):
    return (
        b'<table:table-row table:number-rows-repeated="%d">'
        b'<table:table-cell table:number-columns-repeated="%d"><text:p>%b</text:p>'
        b"</table:table-cell></table:table-row>" % (rows, columns, text)
    )


@each_kind
def test_an_awkward_workbook_is_read_as_a_person_sees_it(kind):
    first, second, hidden = records(AWKWARD[kind])
    assert [wall.code for wall in first.front_walls] == ["FW-DW", "OPEN"]
    assert (first.wall_mm, first.storey_height_m) == ((228.6,), (3.2004,))
    assert (first.surveyed_on, first.comments, first.unread) == (date(2026, 2, 1), "two\nlines", {})
    assert (second.school, second.storeys) == ("ශ්‍රී පාසල", 2)
    assert [wall.code for wall in second.front_walls] == ["CW-SW", "CW-SW"]
    assert second.unread == {
        "condition": "#DIV/0!",
        "referrals": "#N/A",
        "not_understood": "Column R: cracked",
    }
    assert (hidden.condition, hidden.referrals) == ("poor", ("landslide",))


@each_kind
def test_all_else_that_it_holds_is_named(kind):
    sheet = SurveySheet(AWKWARD[kind])
    assert [row.number for row in sheet] == [4, 5, 6]
    notes = "\n".join(sheet.header.notices)
    for words in (
        'Worksheet "Page 2" was not read',
        'Worksheet "Old" was not read',
        "hidden, and were read too: 6.",
        "hidden, and count too: O.",
        "comments on these cells were not read: N4.",
        '"Survey of 2026"',
        'Column R has no title, so "cracked"',
        "Row 7 is a total",
    ):
        assert words in notes
    assert "Empty" not in notes


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: xml,
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
    ids=["plain", "no references", "prefixed"],
)
def test_errors_and_formulas_with_no_result_are_unread_not_blank(respell):
    rows = [[*ROW, "roof", "referrals"], [*ROW.values(), "#REF!", "=Hazards!B2"]]
    (row,) = SurveySheet(rezipped(workbook(rows), "xl/worksheets/sheet1.xml", respell))
    assert row.record.unread == {"roof": "#REF!", "referrals": "#UNCALCULATED!"}
    assert "formula has no result" in row.warnings[1].message


def far_cell(xml):
    far = b'<row r="1048576">' + b"<c/>" * 16_000 + b"<c><v>1</v></c></row></sheetData>"
    return xml.replace(b"</sheetData>", far)


BOMBS = {
    "ods rows": (ods_with(repeated(10**9, 1)), "too far"),
    "ods columns": (ods_with(repeated(1, 10**9)), "too far"),
    "ods text": (ods_with(repeated(500, 50, b"x" * 2**14)), "unpacks to more"),
    "ods entities": (
        rezipped(
            AWKWARD["ods"],
            "content.xml",
            lambda xml: xml.replace(b"?>", b'?><!DOCTYPE a [<!ENTITY a "aaaa">]>', 1),
        ),
        "damaged",
    ),
    "xlsx with no references": (
        rezipped(AWKWARD["xlsx"], "xl/worksheets/sheet1.xml", far_cell),
        "too far",
    ),
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_small_file_cannot_take_all_the_memory(name):
    content, words = BOMBS[name]
    tracemalloc.start()
    with pytest.raises(UnusableSheet, match=words):
        records(content)
    peak_mb = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    assert peak_mb < 50


@each_kind
@pytest.mark.parametrize(
    ("limit", "most", "words"),
    [
        ("MOST_CELLS", 100, "too far"),
        ("MOST_UNPACKED_BYTES", 100, "unpacks"),
        ("MOST_WORKSHEETS", 2, "worksheets"),
    ],
)
def test_every_format_keeps_every_limit(monkeypatch, kind, limit, most, words):
    monkeypatch.setattr(worksheet, limit, most)
    with pytest.raises(UnusableSheet, match=words):
        records(AWKWARD[kind])


def test_an_xls_whose_sectors_form_a_loop_is_refused():
    content = bytearray(AWKWARD["xls"])
    (short_table,) = struct.unpack_from("<i", content, 60)
    struct.pack_into("<i", content, 56, 2**20)  # every stream now counts as short
    struct.pack_into("<128i", content, 512 * (short_table + 1), *[0] * 128)
    with pytest.raises(UnusableSheet, match="damaged"):
        records(bytes(content))
