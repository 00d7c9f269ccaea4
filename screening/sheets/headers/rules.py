"""The columns of one kind of sheet, and matching a file's titles to them."""

import copy
import difflib
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from fragility.messages import Message
from screening.questions.columns import (
    COLUMNS,
    OUTPUT_COLUMNS,
    PLACE_OUTPUT_COLUMNS,
    STATE_OUTPUT_COLUMNS,
)
from screening.questions.question import Column
from screening.sheets.formats.grid import column_letters, listed
from screening.sheets.headers.contents import Sample
from screening.sheets.headers.forms import form_columns
from screening.sheets.headers.header import Header
from screening.sheets.headers.settling import Settling
from screening.sheets.headers.titles import LONGEST_TITLE, Meaning, TitleReader, with_unit_of
from screening.sheets.headers.unread import is_telephone
from screening.values.errors import UnusableSheet, quoted
from screening.values.storeys import BY_STOREY
from screening.values.text import match_key, tidy

_LETTER = re.compile(r"[^\W\d]")
_MOST_SUGGESTIONS, _MOST_HARMLESS = 50, 5
_LONGEST_HEADER = 20_000
# "Status" or "Problem" is ours to pass over only in a file that QuakeScreen wrote.
_SIGNS_OF_OUR_OWN = {"table_version", "original_row", "screened", "assessment_reasons"}


class HeaderRules:
    """Each of `needed` lists columns of which one must exist. The very first names the row."""

    def __init__(
        self,
        columns: Mapping[str, Column],
        needed: Sequence[Sequence[str]],
        passed_over: Iterable[str] = (),
        *,
        forgiving: bool = False,
    ) -> None:
        self.columns, self.needed, self.forgiving = columns, needed, forgiving
        self._passed_over = set(map(match_key, passed_over))
        self._titles = TitleReader(columns, forgiving=forgiving)
        self._matches: dict[str, str] = {}

    def with_matches(self, matches: Mapping[str, str]) -> "HeaderRules":
        """A person's own matches of title to column, where an empty name means 'do not use'."""
        for name in matches.values():
            if name and name not in self.columns:
                raise UnusableSheet(Message("There is no column %(name)s.", name=quoted(name)))
        rules = copy.copy(self)
        rules._matches = {_key(title): name for title, name in matches.items()}
        return rules

    def meaning_of(self, title: str) -> Meaning | None:
        name = self._matches.get(_key(title)) if self._matches else None
        if name is None and match_key(title[:LONGEST_TITLE]) in self._passed_over:
            return None
        found = self._titles.meaning(title)
        if name is None:
            return found
        if found and found.name == name:
            return found._replace(is_exact=True, is_doubtful=False)
        return with_unit_of(title, Meaning(name, is_exact=True)) if name else None

    def names_among(self, cells: Sequence[str]) -> set[str]:
        """A row of numbers, or of long remarks, is spared the search for near titles."""
        filled = [cell.strip() for cell in cells if cell.strip() and len(cell) < LONGEST_TITLE]
        numbers = sum(not _LETTER.search(cell) for cell in filled)
        if 4 * numbers > len(filled) or sum(map(len, filled)) > _LONGEST_HEADER:
            return self.exact_names_among(filled)
        return {found.name for found in map(self.meaning_of, filled) if found and not found.choice}

    def exact_names_among(self, cells: Sequence[str]) -> set[str]:
        keys = {match_key(cell) for cell in cells if len(cell) < LONGEST_TITLE}
        return {self._matches.get(key) or self._titles.exact.get(key, "") for key in keys} - {""}

    def count_known(self, titles: Sequence[str]) -> int:
        return len(self.names_among(titles))

    def is_header(self, titles: Sequence[str]) -> bool:
        names = self.names_among(titles)
        return all(names.intersection(choices) for choices in self.needed)

    def match(
        self,
        titles: Sequence[str],
        sample: Sequence[Sequence[str]] = (),
        photo_places: Sequence[int] = (),
    ) -> Header:
        """Some titles can be understood only from the `sample` of rows below them."""
        titles = [" ".join(tidy(title).split()) for title in titles]
        form = form_columns(titles)
        labels = [title or untitled(place) for place, title in enumerate(titles)]
        asked = {place for place, label in enumerate(labels) if _key(label) in self._matches}
        declined = {place for place in asked if not self._matches[_key(labels[place])]}
        meanings = [
            self.meaning_of(label)
            if place in asked or (titles[place] and place not in {*form.servers_own, *photo_places})
            else None
            for place, label in enumerate(labels)
        ]
        header = Settling(titles, meanings, Sample(sample), self.needed[0][0]).header(
            self.columns, form, declined
        )
        header.photo_places = [place for place in photo_places if place not in asked]
        silent = declined | {
            *photo_places,
            header.level_place,
            form.review_place,
            *form.instance_places,
        }
        if _SIGNS_OF_OUR_OWN & set(titles):
            silent |= {p for p, title in enumerate(titles) if match_key(title) in self._passed_over}
        header.unread = {
            place: (label, near.name if near and not near.choice else "")
            for place, label in enumerate(labels)
            for near in [self._titles.meaning(label)]
            if not (header.meanings[place] or place in silent or _is_harmless(header, place))
        }
        header.opening_notices += _how_read(header)
        header.opening_notices += self._not_used(header, silent, Sample(sample))
        return header

    def check_distinct(self, header: Header) -> None:
        seen: dict[Meaning, str] = {}
        for meaning, title in zip(header.meanings, header.titles, strict=True):
            if meaning is None or not meaning.is_exact or meaning.name == "comments":
                continue
            # Two versions of a form may ask the same. Two storeys may only be titled the same.
            if header.form.instance_places and meaning.name not in BY_STOREY:
                continue
            meaning = meaning._replace(unit="")
            if meaning in seen:
                raise UnusableSheet(
                    Message(
                        "Columns %(one)s and %(other)s both mean %(name)s. Remove one.",
                        one=quoted(seen[meaning]),
                        other=quoted(title),
                        name=meaning.name,
                    )
                )
            seen[meaning] = title

    def missing_from(self, header: Header) -> list[str]:
        return [names[0] for names in self.needed if not set(names) & set(header.names)]

    def check_needed(self, header: Header) -> None:
        self.check_distinct(header)
        if header.stray_walls_place is not None:
            raise UnusableSheet(
                Message(
                    "Column %(letter)s holds wall codes but has no title. "
                    "Give it one that names its side and storey.",
                    letter=column_letters(header.stray_walls_place),
                )
            )
        if missing := self.missing_from(header):
            raise UnusableSheet(
                Message(
                    "The sheet lacks these columns: %(missing)s. It has: %(found)s.",
                    missing=", ".join(missing),
                    found=listed([title[:40] for title in header.titles if title]),
                )
            )

    def _not_used(
        self, header: Header, silent: Collection[int | None], sample: Sample
    ) -> Iterator[str]:
        unused = [
            (place, title)
            for place, title in enumerate(header.titles)
            if not header.meanings[place] and place not in silent
        ]
        own = [title for place, title in unused if _is_harmless(header, place)]
        titled = [(place, title) for place, title in unused if title and title not in own]
        free = {key: name for key, name in self._titles.exact.items() if name not in header.names}
        for count, (place, title) in enumerate(titled):
            near = None
            if count < _MOST_SUGGESTIONS:
                alike = difflib.get_close_matches(match_key(title[:100]), free, n=1, cutoff=0.8)
                near = sample.suggested(place, self.columns) or (free[alike[0]] if alike else None)
            if near:
                yield Message(
                    "Column %(title)s was not used. Did you mean %(near)s?",
                    title=quoted(title),
                    near=near,
                )
            else:
                yield Message("Column %(title)s was not used.", title=quoted(title))
        for place, title in unused:
            if not title and (value := next(filter(None, sample.cells(place)), None)):
                yield Message(
                    "Column %(letter)s has no title, so %(value)s and any other values in it "
                    "were not used.",
                    letter=column_letters(place),
                    value=quoted(value),
                )
        if own:
            yield Message(
                "Telephone numbers and a form server's own columns were not used: %(titles)s.",
                titles=", ".join(own[:_MOST_HARMLESS]) + (", …" if own[_MOST_HARMLESS:] else ""),
            )


def _is_harmless(header: Header, place: int) -> bool:
    return place in header.form.servers_own or is_telephone(header.titles[place][:LONGEST_TITLE])


def untitled(place: int) -> str:
    """What a person calls a column with no title, to match it."""
    return f"Column {column_letters(place)}"


def _key(title: str) -> str:
    return match_key(title[:LONGEST_TITLE]) or title


def _how_read(header: Header) -> Iterator[str]:
    """A guess is never silent. A form's own path to a question is no guess."""
    for name, places in header.places.items():
        meanings = [meaning for place in places if (meaning := header.meanings[place])]
        titles = ", ".join(quoted(header.titles[p] or untitled(p)) for p in places)
        guessed = [p for p, each in zip(places, meanings, strict=True) if not each.is_exact]
        by_path = all(re.search(rf"(^|[/-]){name}(/\w+)?$", header.titles[p]) for p in guessed)
        units = sorted({meaning.unit for meaning in meanings} - {""})
        if name in BY_STOREY and any(meaning.part is not None for meaning in meanings):
            yield Message(
                "%(titles)s: read as %(name)s, a column for each storey.", titles=titles, name=name
            )
        elif not (by_path or units):
            yield Message("%(titles)s: read as %(name)s.", titles=titles, name=name)
        if units:
            yield Message(
                "%(titles)s: read as %(name)s (unit: %(unit)s).",
                titles=titles,
                name=name,
                unit=", ".join(units),
            )


SURVEY_HEADER = HeaderRules(
    COLUMNS,
    needed=(
        ["building_id"],
        ["storeys"],
        ["column_rows", "typology", "fema_type", "structure"],
        ["front_walls", "fema_type", "structure"],
        ["rear_walls", "fema_type", "structure"],
    ),
    passed_over=(*OUTPUT_COLUMNS, *PLACE_OUTPUT_COLUMNS, *STATE_OUTPUT_COLUMNS),
    forgiving=True,
)
