import re

import pypdfium2
import pytest
from django.utils import translation

from screening.kit.document import Addressed, Badge, Document, Picture, Strong
from screening.kit.drawings import svg
from screening.kit.typesetting import ROWS_AT_ONCE
from tests.support.pdf import misprinted, page_texts


@pytest.mark.parametrize(
    ("x", "y", "faults"), [(0, 30, 0), (20, 14, 1), (600, 30, 1)], ids=["clear", "over", "outside"]
)
def test_the_check_finds_words_over_others_or_off_the_page(db, x, y, faults):
    words = svg.text(0, 12, "Yours faithfully", size=9), svg.text(x, y, "Signature", size=9)
    document = Document("")
    document.pictures([Picture(svg.picture(500, 40, "", *words))], 1)
    assert len(misprinted(document.pdf())) == faults


@pytest.mark.parametrize("language", ["si", "ta"])
def test_a_long_word_stays_in_its_column(db, language):
    with translation.override(language):
        words = translation.gettext("Needs an engineer")
        document = Document("Narrow columns", "")
        document.table([1] * 8, [[words] * 8, [Badge("needs_engineer")] * 8], [words] * 8)
        assert misprinted(document.pdf()) == []


def test_a_long_id_stays_in_its_column_and_a_tall_row_runs_on(db):
    document = Document("")
    document.table([1, 1, 3], [["B" * 64, "Beside it", ["Many repairs. " * 900, "The end"]]])
    pdf = document.pdf()
    assert (misprinted(pdf), "The end" in page_texts(pdf)[-1]) == ([], True)


@pytest.mark.parametrize("weight", [str, Strong])
def test_devanagari_letters_join_into_conjuncts(db, weight):
    """Joined by a virama, ka and ssa become one letter. Left apart, they are as wide as two."""

    def width(letters):
        document = Document("")
        document.table([1], [[weight(letters * 10)]])
        text = pypdfium2.PdfDocument(document.pdf())[0].get_textpage()
        boxes = [text.get_rect(at) for at in range(text.count_rects())]
        return max(right for _, bottom, right, _ in boxes if bottom > 700) - boxes[0][0]

    assert width("क्ष") < 0.65 * width("कष")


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


def test_each_of_many_letters_numbers_its_own_pages(db):
    addressed = Addressed(["The Principal"], "EQ", "Dear Principal,")
    document = Document("Letter 0.", addressed=addressed)
    document.table([1], [["A building"]] * 50)
    for number in range(1, 70):
        document.begin_part(f"Letter {number}.", addressed=addressed)
    found = [re.findall(r"Letter \d+|\d+ / \d+", text) for text in page_texts(document.pdf())]
    others = [[f"Letter {number}", "1 / 1"] for number in range(1, 70)]
    assert found == [["Letter 0", "1 / 2"], ["2 / 2"], *others]


def test_a_signature_is_never_alone_on_a_page(db):
    """One row at a time, the end of a letter is pushed over the foot of its first page."""
    addressed = Addressed(["The Principal"], "EQ", "Dear Principal,")
    document = Document("Letters")
    for rows in range(24, 36):
        document.begin_part("Subject", addressed=addressed)
        document.table([1], [["A building"]] * rows)
        document.paragraph("Last words.")
        document.sign_off("Yours faithfully,")
    signed = [text for text in page_texts(document.pdf()) if "Name and post" in text]
    assert {"Subject" in text for text in signed} == {True, False}
    assert all("Last words. Yours faithfully," in text for text in signed)
