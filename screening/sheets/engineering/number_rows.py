"""The rows of a file of numbers, however a program laid them out."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice, takewhile, zip_longest

from fragility.messages import Message
from screening.sheets.formats.decoding import Decoded
from screening.sheets.formats.delimited import read_delimited
from screening.sheets.formats.files import is_workbook, text_of
from screening.sheets.formats.grid import HEADER_WITHIN_ROWS, MOST_COLUMNS, GridRow
from screening.sheets.formats.workbooks import not_read, open_workbook
from screening.sheets.table import SheetOptions
from screening.values.errors import UnusableSheet
from screening.values.text import LINE_END, tidy

MOST_BYTES = 10 * 2**20
MOST_ROWS = 100_000
FORMS_READ = Message("Text, CSV, XLSX, XLS and ODS are read.")

NOT_FINITE = re.compile(r"[+-]?(nan(\(ind\))?|inf(inity)?|1\.#(inf|ind|qnan)\d*)|#(num|div/0)!")
_DECLARED = re.compile(r'\A"?sep=[,;\t|]"?[ \t]*')
_BRACKETED = re.compile(r"[^()\[\]]+[(\[][^)\]]*[)\]]")
_RULED = re.compile(r"[\s|+:]*[-=_*]{3}[-=_*\s|+:]*")
# Fixed-width columns leave no space before a minus sign.
_WORD = re.compile(r"(?:[^\s-]|(?<!\d)-|-(?![\d.]))+|-[^\s-]+(?:(?<=[eEdD])-\d+)?")
_MOST_SERIES_ALONG_ROWS = 12


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}'’ ]\d{{3}})+"
    return re.compile(
        rf"[+-]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[ed][+-]?\d{{1,3}})?"
    )


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def decimal_marks(cell: str) -> set[str]:
    """Those under which the cell is a number."""
    return {mark for mark, way in _SPELLINGS.items() if len(cell) <= 40 and way.fullmatch(cell)}


def is_number(cell: str) -> bool:
    return bool(decimal_marks(cell) or NOT_FINITE.fullmatch(cell))


def count_numbers(cells: Sequence[str]) -> int:
    return sum(is_number(_tidied(cell)) for cell in cells[:MOST_COLUMNS])


def read_number_rows(
    content: bytes, options: SheetOptions
) -> tuple[dict[str, list[GridRow]], list[str]]:
    """Tidied rows by worksheet, where text is one with no name; and notes of what is left."""
    if len(content) > MOST_BYTES:
        raise UnusableSheet(Message("The file is larger than %(most)s MB.", most=MOST_BYTES >> 20))
    if not is_workbook(content):
        text = text_of(content, options.encoding, FORMS_READ).text
        return {"": _upright(_from_text(text))}, []
    meant, filled = open_workbook(content, options.worksheet)
    sheets = {sheet.name: _upright(_without_margin(_limited(sheet.rows()))) for sheet in meant}
    return sheets, [not_read(sheet) for sheet in filled if sheet.name not in sheets]


def _limited(found: Iterable[GridRow]) -> list[GridRow]:
    rows = list(islice(found, MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise UnusableSheet(Message("The file has over %(most)s rows.", most=MOST_ROWS))
    tidied = (row._replace(cells=list(map(_tidied, row.cells))) for row in rows)
    return [row for row in tidied if any(row.cells)]


def _without_margin(rows: list[GridRow]) -> list[GridRow]:
    """A person counts columns from the first that holds something."""
    margin = min((next(n for n, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [row._replace(cells=row.cells[margin:]) for row in rows]


def _from_text(text: str) -> list[GridRow]:
    lines = LINE_END.split(_DECLARED.sub("", text).rstrip("\0\x1a"), MOST_ROWS + 1)
    lines = ["" if _RULED.fullmatch(line[:300]) else line for line in lines]
    top = [line for line in lines if line.strip()][: 2 * HEADER_WITHIN_ROWS]
    # A comma comes last, because it may be the decimal mark.
    separator = max("\t;| ,", key=lambda each: _count_rows(top, each))
    return _limited(_at_spaces(lines) if separator == " " else _split(lines, separator))


def _split(lines: list[str], separator: str) -> Iterable[GridRow]:
    declared = Decoded("\n".join([f"sep={separator}", *lines]))
    return read_delimited(declared, count_numbers).rows()


def _count_rows(lines: list[str], separator: str) -> int:
    if separator == " ":
        # In "1, 2, 3" the commas are the separators.
        rows = [_WORD.findall(line) for line in lines if not re.search(r",(\s|$)", line)]
    else:
        rows = [list(row.cells) for row in _split(lines, separator)]
    return sum(count_numbers(cells) >= 2 for cells in rows)


def _at_spaces(lines: list[str]) -> list[GridRow]:
    """From the bottom up, so that each line of titles can be laid over the numbers below it."""
    rows, below = [], ""
    for number, line in reversed(list(enumerate(lines, 1))):
        cells = _WORD.findall(line)
        if count_numbers(cells) >= 2:
            below = line
        elif below and cells and not is_number(_tidied(cells[0])):
            cells = _titles_over(line, below)
        rows.append(GridRow(number, cells))
    return rows[::-1]


def _titles_over(line: str, numbers: str) -> list[str]:
    """Titles have spaces of their own, and a row of units may have gaps."""
    line = re.sub(r"^\s*[#%]", lambda mark: " " * len(mark[0]), line[:2000].expandtabs())
    columns = [word.span() for word in _WORD.finditer(numbers[:2000].expandtabs())]
    for cells in (line.split(), re.split(r"\s{2,}", line.strip()), _BRACKETED.findall(line)):
        if len(cells) == len(columns):
            return cells
    if "  " not in numbers or not columns:
        return line.split()
    titles = [""] * len(columns)
    for phrase in re.finditer(r"\S+( \S+)*", line):
        start, end = phrase.span()
        overlaps = [min(end, right) - max(start, left) for left, right in columns]
        place = overlaps.index(max(overlaps))
        titles[place] = f"{titles[place]} {phrase[0]}".strip()
    return titles


def _upright(rows: list[GridRow]) -> list[GridRow]:
    """Turns series that run along rows into columns. Their points are then counted as rows."""
    series = [row for row in rows if count_numbers(row.cells) >= 3]
    if not 2 <= len(series) <= _MOST_SERIES_ALONG_ROWS:
        return rows
    labels = [list(takewhile(lambda cell: not is_number(cell), row.cells)) for row in series]
    if len({len(row.cells) - len(label) for row, label in zip(series, labels, strict=True)}) > 1:
        # A first point that is blank or mistyped must not slide the others along.
        labels = [label[: min(map(len, labels))] for label in labels]
    titles = [" ".join(filter(None, label)) for label in labels]
    points = [row.cells[len(label) :] for row, label in zip(series, labels, strict=True)]
    length = max(sum(map(bool, each)) for each in points)
    has_header = any(sum(map(bool, row.cells)) >= length for row in rows if row not in series)
    has_units = sum(bool(_BRACKETED.match(title)) for title in titles) >= 2
    is_labelled = len(set(titles)) == len(titles) and (has_units or not has_header)
    is_bare = not any(titles) and not has_header and len(series) <= 3 < length
    if not (is_bare or (is_labelled and (has_units or length > len(series)))):
        return rows
    turned = [titles, *zip_longest(*points, fillvalue="")]
    return [GridRow(number, cells) for number, cells in enumerate(turned, 1) if any(cells)]


def _tidied(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).strip().lower().replace("−", "-")
    return text if NOT_FINITE.fullmatch(text) else tidy(text).removeprefix("'")
