"""A sheet of inspections, with a row for each. A bad row holds up no other building's tag."""

import json
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from uuid import UUID, uuid5

from fragility.assessment.tags import Tag
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.models import User
from screening.earthquakes.inspections import (
    INSPECTION_COLUMNS,
    NEEDED_COLUMNS,
    Report,
    find_subject,
    write_inspection,
)
from screening.earthquakes.models import Earthquake, Lift
from screening.earthquakes.tagging import pass_tags_on
from screening.register.write_lock import Turns
from screening.sheets.formats.grid import GridRow
from screening.sheets.headers.rules import HeaderRules
from screening.sheets.reader import RefusedRow
from screening.sheets.table import NO_OPTIONS, SheetOptions, Table
from screening.values.dates import day_comes_first, read_date
from screening.values.errors import RowRefused, Unreadable, UnusableSheet
from screening.values.text import LOST_LETTERS, has_lost_letters, tidy

MOST_INSPECTIONS = 5000
INSPECTION_HEADER = HeaderRules(
    INSPECTION_COLUMNS, [[name] for name in NEEDED_COLUMNS], forgiving=True
)


@dataclass
class Imported:
    tags: Counter[str] = field(default_factory=Counter)
    """Of the inspections that were new."""
    repeated: int = 0
    never_screened: list[str] = field(default_factory=list)
    """IDs that the register lacks. One that was mistyped leaves its own building untagged."""
    refused: list[RefusedRow] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def import_inspections(
    earthquake: Earthquake, content: bytes, options: SheetOptions = NO_OPTIONS, *, by: User
) -> Imported:
    """Safe to repeat, also with rows added or mended."""
    require(by.can_survey)
    table, done = Table(content, INSPECTION_HEADER, options), Imported()
    rows = list(islice(table, MOST_INSPECTIONS + 1))
    if len(rows) > MOST_INSPECTIONS:
        raise UnusableSheet(
            Message("The sheet has over %(most)s rows. Split it.", most=MOST_INSPECTIONS)
        )
    done.notices += table.header.notices
    named = [dict(zip(map(str, table.header.names), row.cells, strict=False)) for row in rows]
    _settle_dates(named)
    turns, remaining = Turns(), zip(rows, named, strict=True)
    while some := list(islice(remaining, turns.size)):
        with turns.lock() as now:
            tagged = set()
            for row, cells in some:
                try:
                    tagged.add(_store_row(earthquake, row, cells, now, done, by))
                except RowRefused as refusal:
                    done.refused.append(RefusedRow.of(row.number, row.cells, refusal))
            pass_tags_on(tagged, now)
    return done


def _settle_dates(rows: list[dict[str, str]]) -> None:
    """One date such as 25/03/2026 settles the order of day and month for the whole column."""
    day_first = day_comes_first(cells.get("inspected_on", "") for cells in rows)
    for cells in rows:
        with suppress(Unreadable):
            cells["inspected_on"] = str(read_date(tidy(cells.get("inspected_on", "")), day_first))


def _store_row(
    earthquake: Earthquake,
    row: GridRow,
    cells: dict[str, str],
    now: datetime,
    done: Imported,
    by: User,
) -> UUID:
    if row.fault:
        raise RowRefused.because("", row.fault)
    report = Report.read(cells)
    if has_lost_letters(report.building):
        raise RowRefused.because("building", LOST_LETTERS)
    subject = find_subject(report, by)
    if subject._state.adding and not subject.building_id:
        done.never_screened.append(subject.code)
    # A row has no ID of its own, so what it says is its ID.
    seen = report.seen
    beside = seen.inspected_on, seen.school_buildings, seen.pupils, seen.building_name
    said = json.dumps([subject.pk, *beside, report.answers], default=str)
    inspection, is_new = write_inspection(
        earthquake, uuid5(earthquake.pk, said), subject, report, now, by
    )
    if is_new:
        done.tags[inspection.tag] += 1
    else:
        done.repeated += 1
        if inspection.tag != Tag.INSPECTED and Lift.objects.filter(inspection=inspection):
            done.notices.append(
                Message(
                    "Row %(row)s repeats an inspection whose tag an engineer has lifted. "
                    "If it is a new one, give its date.",
                    row=row.number,
                )
            )
    return subject.listed_id
