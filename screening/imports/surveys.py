"""Importing a survey sheet: read to its end, then stored a chunk at a time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from uuid import UUID, uuid5

from fragility.assessment.answers import Reason
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.models import User
from screening.core.batches import batched
from screening.imports.attachments import Attachments
from screening.imports.report import (
    ROWS_SHOWN_IN_FULL,
    SHOWN_ROWS,
    Change,
    Imported,
    ImportReport,
    compressed,
)
from screening.imports.unfinished import ImportProgress
from screening.questions.columns import COLUMNS, SERVER_REVIEW
from screening.questions.rows import ReadRow
from screening.register.directory import SchoolDirectory
from screening.register.lookup import areas_abroad
from screening.register.write_lock import Turns
from screening.sheets.formats.grid import SheetFile
from screening.sheets.headers.header import Header
from screening.sheets.headers.rules import untitled
from screening.sheets.headers.vocabulary import length_unit_of
from screening.sheets.reader import AcceptedRow, RefusedRow, SurveySheet
from screening.sheets.table import NO_OPTIONS, SheetOptions
from screening.surveys.models import FormSubmission, Source
from screening.surveys.records import BATCH, load_surveys, record_of
from screening.surveys.store import Lookups, Stored, preview_surveys, store_surveys
from screening.surveys.submissions import Omissions, Outcome, Submission
from screening.values.errors import Problem
from screening.values.text import NOT_KNOWN, id_key, is_blank, tidy

# A survey that a form's submission began has this ID for good, so an edit finds it again.
_SUBMISSIONS = UUID("6f1d2c0e-8a53-4b7e-9c41-52e0d7a3b9f6")
_ALL_BUT_THE_REVIEW = Omissions(COLUMNS.keys() - {SERVER_REVIEW})
_CHANGES = {Outcome.CREATED: Change.NEW, Outcome.UNCHANGED: Change.UNCHANGED}


def import_surveys(
    content: SheetFile,
    options: SheetOptions = NO_OPTIONS,
    *,
    name: str,
    by: User | None,
    dry_run: bool = False,
) -> ImportReport:
    """`by` is None only for the server's own command, which covers the whole country."""
    require(by is None or by.can_survey)
    sheet = SurveySheet(content, options, areas_abroad())
    # This reads the whole file, so a fault of the whole file is raised before anything is stored.
    uses = sheet.uses_of_ids()
    report, attachments = ImportReport(sheet.header), Attachments(sheet)
    rejected, first_codes = _rejected_since_import(sheet), dict[str, str]()
    buildings = chain(
        _by_building(sheet, {key for key, count in uses.items() if count > 1}, report),
        ([row] for row in rejected),
    )
    progress = ImportProgress(content, name, by, uses.total() + len(rejected))
    turns, lookups, same = Turns(), Lookups(), set(map(id_key, options.same))
    previewed_schools = SchoolDirectory(lookups.near_names)
    while rows := [
        row for each in islice(buildings, BATCH if dry_run else turns.size) for row in each
    ]:
        submissions = [
            replace(each, mends_a_slip=True)
            if id_key(each.row.record.building_id) in same
            else each
            for each in _submissions(rows, sheet, attachments, first_codes)
        ]
        if dry_run:
            stored = preview_surveys(submissions, previewed_schools, by=by, lookups=lookups)
            _add_to(report, rows, stored, options)
        else:
            with turns.lock() as now:
                stored = store_surveys(submissions, by=by, lookups=lookups)
                attachments.store(stored.receipts, now)
                _add_to(report, rows, stored, options)
                progress.mark(report, now)
        for receipt in stored.receipts:
            receipt.match.survey.forget_related()
    if not dry_run and not progress.is_finished:  # its last rows were refused as they were read
        with turns.lock():
            progress.finish(report)
    for listed in (report.rows, report.refused):
        listed.sort(key=lambda row: row.number)
    return report


def _by_building(
    sheet: SurveySheet, repeated: set[str], report: ImportReport
) -> Iterator[list[AcceptedRow]]:
    """Rows that share an ID wait until all of them have been read."""
    waiting = defaultdict(list)
    for row in sheet:
        if isinstance(row, RefusedRow):
            report.refused.append(row)
        elif (key := id_key(row.record.building_id)) in repeated:
            waiting[key].append(row)
        else:
            yield [row]
    yield from waiting.values()


def _rejected_since_import(sheet: SurveySheet) -> list[AcceptedRow]:
    """Each as its stored survey with the objection added. What the row itself says is not used."""
    form, found = sheet.header.form, []
    live = set(map(form.instance, sheet.cells_of_rows())) if sheet.rejected else set()
    rejected = {
        uuid5(_SUBMISSIONS, instance): row
        for row in sheet.rejected
        if (instance := form.instance(row.cells)) and instance not in live
    }
    for ids in batched(list(rejected), BATCH):
        seen = dict(FormSubmission.objects.filter(pk__in=ids).values_list("pk", "survey"))
        surveys = {each.pk: each for each in load_surveys([seen.get(pk, pk) for pk in ids])}
        for pk in ids:
            survey, (number, cells, _) = surveys.get(seen.get(pk, pk)), rejected[pk]
            if survey and not survey.building.is_withdrawn:
                record, state = record_of(survey.revision), form.objection(cells)
                record = replace(record, unread={**record.unread, SERVER_REVIEW: state})
                warning = Problem(SERVER_REVIEW, Message(Reason.SERVER_REVIEW, content=state))
                found.append(AcceptedRow(number, cells, record, (warning,)))
    return found


def _submissions(
    rows: Sequence[AcceptedRow],
    sheet: SurveySheet,
    attachments: Attachments,
    first_codes: dict[str, str],
) -> list[Submission]:
    """`first_codes` keeps the building ID that each instance first had in this sheet."""
    header = sheet.header
    offered = {name: each for name in header.places if (each := header.choices_offered(name))}
    form, absent = header.form, set(COLUMNS) - set(header.names)
    if form.review_place is not None:
        absent.discard(SERVER_REVIEW)
    titles = [title or untitled(place) for place, title in enumerate(header.titles)]
    titles += sheet.repeats.titles
    omissions, submissions = Omissions(absent, (), offered, titles), []
    for number, cells, record, warnings in rows:
        instance, code = form.instance(cells), id_key(record.building_id)
        if instance and first_codes.setdefault(instance, code) != code:
            instance += f" {code}"  # a row that was copied to make another building
        is_rejected = form.is_rejected(cells)
        photos, doubts = ([], []) if is_rejected else attachments.named_in(cells)
        submissions.append(
            Submission(
                uuid5(_SUBMISSIONS, instance) if instance else None,
                ReadRow(record, (*warnings, *doubts)),
                Source.SHEET,
                photos=photos,
                row_number=number,
                omissions=_ALL_BUT_THE_REVIEW
                if is_rejected
                else replace(omissions, unanswered=_unanswered(header, cells)),
                version="" if is_rejected else form.version(cells),
                seconds_taken=form.seconds_taken(cells),
            )
        )
    return submissions


def _unanswered(header: Header, cells: Sequence[str]) -> list[str]:
    """Columns whose cells say "unknown" or the like. N/A for a size means that there is none."""
    return [
        name
        for name, cell in zip(header.names, cells, strict=False)
        if name and cell and not tidy(cell) and not is_blank(cell)
        if not length_unit_of(name) or cell.strip().lower() in NOT_KNOWN
    ]


def _add_to(
    report: ImportReport, rows: Sequence[AcceptedRow], stored: Stored, options: SheetOptions
) -> None:
    by_number = {row.number: row for row in rows}
    for number, error in stored.refusals:
        report.refused.append(RefusedRow.of(number, by_number[number].cells, error))
    for match, outcome, assessed, _ in stored.receipts:
        if match.row_number not in by_number:  # a survey that a submission has left
            continue
        content = match.content
        report.rows.append(
            Imported(
                match.row_number,
                by_number[match.row_number].record.building_id,
                content.school.name,
                _CHANGES.get(outcome, Change.UPDATED),
                tuple(content.warnings),
                assessed if len(report.rows) < SHOWN_ROWS else None,
                content if len(report.rows) < ROWS_SHOWN_IN_FULL else None,
                compressed(assessed) if options.reports_every_result else b"",
            )
        )
