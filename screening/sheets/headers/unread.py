"""Whether a cell that no question reads may bear on safety. If it may, its row is never safe."""

import difflib
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from fragility.assessment.inspection import Condition
from screening.questions.columns import (
    COLUMNS,
    HARMLESS_IF_UNREAD,
    NOT_UNDERSTOOD,
    PLACE_COLUMNS,
    SERVER_REVIEW,
)
from screening.questions.masonry import VITAL_IN_MASONRY
from screening.questions.rows import read_cell
from screening.sheets.formats.grid import MOST_COLUMNS, GridRow
from screening.sheets.headers.header import Header, is_ticked
from screening.sheets.headers.titles import LONGEST_TITLE
from screening.sheets.headers.vocabulary import words_of
from screening.values.errors import Unreadable
from screening.values.harm import HARM
from screening.values.text import NOT_KNOWN, match_key, tidy
from screening.values.translated import in_english

_OF_SAFETY = (
    COLUMNS.keys() - HARMLESS_IF_UNREAD - PLACE_COLUMNS - {"building_id", NOT_UNDERSTOOD}
) | VITAL_IN_MASONRY
_THEIR_TITLES = [
    match_key(title) for name in sorted(_OF_SAFETY) for title in (name, COLUMNS[name].label)
]
_PART = re.compile(
    r"\b(pillars?|columns?(?! ?\w{1,3}$)|beams?|walls?|gables?|parapets?|foundations?|slabs?|roofs?"
    r"|ceilings?|lintels?|chimneys?|masonry|mortar|rebars?|soil|seismic|structur\w+|store?ys?"
    r"|stories|condition|safe(ty)?|stable|stability|sound|referrals?|additions?|alterations?)\b"
)
_GRAVE = re.compile(r"\b(severe\w*|serious\w*|critical|urgent\w*)\b")
_DENIAL = re.compile(r"\b(no|not|free|without|absence|absent|undamaged|uncracked|repaired)\b")
_PRAISE = ("good", "verygood", "excellent", "sound", "ok", "fair")
_NONE_SEEN = re.compile(r"(no|none)( (visible|seen|cracks?|damages?|defects?|hazards?))+")
_TELEPHONE = re.compile(r"\b(tel|(tele)?phone|mobile|fax|whatsapp|contact (no|number))\b")
_FILE_OR_LINK = re.compile(r"(?i)https?://\S+|[^:]+\.(jpe?g|png|webp|heic|pdf|mp4|m4a)")
_LISTS = ("referrals", "defects", "falling_hazards", "additions")
_WEAK_OR_OPEN = re.compile(r"(?i:\b(mud|adobe|dry stone|cabook)\b)|\bOPEN/|/OPEN\b")
_PARENT_TITLES = ("PARENT_KEY", "_submission__uuid")
_LONGEST_QUOTED = 100


def is_telephone(title: str) -> bool:
    return bool(_TELEPHONE.search(words := _spaced(title))) and not HARM.search(words)


class Repeats:
    """A form's repeat groups come as tables of their own, in which no question is read."""

    def __init__(self, tables: Iterable[Callable[[], Iterator[GridRow]]]) -> None:
        self.titles: list[str] = []
        self.doubts: dict[str, dict[str, None]] = defaultdict(dict)
        """By the ID of the submission that they belong to."""
        for table in tables:
            rows = (row.cells[:MOST_COLUMNS] for row in table())
            titles = [" ".join(tidy(title).split()) for title in next(rows, ())]
            if parent := next((each for each in _PARENT_TITLES if each in titles), None):
                self.titles += titles
                for cells in rows:
                    self._take(dict(zip(titles, cells, strict=False)), parent)

    def _take(self, row: dict[str, str], parent: str) -> None:
        # A repeat within a repeat has the submission's key, and then its own path.
        instance = tidy(row.get(parent, "")).removeprefix("uuid:").partition("/")[0]
        for title, cell in row.items():
            is_own = title.startswith("_") or title.endswith("KEY")
            if not is_own and (doubt := _doubt(title, "", cell)):
                self.doubts[instance][doubt] = None


def doubts_in(
    header: Header, cells: Sequence[str], repeats: Repeats | None = None
) -> dict[str, str]:
    """What a folded row adds to the columns that hold doubts."""
    lines = list(_not_understood(header, cells))
    if repeats:
        lines += (line for each in header.form.ids(cells) for line in repeats.doubts.get(each, ()))
    found = {NOT_UNDERSTOOD: "\n".join(lines)}
    found[SERVER_REVIEW] = header.form.objection(cells)
    return {name: text for name, text in found.items() if text}


def _not_understood(header: Header, cells: Sequence[str]) -> Iterator[str]:
    for place, (title, near) in header.unread.items():
        cell = cells[place] if place < len(cells) else ""
        is_copy = any(cell in cells[each : each + 1] for each in header.places.get(near, ()))
        if cell and not is_copy and (doubt := _doubt(title, near, cell)):
            header.doubted_places.add(place)
            yield doubt


def _doubt(title: str, near: str, cell: str) -> str | None:
    text = cell.strip() if cell.strip().lower() in NOT_KNOWN else tidy(cell)
    if not text or not _may_bear_on_safety(title, near, text):
        return None
    return f"{title}: {' '.join(text.split())[:_LONGEST_QUOTED].strip()}"


@lru_cache(maxsize=4096)
def _may_bear_on_safety(title: str, near: str, text: str) -> bool:
    said, asked = _spaced(text), _spaced(title[:LONGEST_TITLE])
    if _FILE_OR_LINK.fullmatch(text) or _NONE_SEEN.fullmatch(said) or match_key(said) in _PRAISE:
        return False
    if HARM.search(asked):
        # "Cracks? No" reassures. "Free of cracks? No" does not.
        return is_ticked(text) is not False or bool(_DENIAL.search(asked))
    # "Settlement" over a village's name is harmless, and over "yes" or "20 mm" is not.
    if (is_ticked(text) or re.search("[1-9]", text)) and _is_adverse(title[:LONGEST_TITLE], ""):
        return True
    return near in _OF_SAFETY or _is_near_a_question(asked) or _is_adverse(text, said)


@lru_cache(maxsize=1024)
def _is_near_a_question(asked: str) -> bool:
    key = match_key(asked)
    return bool(
        _PART.search(asked)
        or key in _THEIR_TITLES
        or (len(key) > len("system") and difflib.get_close_matches(key, _THEIR_TITLES, 1, 0.85))
        or any(f" {name.replace('_', ' ')} " in f" {asked} " for name in _OF_SAFETY)
    )


def _is_adverse(text: str, said: str) -> bool:
    if not any(map(str.isalpha, text)):
        return False
    if HARM.search(said) or _GRAVE.search(said) or _WEAK_OR_OPEN.search(text.replace("_", " ")):
        return True
    with suppress(Unreadable):
        return read_cell(COLUMNS["condition"].read, text) is Condition.POOR
    for name in _LISTS:
        with suppress(Unreadable):
            if set(read_cell(COLUMNS[name].read, text)) - {"other"}:
                return True
    return False


@lru_cache(maxsize=1024)
def _spaced(text: str) -> str:
    """Its English words apart, however they were joined, and then any in another script."""
    return " ".join(words_of(in_english(text)) + re.findall(r"[^\x00-\x7f]+", text))
