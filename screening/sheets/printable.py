"""A worksheet laid out for people to read and print."""

import textwrap
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import IO, Any, NamedTuple

import xlsxwriter

from screening.sheets.writing import HEADER_FORMAT, write_text

_A4 = 9  # in Excel's list of paper sizes
_LINE_POINTS, _MOST_POINTS = 15, 409  # of a line, and of a row
_WIDTH_OF_OTHER_LETTERS = 1.25  # assumed, for Sinhala and Tamil beside Latin


class Coloured(NamedTuple):
    text: str
    colour: str


PrintedCell = str | int | Coloured | None


def write_printable(
    file: IO[bytes],
    *,
    title: str,
    notes: Sequence[str],
    columns: Sequence[tuple[str, int]],
    rows: Iterable[Sequence[PrintedCell]],
    footer: str,
) -> None:
    """Each column is a heading and a width in letters. The notes stand under the title."""
    headings, widths = zip(*columns, strict=True)
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        sheet, last = book.add_worksheet("QuakeScreen"), len(columns) - 1

        @cache
        def styled(**style: Any) -> Any:
            return book.add_format({"text_wrap": True, "valign": "top"} | style)

        def write_row(y: int, cells: Sequence[PrintedCell], **style: Any) -> None:
            texts = (each.text if isinstance(each, Coloured) else str(each) for each in cells)
            sheet.set_row(y, _height(max(map(_lines_in, texts, widths))))
            for x, cell in enumerate(cells):
                if isinstance(cell, Coloured):
                    write_text(
                        sheet, y, x, cell.text, styled(**style, bold=True, font_color=cell.colour)
                    )
                elif isinstance(cell, int):
                    sheet.write_number(
                        y, x, cell, styled(**style, num_format="#,##0", align="center")
                    )
                elif cell:
                    write_text(sheet, y, x, cell, styled(**style))
                else:
                    sheet.write_blank(y, x, None, styled(**style))

        for x, width in enumerate(widths):
            sheet.set_column(x, x, width)
        above = [title, *filter(None, notes)]
        for y, text in enumerate(above):
            style = styled() if y else styled(bold=True, font_size=16)
            sheet.set_row(y, _height(_lines_in(text, sum(widths)) if y else 2))
            sheet.merge_range(y, 0, y, last, "", style)
            write_text(sheet, y, 0, text, style)
        y = header = len(above)
        write_row(header, headings, **HEADER_FORMAT)
        for y, row in enumerate(rows, header + 1):
            write_row(y, row, border=1, border_color="#C3CCD5")
        sheet.autofilter(header, 0, y, last)
        sheet.freeze_panes(header + 1, 0)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_margins(left=0.4, right=0.4, top=0.5)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(header)
        sheet.set_footer(f"&L{footer.replace('&', '&&')}&R&P / &N")


def _height(lines: int) -> int:
    """Not every spreadsheet fits a row to its wrapped text, and none does for a merged cell."""
    return min(lines * _LINE_POINTS + 6, _MOST_POINTS)


@lru_cache(maxsize=4096)  # most cells repeat down their column
def _lines_in(text: str, width: int) -> int:
    letters = width if text.isascii() else int(width / _WIDTH_OF_OTHER_LETTERS)
    return sum(len(textwrap.wrap(line, letters)) or 1 for line in text.split("\n"))
