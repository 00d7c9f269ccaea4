import re
from itertools import combinations

import pypdfium2
import pytest
from django.utils import translation

from screening.kit.document import Badge, Document
from screening.kit.typesetting import ROWS_AT_ONCE


def overprinted(pdf):
    """Pairs of runs of text that share more than a point of the same line."""
    found = []
    for page in pypdfium2.PdfDocument(pdf):
        runs = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])
        for one, other in combinations([run.get_bounds() for run in runs], 2):
            wide = min(one[2], other[2]) - max(one[0], other[0])
            high = min(one[3], other[3]) - max(one[1], other[1])
            found += [(one, other)] * (wide > 1 and high > 3)
    return found


@pytest.mark.parametrize("language", ["si", "ta"])
def test_a_long_word_stays_in_its_column(db, language):
    with translation.override(language):
        words = translation.gettext("Needs an engineer")
        document = Document("Narrow columns", "")
        document.table([1] * 8, [[words] * 8, [Badge("needs_engineer")] * 8], [words] * 8)
        assert overprinted(document.pdf()) == []


def test_a_long_list_is_set_in_pieces_with_every_row_once_and_its_pages_numbered(db):
    count = 2 * ROWS_AT_ONCE + 7
    document = Document("Long list", landscape=True)
    rows = ([f"B{number}.", Badge("not_safe")] for number in range(count))
    document.table([1, 3], rows, ["Building", "Assessment"])
    document.paragraph("The end")
    pages = [each.get_textpage().get_text_range() for each in pypdfium2.PdfDocument(document.pdf())]
    whole = " ".join(pages)
    assert re.findall(r"B(\d+)\.", whole) == list(map(str, range(count)))
    assert (whole.count("Long list"), whole.count("The end"), "The end" in pages[-1]) == (
        1,
        1,
        True,
    )
    for number, text in enumerate(pages, 1):
        assert f"{number} / {len(pages)}" in text
        assert "Assessment" in text


def test_many_letters_keep_a_page_each_with_no_number(db):
    document = Document("Letter 0.", one_page=True)
    for number in range(1, 70):
        document.begin_part(f"Letter {number}.", one_page=True)
    pages = [each.get_textpage().get_text_range() for each in pypdfium2.PdfDocument(document.pdf())]
    assert [re.findall(r"Letter (\d+)| / ", text) for text in pages] == [
        [str(n)] for n in range(70)
    ]
