"""Reading a PDF back: its words, and where they stand."""

from itertools import combinations

import pypdfium2


def page_texts(pdf):
    pages = pypdfium2.PdfDocument(pdf)
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pages]


def misprinted(pdf):
    """Runs of text that leave their page, and pairs that share more than a point of one line."""
    found = []
    for page in pypdfium2.PdfDocument(pdf):
        runs = [run.get_bounds() for run in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])]
        found += [run for run in runs if min(run) < 0 or run[2] > page.get_width()]
        for one, other in combinations(runs, 2):
            wide = min(one[2], other[2]) - max(one[0], other[0])
            high = min(one[3], other[3]) - max(one[1], other[1])
            found += [(one, other)] * (wide > 1 and high > 3)
    return found
