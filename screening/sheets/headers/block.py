"""Which rows make up the header, and one title for each column from them."""

import re
from collections.abc import Sequence
from itertools import takewhile

from screening.sheets.formats.grid import FROM_THE_LEFT, MOST_COLUMNS, GridRow, best_header
from screening.sheets.headers.contents import readable_by
from screening.sheets.headers.rules import HeaderRules
from screening.sheets.headers.titles import choice_in
from screening.sheets.headers.vocabulary import length_unit_of
from screening.values.lengths import unit_named
from screening.values.storeys import level_named
from screening.values.text import match_key, tidy

_MOST_ROWS_BESIDE = 3
_HINT = re.compile(r"nos?|number|text|code|deg(rees)?|years?|yyyy|ddmmyyyy|unitless|units?|g|rad|")
_SHORTEST_DESCRIPTION = 12


def header_rows(top: Sequence[GridRow], rules: HeaderRules) -> list[GridRow]:
    """`top` holds the first rows that have something in them."""
    _, best = best_header(top, rules.count_known)
    if best is None:
        return []
    # Of two sheets pasted together, the second may have more columns. Start at the first.
    early = takewhile(lambda row: row is not best, top)
    at = top.index(next((row for row in early if rules.is_header(row.cells[:MOST_COLUMNS])), best))
    block = [top[at]]
    for row in top[at + 1 : at + 1 + _MOST_ROWS_BESIDE]:
        if not _continues(block, row, rules):
            break
        block.append(row)
    for row in reversed(top[max(0, at - _MOST_ROWS_BESIDE) : at]):
        if row.number + 1 != block[0].number or not _heads(row, block, rules):
            break
        block.insert(0, row)
    return block


def titles_of(block: Sequence[GridRow], rules: HeaderRules) -> list[str]:
    """From the top down, as in "Front walls / Ground floor"."""
    width = min(max(len(row.cells) for row in block), MOST_COLUMNS)
    stacks: list[list[str]] = []
    for place in range(width):
        stacks.append(_stack(block, place, stacks[-1] if stacks else []))
    pieces = [list(dict.fromkeys(filter(None, stack))) for stack in stacks]
    tops = [each[:1] for each in pieces]
    return [_title(each, rules, alone=tops.count(each[:1]) == 1) for each in pieces]


def number_merged_titles(block: Sequence[GridRow], titles: list[str], filled: set[int]) -> None:
    """Columns under one merged title, with none of their own, are its parts in turn."""
    first = 0
    for place in range(1, len(titles)):
        cells = [_cell(row, place) for row in block]
        if titles[place] or not any(cell is FROM_THE_LEFT for cell in cells):
            first = place
        elif place in filled and titles[first]:
            titles[place] = f"{titles[first]} / {place - first + 1}"


def is_unit(cell: str) -> bool:
    return bool(unit_named(cell.strip().lower().removeprefix("in ").strip("()[] ")))


def _cell(row: GridRow, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""


def _stack(block: Sequence[GridRow], place: int, left: list[str]) -> list[str]:
    """A blank above a title belongs to the group on its left, as a merged cell does."""
    own = [" ".join(tidy(_cell(row, place)).split()) for row in block]
    own = ["" if _numbers_the_columns(row) else text for row, text in zip(block, own, strict=True)]
    is_merged = any(_cell(row, place) is FROM_THE_LEFT for row in block)
    if not left or not any(text and (is_merged or not is_unit(text)) for text in own):
        return own
    first = next(depth for depth, text in enumerate(own) if text)
    # The title on the left heads a group only if it has one of its own below it.
    if is_merged or any(
        text not in left[:first] and not is_unit(text) for text in left[first:] if text
    ):
        own[:first] = [text if is_merged or not is_unit(text) else "" for text in left[:first]]
    return own


def _title(pieces: list[str], rules: HeaderRules, *, alone: bool) -> str:
    """What stands under a column's own title may only describe it."""
    whole = " / ".join(pieces)
    found = rules.meaning_of(whole)
    own = rules.meaning_of(pieces[0]) if alone and pieces[1:] and rules.forgiving else None
    if own is None or (found and found.name == own.name and not found.choice):
        return whole
    below = " ".join(pieces[1:])
    could_be_a_unit = len(below) < _SHORTEST_DESCRIPTION or any(map(is_unit, below.split()[1:]))
    return whole if length_unit_of(own.name) and could_be_a_unit else pieces[0]


def _continues(block: list[GridRow], row: GridRow, rules: HeaderRules) -> bool:
    """Whether the row is more of the header, and not a first building that lacks its ID."""
    if _numbers_the_columns(row):
        return True
    titles = titles_of(block, rules)
    names = [found.name if (found := rules.meaning_of(title)) else None for title in titles]
    above = {(place, tidy(cell)) for each in block for place, cell in enumerate(each.cells)}
    cells = {
        place: text
        for place, text in enumerate(map(tidy, row.cells[:MOST_COLUMNS]))
        if text and (place, text) not in above
    }
    if not cells or row.fault:
        return False
    spread = {
        place
        for place in cells
        if place >= len(titles)
        or not all(titles[place : place + 2])
        or titles.count(titles[place]) > 1
    }
    words = {p for p, text in cells.items() if _is_header_word(text, rules, in_group=p in spread)}
    key, *needed = (choices[0] for choices in rules.needed)
    data = {names[p] for p in cells.keys() - words - spread if p < len(names)}
    if key in data or (key not in names and not words):
        return False
    is_named = key in names and names.index(key) in cells
    if is_named and level_named(cells[names.index(key)]) is not None:  # such as building L1
        return False
    if 2 * len(words) > len(cells) or (words and not is_named and not data.intersection(needed)):
        return True
    # Titles of its own for the columns of a group, which we do not know.
    return (
        not is_named
        and cells.keys() == spread
        and not any(_reads_as_data(text, rules, names, place) for place, text in cells.items())
    )


def _reads_as_data(text: str, rules: HeaderRules, names: list[str | None], place: int) -> bool:
    name = next(filter(None, reversed(names[: place + 1])), None)
    return name is None or (
        readable_by(rules.columns[name])(text) and choice_in(rules.columns[name], text) is None
    )


def _is_header_word(text: str, rules: HeaderRules, *, in_group: bool) -> bool:
    if text.isdigit():
        return in_group and level_named(text) is not None
    found = rules.meaning_of(text)
    return bool(
        is_unit(text)
        or _HINT.fullmatch(match_key(text))
        or level_named(text) is not None
        or (found and found.part is None)
    )


def _numbers_the_columns(row: GridRow) -> bool:
    """Official forms put (1), (2), (3) under their titles."""
    filled = [text.strip("()[]-. ") for text in map(tidy, row.cells[:MOST_COLUMNS]) if text]
    return len(filled) > 3 and filled == [str(number + 1) for number in range(len(filled))]


def _heads(row: GridRow, block: list[GridRow], rules: HeaderRules) -> bool:
    """Whether the row above changes what any column means, unlike the title of the page."""
    filled = [place for place, cell in enumerate(row.cells) if tidy(cell)]
    if row.fault or not filled or filled == [0]:
        return False
    without, within = (
        [found and found[:4] for found in map(rules.meaning_of, titles_of(rows, rules))]
        for rows in (block, [row, *block])
    )
    lost = sum(bool(old and not new) for old, new in zip(without, within, strict=False))
    return any(within[len(without) :]) or (without != within[: len(without)] and lost < 3)
