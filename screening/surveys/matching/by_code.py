"""Matching a sheet's rows, which name their buildings by the IDs that people write."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q

from fragility.messages import Coded, Message
from screening.accounts.models import User
from screening.database import uuid7
from screening.questions.record import SurveyRecord
from screening.register.directory import SchoolDirectory
from screening.register.models import COUNTED, Building, School
from screening.surveys.list_rows import priority_of
from screening.surveys.matching import form_edits
from screening.surveys.matching.sheet_updates import Update, Updater, noting
from screening.surveys.models import FormSubmission, Revision, Source, Survey
from screening.surveys.records import OF_THE_REGISTER, histories_of, load_surveys, record_of
from screening.surveys.scorer import Scorer
from screening.surveys.submissions import (
    OUTSIDE_AREA,
    SCREEN_IT_FIRST,
    Content,
    Match,
    Omissions,
    Refusal,
    Submission,
    new_survey,
    refuse_unread_place,
)
from screening.values.errors import RowRefused
from screening.values.text import id_key

_MOST_VERSIONS = 10
_EASILY_MISTYPED = str.maketrans("oil", "011")


class Slip(Coded):
    """A row that may be about a stored building. The preview asks, and `Submission.mends_a_slip` answers."""

    WRONG_SCHOOL = (
        "wrong_school",
        Message(
            "%(id)s is stored at another school, %(school)s. Check the ID and the school, "
            "or confirm that it is the same building, which then moves."
        ),
    )
    MISTYPED_ID = (
        "mistyped_id",
        Message(
            "%(id)s is added as a new building, but this school has %(other)s. "
            "If they are the same building, confirm that, and its ID is corrected."
        ),
    )


class _Placed(NamedTuple):
    row: Submission
    content: Content
    survey: Survey | None
    seen: FormSubmission | None = None
    """Set if the row is a submission that this survey has had before."""


def _code_key(row: Submission) -> str:
    return id_key(row.row.record.building_id)


def _looks_of(code_key: str) -> str:
    """Equal for K-O9, K-09 and K-9."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", code_key.translate(_EASILY_MISTYPED))


class SheetMatcher:
    """Matches one chunk of a sheet. Rows that share a building ID must stand together.

    `taken` holds the surveys that the sheet's form submissions have matched so far.
    """

    def __init__(
        self,
        rows: Sequence[Submission],
        directory: SchoolDirectory,
        scorer: Scorer,
        taken: set[UUID],
        by: User | None,
    ) -> None:
        self.directory, self.scorer, self.taken, self.by = directory, scorer, taken, by
        self.matches: list[Match] = []
        self.refusals: list[Refusal] = []
        self._seconds = {each.row_number: each.seconds_taken for each in rows}
        self._left: dict[UUID, set[UUID | None]] = defaultdict(set)
        """By survey, the revisions of submissions that have turned out to be other buildings."""
        self._load(rows)
        for _, of_one_building in groupby(rows, _code_key):
            placed: list[_Placed] = []
            for row in sorted(of_one_building, key=lambda each: each.survey_id not in self.seen):
                try:
                    placed.append(self._place(row, placed))
                except RowRefused as error:
                    self.refusals.append(Refusal(row.row_number, error))
            if placed:
                self._match(placed)
        for survey_id, revision_ids in self._left.items():
            self._close(self.by_id[survey_id], revision_ids)

    def _load(self, rows: Sequence[Submission]) -> None:
        self.directory.load(each.row.record for each in rows)
        ids = {each.survey_id for each in rows if each.survey_id}
        known = FormSubmission.objects.filter(pk__in=ids).values("survey")
        self.seen: dict[UUID | None, FormSubmission] = {
            each.pk: each for each in FormSubmission.objects.filter(survey__in=known)
        }
        named = Building.objects.filter(
            Q(code_key__in=set(map(_code_key, rows)))
            | Q(pk__in=ids | {each.survey_id for each in self.seen.values()})
        )
        found = named.values_list("pk", "merged_into")
        surveys = load_surveys({pk for pair in found for pk in pair if pk})
        neighbours = Building.objects.filter(COUNTED, school__in=self.directory.school_ids)
        unnamed = neighbours.exclude(code_key__in=set(map(_code_key, rows)))
        if self.by:
            unnamed = unnamed.exclude(pk__in=self.by.hidden.buildings)
        self.lookalikes = {
            (school_id, _looks_of(code_key)): (pk, code)
            for pk, school_id, code_key, code in unnamed.values_list(
                "pk", "school", "code_key", "code"
            )
        }
        self.by_key: dict[str, list[Survey]] = defaultdict(list)
        self.by_id: dict[UUID | None, Survey] = {survey.pk: survey for survey in surveys}
        for survey in surveys:
            self.by_key[survey.building.code_key].append(survey)
        self.histories = histories_of(surveys)
        for pk in (ids & self.histories.keys()) - self.seen.keys():
            first = min(self.histories[pk], key=lambda each: each.number)
            self.seen[pk] = form_edits.first_submission(first)

    def _place(self, row: Submission, earlier: Sequence[_Placed]) -> _Placed:
        """`earlier` are the rows above that have the same ID."""
        record, warnings = row.row
        refuse_unread_place(row.row)
        same_id = self.by_key.get(id_key(record.building_id), [])
        if same_id:
            same_id = [each for each in same_id if not each.building.is_withdrawn] or same_id
        seen = self.seen.get(row.survey_id)
        edited = form_edits.edited_in(row, seen) if seen else set()
        own = self._survey_followed(seen, row, edited, same_id) if seen else None
        if self.by and any(
            each and each.pk in self.by.hidden.buildings for each in (own, *same_id)
        ):
            raise RowRefused.because("building_id", SCREEN_IT_FIRST)
        if own and self.by and not self.by.covers(own.revision.school):
            raise RowRefused.because("district", OUTSIDE_AREA)
        if own and seen and edited.isdisjoint(OF_THE_REGISTER):
            content = Content(record, own.revision.school, warnings, row.photos or ())
            return _Placed(row, content, own, seen)
        likely = same_id[0].building.school_id if len(same_id) == 1 else None
        school = self.directory.find(record, likely) or self.directory.draft(record)
        if self.by and not self.by.covers(school):
            raise RowRefused.because("district", OUTSIDE_AREA)
        content = Content(
            record, school, (*warnings, *self.directory.doubts(record, school)), row.photos or ()
        )
        if earlier and not own:
            self._check_is_a_version(row, content, earlier)
        survey = own or (earlier[0].survey if earlier else self._survey_for(row, school, same_id))
        if not (survey or earlier) and (
            like := self.lookalikes.get((school.pk, _looks_of(_code_key(row))))
        ):
            if row.mends_a_slip:
                [survey] = load_surveys([like[0]])
                self.histories |= histories_of([survey])
                self.taken.add(survey.pk)
                del self.lookalikes[school.pk, _looks_of(_code_key(row))]
            else:
                content = noting(
                    content, Message(Slip.MISTYPED_ID, id=record.building_id, other=like[1])
                )
        self.directory.use(school, record)
        if seen and not own:
            self._leave(seen, survey)
        return _Placed(row, content, survey, seen if own else None)

    def _survey_followed(
        self, seen: FormSubmission, row: Submission, edited: set[str], same_id: list[Survey]
    ) -> Survey | None:
        """An edit may mend the ID of its building, or show that it was of another building."""
        own = self.by_id[seen.survey_id]
        others = [each for each in same_id if each is not own]
        code = id_key(str(seen.answers.get("building_id", "")))
        is_renamed = "building_id" in edited and _code_key(row) not in (code, own.building.code_key)
        if is_renamed and (others or self._is_shared(seen)):
            return None
        # Of two records of one building, the one that was kept gets the edits.
        is_replaced = own.building.is_withdrawn and not all(e.building.is_withdrawn for e in others)
        return None if edited and is_replaced else own

    def _is_shared(self, seen: FormSubmission) -> bool:
        """With another submission. An earlier release kept no list of them, only their versions."""
        if not seen.versions and self.by_id[seen.survey_id].competing_revisions:
            return True
        return bool(self._others_at(seen.survey_id, seen.pk))

    def _others_at(self, survey_id: UUID, but: UUID | None = None) -> list[FormSubmission]:
        return [e for e in self.seen.values() if e.survey_id == survey_id and e.pk != but]

    def _leave(self, seen: FormSubmission, new: Survey | None) -> None:
        old = self.by_id[seen.survey_id]
        if old is not new and self._is_shared(seen) and self._may_change(old):
            self._left[old.pk].add(seen.revision_id)
        del self.seen[seen.pk]

    def _may_change(self, survey: Survey) -> bool:
        in_reach = not self.by or self.by.covers(survey.revision.school)
        return in_reach and not survey.building.is_withdrawn

    def _close(self, survey: Survey, left: set[UUID | None]) -> None:
        """The survey goes back to following the submissions that remain."""
        remaining = {each.revision_id for each in self._others_at(survey.pk)}
        closed = [pk for pk in survey.open_revision_ids if pk in left - remaining]
        if not closed:
            return
        for place, match in enumerate(self.matches):
            if match.survey is survey and not match.changes_nothing:
                self.matches[place] = match._replace(based_on=[*match.based_on, *closed])
                return
        wanted = set(survey.open_revision_ids) - left or remaining
        versions = [each for each in self.histories[survey.pk] if each.pk in wanted]
        if kept := max(versions, key=lambda each: each.number, default=None):
            content = Content(
                record_of(kept), kept.school, form_edits.warnings_of(kept), kept.photos, kept.sketch
            )
            seen = next((e for e in self._others_at(survey.pk) if e.revision_id == kept.pk), None)
            self._add(survey, Update(content, True, [kept.pk, *closed]), 0, seen)

    def _survey_for(self, row: Submission, school: School, same_id: list[Survey]) -> Survey | None:
        here = [each for each in same_id if each.building.school_id == school.pk]
        elsewhere = [
            each for each in same_id if not each.building.is_withdrawn and each not in here
        ]
        if len(here) > 1 or (not here and len(elsewhere) > 1):
            message = Message(
                "Two stored buildings have this ID. A reviewer must settle that first."
            )
            raise RowRefused.because("building_id", message)
        survey = next(iter(here or elsewhere), None)
        if survey and not here:
            if not self._may_change(survey):
                message = Message(
                    "A building at another school has this ID. Check the ID and the school."
                )
                raise RowRefused.because("building_id", message)
            if not row.mends_a_slip:
                named = {"id": row.row.record.building_id, "school": survey.building.school_name}
                raise RowRefused.because("building_id", Message(Slip.WRONG_SCHOOL, **named))
        if survey and survey.pk in self.taken:
            message = Message("Another row of this sheet has changed this building's ID.")
            raise RowRefused.because("building_id", message)
        return survey

    def _check_is_a_version(
        self, row: Submission, content: Content, earlier: Sequence[_Placed]
    ) -> None:
        """Another building needs its own ID, but refusing it must not hide the more urgent."""
        first, scorer = earlier[0], self.scorer
        ranks = [
            priority_of(scorer.stored_result(each.record, each.school), None)
            for each in (content, *(each.content for each in earlier))
        ]
        is_worst = ranks[0] < min(ranks[1:])
        is_copy = any(content.fingerprint == each.content.fingerprint for each in earlier)
        if is_copy and row.survey_id:
            return
        is_another = _are_two_buildings(content.record, first.content.record)
        unwanted = is_copy or is_another or len(earlier) >= _MOST_VERSIONS
        if content.school.pk != first.content.school.pk or (unwanted and not is_worst):
            message = Message(
                "%(id)s is repeated from row %(row)s. Give each building its own ID.",
                id=content.record.building_id,
                row=first.row.row_number,
            )
            raise RowRefused.because("building_id", message)

    def _match(self, placed: list[_Placed]) -> None:
        """Rows that share an ID and differ become competing versions."""
        if placed[0].survey and placed[0].survey.building.merged_into_id:
            for each in placed:
                self._match_merged(each, placed[0].survey)
            return
        for each in placed:
            if each.survey and each.seen:
                self._match_again(each.row, each.content, each.survey, each.seen)
        if not (fresh := [each for each in placed if not each.seen]):
            return
        first, stored = placed[0], placed[0].survey
        updater = Updater(stored, self.histories[stored.pk], self.scorer) if stored else None
        differ = any(each.content.fingerprint != first.content.fingerprint for each in placed[1:])
        survey_id = first.row.survey_id
        is_free = survey_id not in self.taken and survey_id not in self.by_id
        survey = stored or new_survey(survey_id if is_free else None)
        if survey_id:
            self.taken.add(survey.pk)
        updates: list[Update] = []
        met: dict[UUID, FormSubmission] = {}
        for row, content, *_ in fresh:
            try:
                update = _planned(updater, content, row.omissions, updates, is_alone=not differ)
            except RowRefused as error:
                self.refusals.append(Refusal(row.row_number, error))
                continue
            if differ:
                numbers = ", ".join(map(str, sorted(each.row.row_number for each in placed)))
                update = update._replace(content=noting(update.content, _competing(numbers)))
            updates.append(update)
            seen = None
            if row.survey_id:
                same = filter(update.content.is_that_of, self.histories.get(survey.pk, ()))
                made = next((each.pk for each in same), None)
                seen = FormSubmission(id=row.survey_id, survey_id=survey.pk, revision_id=made)
                seen = met.setdefault(row.survey_id, seen)
                form_edits.remember(seen, row)
            self._add(survey, update, row.row_number, seen)

    def _match_merged(self, placed: _Placed, merged: Survey) -> None:
        """A merged record stays merged. News under its ID is a version of the building that was kept."""
        row, content, kept = placed.row, placed.content, self.by_id[merged.building.merged_into_id]
        try:
            if self.by and not self.by.covers(kept.revision.school):
                raise RowRefused.because("district", OUTSIDE_AREA)
            update = Updater(merged, self.histories[merged.pk], self.scorer).plan_competing(
                content, row.omissions
            )
            if update.changes:
                record = replace(content.record, building_id=kept.building.code)
                renamed = replace(content, record=record, school=kept.revision.school)
                update = Updater(kept, self.histories[kept.pk], self.scorer).plan_competing(
                    renamed, row.omissions
                )
        except RowRefused as error:
            self.refusals.append(Refusal(row.row_number, error))
            return
        note = Message("This record was merged into %(other)s.", other=kept.building.code)
        self._add(kept, update._replace(content=noting(update.content, note)), row.row_number, None)

    def _match_again(
        self, row: Submission, content: Content, survey: Survey, seen: FormSubmission
    ) -> None:
        """Only what was edited on the server since the last import is applied."""
        history, edited = self.histories[survey.pk], form_edits.edited_in(row, seen)
        updater, shown = Updater(survey, history, self.scorer), survey.revision
        is_news = edited or form_edits.new_photos(content, seen)
        if not is_news or form_edits.is_superseded(seen, row):
            stored = Content(
                record_of(shown), shown.school, content.warnings, shown.photos, shown.sketch
            )
            update = updater.plan(stored, Omissions())
        else:
            own = self._own_version(survey, seen)
            merged = form_edits.with_edits(own or shown, content, seen, edited, row.omissions)
            omissions = row.omissions.among(edited) if merged else row.omissions
            try:
                if own:
                    update = updater.plan_version(own, merged or content, omissions)
                else:
                    update = updater.plan(merged or content, omissions)
            except RowRefused as error:
                self.refusals.append(Refusal(row.row_number, error))
                return
            if id_key(update.content.record.building_id) != survey.building.code_key:
                self.taken.add(survey.pk)
        form_edits.remember(seen, row)
        self._add(survey, update, row.row_number, seen)

    def _own_version(self, survey: Survey, seen: FormSubmission) -> Revision | None:
        """The submission's own revision, where the one that lists show may be another's."""
        competes = survey.competing_revisions and seen.revision_id in survey.open_revision_ids
        if not competes and survey.revision_id not in self._left.get(survey.pk, ()):
            return None
        return next((e for e in self.histories[survey.pk] if e.pk == seen.revision_id), None)

    def _add(
        self, survey: Survey, update: Update, row_number: int, seen: FormSubmission | None
    ) -> None:
        revision_id = uuid7() if seen and update.changes else None
        if seen and revision_id:
            seen.revision_id = revision_id
        self.matches.append(
            Match(
                survey,
                update.content,
                self.by,
                Source.SHEET,
                update.based_on,
                revision_id,
                changes_nothing=not update.changes,
                row_number=row_number,
                seen=seen,
                # A form's times run on through every edit, so only the first count.
                seconds_taken=None if survey.revision_count else self._seconds.get(row_number),
            )
        )


def _planned(
    updater: Updater | None,
    row: Content,
    omissions: Omissions,
    earlier: list[Update],
    *,
    is_alone: bool,
) -> Update:
    if updater is None:
        update = Update(row, changes=True)
    else:
        update = (
            updater.plan(row, omissions) if is_alone else updater.plan_competing(row, omissions)
        )
    if earlier and any(update.content.fingerprint == each.content.fingerprint for each in earlier):
        return update._replace(changes=False)
    return update


def _competing(rows: str) -> str:
    return Message(
        "Rows %(rows)s have one ID. They are kept as competing versions, and the most urgent "
        "shows until someone chooses. If they are different buildings, give each its own ID.",
        rows=rows,
    )


def _are_two_buildings(one: SurveyRecord, other: SurveyRecord) -> bool:
    pairs = (one.year_built, other.year_built), (one.building_name, other.building_name)
    return any(all(pair) and str(pair[0]).casefold() != str(pair[1]).casefold() for pair in pairs)
