"""The photos that came in a ZIP with a form's submissions."""

import hashlib
import re
from collections.abc import Sequence
from copy import copy
from datetime import datetime

from fragility.messages import Message
from screening.sheets.reader import SurveySheet
from screening.surveys import photos
from screening.surveys.list_rows import refresh_list_rows
from screening.surveys.models import CORNERS, Photo, PhotoKind
from screening.surveys.submissions import Receipt
from screening.values.errors import Problem, quoted
from screening.values.text import match_key, tidy


class Attachments:
    """Each file is checked once, and only its description is held in memory."""

    def __init__(self, sheet: SurveySheet) -> None:
        header = sheet.header
        self._titles = {place: header.titles[place] for place in header.photo_places}
        self._ambiguous = {name for name, read in sheet.pictures.items() if read is None}
        self._pictures = {name: read for name, read in sheet.pictures.items() if read}
        # Each submission has its own files, so two that name one file cannot both be right.
        owners: dict[str, str] = {}
        for cells in sheet.cells_of_rows() if self._titles else ():
            instance = header.form.instance(cells)
            for name in (tidy(cells[place]) for place in self._titles if place < len(cells)):
                if owners.setdefault(name, instance) != instance and name in self._pictures:
                    self._ambiguous.add(name)
        self._checked: dict[str, Photo | str] = {}
        self._name_of: dict[str, str] = {}
        self._saved: set[str] = set()

    def named_in(self, cells: Sequence[str]) -> tuple[list[dict[str, str]], list[Problem]]:
        """A row's photos as a revision lists them, and what is wrong with any others."""
        listed, warnings = {}, []
        for place, title in self._titles.items():
            if not (name := tidy("".join(cells[place : place + 1]))):
                continue
            if isinstance(photo := self._photo(name), str):
                warnings.append(Problem(title, photo))
            else:
                listed[photo.sha256] = {"sha256": photo.sha256, "kind": _kind_in(title)}
        return list(listed.values()), warnings

    def store(self, receipts: Sequence[Receipt], now: datetime) -> None:
        """Call it under the write lock. Each file is on the disk before its row says so."""
        rows, surveys = [], {}
        for match in (each.match for each in receipts if not each.match.changes_nothing):
            for listed in match.content.photos:
                name = self._name_of.get(listed["sha256"], "")
                if isinstance(photo := copy(self._checked.get(name)), Photo):
                    photo.survey = surveys[match.survey.pk] = match.survey
                    rows.append(photo)
                    if photo.sha256 not in self._saved:
                        photos.save_file(photo, self._pictures[name](photos.MOST_BYTES))
                        self._saved.add(photo.sha256)
        if rows:
            Photo.objects.bulk_create(rows, ignore_conflicts=True)
            refresh_list_rows(list(surveys.values()), now)

    def _photo(self, name: str) -> Photo | str:
        """Or what is wrong with it."""
        if name in self._ambiguous:
            return Message(
                "Several photos are called %(name)s, so none of them was used.", name=quoted(name)
            )
        if name not in self._pictures:
            return Message("%(name)s is not in the ZIP file.", name=quoted(name))
        if name not in self._checked:
            content = self._pictures[name](photos.MOST_BYTES + 1)
            sha256 = hashlib.sha256(content).hexdigest()
            try:
                self._checked[name] = photos.checked_photo(sha256, content)
                self._name_of[sha256] = name
            except photos.BadPhoto as fault:
                self._checked[name] = fault.message
        return self._checked[name]


def _kind_in(title: str) -> str:
    question = match_key(re.sub("(?i)back", "rear", title))
    return next(
        (kind.value for kind in CORNERS if match_key(kind) in question), PhotoKind.DETAIL.value
    )
