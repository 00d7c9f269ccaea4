"""What one title means: "Walls / Front (1st floor)" is storey 1 of `front_walls`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from screening.questions.question import Column
from screening.sheets.headers.vocabulary import Vocabulary, length_unit_of, words_of
from screening.values.errors import Unreadable
from screening.values.lengths import unit_named
from screening.values.storeys import BY_STOREY, WALLS, level_named
from screening.values.text import match_key
from screening.values.translated import english_labels, in_english

LONGEST_TITLE = 300
_MOST_WORDS, _MOST_GROUPS, _LONGEST_CHOICE = 30, 6, 10
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_OTHER_SCRIPT = re.compile(r"[\u0900-\u0dff][\u0900-\u0dff\u200c\u200d .]*")
_NUMBERING = re.compile(r"^\W*(q ?)?\d+[a-z]?(\.\d+)*([.):_] *| +)(?=[a-z])(?!floor|stor)", re.I)
_FORM_PATH = re.compile(r"[\w/]+([-.:][\w/]+)+")
# KoboToolbox numbers a question that is added under a name which the form has had.
ADDED_AGAIN = re.compile(r"_00\d(?=$|/)")
_BETWEEN_GROUPS = r"/(?![^(\[]*[)\]])"
_KOBO_POSITION = re.compile(r"(.*/)?_.+_(latitude|longitude|precision)")
_ACCURACY = re.compile(r".+[-/_](accuracy|precision)", re.IGNORECASE)
_SIDES = {"width": 0, "breadth": 0, "b": 0, "w": 0, "depth": 1, "height": 1, "d": 1, "h": 1}
# Under these, a title is about something other than the building.
_ELSEWHERE = re.compile(r"neighbou?r|adjacent|toilet|furniture|previous|proposed")
_NOT_FROM_THE_GROUND = r"top (to|down|first)|from (the )?(top|roof)|roof down|typical"
_NOT_OF = {
    "condition": "roof|floor$|door|window|paint",
    "structure": "roof",
    "zone": "educat",
    "storeys": r"(exc\w+|without|not \w+ing)\W+(the )?g(round|f)|above (the )?ground fl|upper"
    r"|\bg ?\+ ?[nx?]?\)?$",
    **dict.fromkeys(WALLS, _NOT_FROM_THE_GROUND),
}
# What makes a question of a choice, as in "Is there any risk of landslide? (Y/N)".
_ASKING = re.compile(
    r"(?i)\b(is|are|there|any|an?|the|of|risks?|hazards?|potential|prone|seen|observed|present)\b"
    r"|\(.*\)|\?"
)


class Meaning(NamedTuple):
    name: str
    part: int | None = None
    """Where it comes among the values of our one cell: a storey, or a side of a size."""
    choice: str = ""
    """The answer that a tick in this column gives."""
    unit: str = ""
    is_exact: bool = False
    is_doubtful: bool = False
    """It needs support from the other titles, or from the cells below."""


class TitleReader:
    """`forgiving` passes over hints and groups, which is unsafe where they may hold a unit."""

    def __init__(self, columns: Mapping[str, Column], *, forgiving: bool) -> None:
        self._columns, self._forgiving = columns, forgiving
        self._vocabulary = Vocabulary(columns)
        self.exact = {
            match_key(title): column.name
            for column in columns.values()
            for title in (column.name, column.label, *column.aliases.split(","))
            if title
        }
        self._with_choices = [
            column
            for column in columns.values()
            if takes_several(column) or choice_in(column, column.example)
        ]
        self.meaning = lru_cache(maxsize=4096)(self._meaning)

    def _meaning(self, title: str) -> Meaning | None:
        if len(title) > LONGEST_TITLE:
            return None
        if name := self.exact.get(match_key(title)):
            return with_unit_of(title, Meaning(name, is_exact=True))
        found = next(
            filter(None, map(self._from_english, _in_english(ADDED_AGAIN.sub("", title)))), None
        )
        return found and with_unit_of(title, found)

    def _from_english(self, title: str) -> Meaning | None:
        if name := self.exact.get(match_key(title)):
            return Meaning(name)
        if len(words_of(title)) > _MOST_WORDS:
            return None
        if "latitude" in self._columns:
            if (kobo := _KOBO_POSITION.fullmatch(title)) and kobo[2] != "precision":
                return Meaning(kobo[2])
            if _ACCURACY.fullmatch(title) and "gps_accuracy_m" in self._columns:
                return Meaning("gps_accuracy_m")
        title = re.sub(r"(?i)\bg/f\b", "GF", _NUMBERING.sub("", title))
        if not self._forgiving:
            name = self._vocabulary.name_for(words_of(title))
            return Meaning(name) if name else None
        return self._tick(title) or self._within_groups(title) or self._any_tick(title)

    def _within_groups(self, title: str) -> Meaning | None:
        if not self._vocabulary.has_any(words_of(title)):
            return None
        unit, title = split_unit(title)
        for kept, dropped in _trimmings(title):
            found = self._with_part(words_of(kept), measured=bool(unit))
            if found is None:
                continue
            context = " ".join(dropped).lower().strip()
            levels = [level_named(each) for each in dropped if not each.strip().isdigit()]
            level = next((each for each in levels if each is not None), None)
            not_of = _NOT_OF.get(found.name) if level is None else None
            if _ELSEWHERE.search(context) or (
                not_of and re.search(not_of, context or title.lower())
            ):
                return None
            if length_unit_of(found.name) and not unit and _may_be_a_unit(title, dropped):
                return None
            if found.name in BY_STOREY and found.part is None:
                found = found._replace(part=level)
            # "roof-type" is one title; only a form's export puts a group before a hyphen.
            is_path = dropped and _FORM_PATH.fullmatch(title) and "/" not in title
            return found._replace(is_doubtful=bool(is_path))
        return None

    def _with_part(self, words: list[str], *, measured: bool) -> Meaning | None:
        if name := self._vocabulary.name_for(words, measured=measured):
            return Meaning(name)
        for size in (2, 1):
            for marker, rest in ((words[-size:], words[:-size]), (words[:size], words[size:])):
                text = " ".join(marker)
                if text in _SIDES:
                    name = self._vocabulary.name_for(rest, measured=True)
                    if name and self._columns[name].joiner == "x":
                        return Meaning(name, _SIDES[text])
                elif (level := level_named(text)) is not None:
                    name = self._vocabulary.name_for(rest, measured=measured)
                    if name and not (text.isdigit() and marker == words[:1]):
                        return Meaning(name, level)
        return None

    def _tick(self, title: str) -> Meaning | None:
        """Such as "site/referrals/landslide", "Condition: poor" or "referrals_landslide"."""
        if not self._vocabulary.has_any(words_of(title)):
            return None
        for cut in list(re.finditer(r"[\s/_:\[(.-]+", title))[-_LONGEST_CHOICE:]:
            choice = title[cut.end() :].strip("]) ")
            if choice.isdigit() or not self._is_a_choice(choice):
                continue
            base = self._within_groups(title[: cut.start()])
            if base and base.part is None and choice_in(self._columns[base.name], choice):
                return Meaning(base.name, choice=choice)
        return None

    def _is_a_choice(self, text: str) -> bool:
        return any(choice_in(column, text) for column in self._with_choices)

    def _any_tick(self, title: str) -> Meaning | None:
        """A choice that we lack still counts, since a tick under it must not vanish."""
        *groups, last = re.split(_BETWEEN_GROUPS, title)
        before = "/".join(groups)
        base = self._within_groups(before)
        if base and takes_several(self._columns[base.name]) and last.strip():
            return Meaning(base.name, choice=last.strip())
        alone = " ".join(_ASKING.sub("", last).split())
        for column in filter(takes_several, self._columns.values()):
            for choice in (last.strip(), alone):
                if (named := choice_in(column, choice)) and named.value != "other":
                    return Meaning(column.name, choice=choice, is_doubtful=True)
        return None


def takes_several(column: Column) -> bool:
    return column.joiner == "; "


def choice_in(column: Column, text: str) -> Enum | None:
    try:
        value = column.read(text) if text else None
    except Unreadable:
        return None
    value = value[0] if isinstance(value, tuple) and len(value) == 1 else value
    return value if isinstance(value, Enum) else None


def with_unit_of(title: str, meaning: Meaning) -> Meaning:
    own, (unit, _) = length_unit_of(meaning.name), split_unit(title)
    return meaning._replace(unit=unit) if own and unit != own else meaning


def split_unit(title: str) -> tuple[str, str]:
    """The last unit of length in a title, and the title without any."""
    units: list[str] = []

    def take(found: re.Match[str]) -> str:
        unit = unit_named(found["unit"])
        units.extend(filter(None, [unit]))
        return " " if unit else found[0]

    # A unit stands alone between marks, or ends the title, or follows "in".
    rest = re.sub(
        r"(?:^(?=\S+ / )|(?<=[\s_(\[/,])in +|(?<=[\s_(\[/,]))(?P<unit>[^\s_()\[\]/,]+)(?= *(?:$|[_()\[\]/,]))",
        take,
        title,
    )
    return (units[-1] if units else ""), re.sub(r"[(\[]\s*[)\]]", "", rest).strip(" /_,")


def _trimmings(title: str) -> Iterator[tuple[str, list[str]]]:
    """The whole title, then less and less of it, each with the pieces that were left off."""
    hints = _BRACKETS.findall(title)
    marks = r"[/.:-]" if _FORM_PATH.fullmatch(title) else _BETWEEN_GROUPS
    groups = re.split(marks, title)
    for count in range(max(len(groups) - _MOST_GROUPS, 0), len(groups)):
        kept = " ".join(groups[count:])
        yield kept, groups[:count]
        if hints:
            yield _BRACKETS.sub(" ", kept), [*groups[:count], *hints]


def _may_be_a_unit(title: str, dropped: Sequence[str]) -> bool:
    """Yards or bricks must not be read as metres."""
    hints = [each for each in _BRACKETS.findall(title) if each in dropped]
    words = (word for hint in hints for word in words_of(hint))
    return any(len(words_of(each)) == 1 and level_named(each) is None for each in hints) or any(
        word != "in" and unit_named(word) for word in words
    )


def _in_english(title: str) -> Iterator[str]:
    """In a bilingual title the English rules, though a storey may be named in the other."""
    if not _OTHER_SCRIPT.search(title):
        yield title
        return

    def storey_or_nothing(run: re.Match[str]) -> str:
        is_kept = level_named(run[0]) is not None or unit_named(run[0])
        return f"{in_english(run[0])} " if is_kept else ""

    latin = _OTHER_SCRIPT.sub(storey_or_nothing, title)
    if re.search("[A-Za-z]{2}", _OTHER_SCRIPT.sub("", split_unit(title)[1])):
        yield re.sub(r"\(\s*\)", "", latin).strip(" /-–|")
    yield from english_labels(title)
    for run in _OTHER_SCRIPT.findall(title):
        if level_named(run) is None:
            yield from (f"{label} {latin}".strip(" /") for label in english_labels(run))
