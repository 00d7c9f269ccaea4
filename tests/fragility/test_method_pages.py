import doctest
from pathlib import Path

import pytest

PAGES = (
    "p154",
    "ems98",
    "loss",
    "scenarios",
    "ground-motions",
    "ida",
    "us319",
    "masonry",
    "collapse",
)


@pytest.mark.parametrize("page", PAGES)
def test_the_worked_example_prints_what_the_page_says(page):
    path = Path(__file__).parents[2] / "docs" / "methods" / f"{page}.md"
    result = doctest.testfile(str(path), module_relative=False, encoding="utf-8")
    assert result.attempted
    assert not result.failed
