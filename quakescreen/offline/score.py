"""`quakescreen score`: score a sheet with no database."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import orjson

from fragility.assessment.answers import NOTHING_FOUND, Action, Answer
from fragility.assessment.assessor import Assessed, Assessor
from fragility.assessment.chance import DEFAULT_CALCULATION_LIMIT_TENTHS, Limits, chance_as_percent
from fragility.messages import Message
from fragility.scoring.result import Result
from fragility.scoring.table import DEFAULT_CUT_OFF_TENTHS, format_tenths, to_tenths
from fragility.scoring.zones import SiteZone, Zone
from screening.countries.folder import home_country
from screening.questions.assessing import score_entry, subject_of
from screening.questions.columns import ACTION_OUTPUT_COLUMNS
from screening.questions.place import read_zone
from screening.questions.record import SurveyRecord
from screening.sheets import console
from screening.sheets.reader import RefusedRow, SurveySheet
from screening.sheets.table import open_file
from screening.sheets.writing import csv_lines
from screening.values.districts import known_districts
from screening.values.errors import Problem
from screening.values.text import id_key

T = TypeVar("T")

_CSV_COLUMNS = (
    "building_id",
    "typology",
    "zone",
    "zone_assumed",
    "irregularities",
    "basic_score",
    "score",
    "minimum_score",
    "verdict",
    "needs_detailed_evaluation",
    "zone_changes_verdict",
    "p154_score",
    "table_version",
    "warnings",
    # Last, because scripts may count the columns above.
    "assessment",
    "assessment_reasons",
    "next_step",
    "unchecked",
    "collapse_probability",
    "collapse_probability_from",
    "pga_g",
    "census_no",
    "calculation_provisional",
    *ACTION_OUTPUT_COLUMNS,
    "type_plan",
)
_REPEATED = Problem("building_id", Message("An earlier row has the same ID."))


class Scored(NamedTuple):
    building_id: str
    census_no: str
    type_plan: str
    assessed: Assessed
    warnings: tuple[Problem, ...]


class ReadRow(NamedTuple):
    record: SurveyRecord
    site: SiteZone
    warnings: tuple[Problem, ...]


def run(arguments: list[str]) -> int:
    parser = scoring_parser("score", "Assess each building in a survey sheet.")
    parser.add_argument("--format", choices=_FORMATS, default="table")
    parser.add_argument(
        "--calculate",
        action=BooleanOptionalAction,
        help="calculate every frame, or none (default: those that would otherwise be safe)",
    )
    options = parser.parse_args(arguments)
    sheet, assessor = open_sheet(options), assessor_for(options)
    assess = {True: assessor.calculate, None: assessor.settle, False: assessor.assess}[
        options.calculate
    ]
    refused: list[RefusedRow] = []
    scored = _scored(read_rows(sheet, options.zone, refused), assess)
    # Each format reads them all before it writes, since the sheet may yet prove unusable.
    sys.stdout.writelines(_FORMATS[options.format](scored, refused))
    sys.stdout.flush()
    return console.report_refused(sheet.header, refused, options.refused)


def _scored(rows: Iterable[ReadRow], assess: Callable[..., Assessed]) -> Iterator[Scored]:
    for record, site, warnings in rows:
        yield Scored(
            record.building_id,
            record.census_no,
            record.type_plan,
            assess(*subject_of(record, site)),
            warnings,
        )


def scoring_parser(command: str, description: str) -> ArgumentParser:
    parser = ArgumentParser(prog=f"quakescreen {command}", description=description)
    console.add_sheet_arguments(parser)
    parser.add_argument("--zone", type=_argument(read_zone), help="for rows that give none")
    parser.add_argument(
        "--cut-off",
        type=_argument(to_tenths),
        default=DEFAULT_CUT_OFF_TENTHS,
        help="a lower score needs an engineer (default 2.0)",
    )
    parser.add_argument(
        "--calculation-limit",
        type=_argument(to_tenths),
        default=DEFAULT_CALCULATION_LIMIT_TENTHS,
        help="a chance of collapse that scores this or less is not safe (default 1.4, or 4%%)",
    )
    return parser


def assessor_for(options: Namespace) -> Assessor:
    limits, country = Limits(options.cut_off, options.calculation_limit), home_country()
    return Assessor(limits, spectra=country.zones, calibration=country.calibration)


def open_sheet(options: Namespace) -> SurveySheet:
    with open_file(options.sheet) as file:
        sheet = SurveySheet(file, console.sheet_options(vars(options)))
    console.report_notices(sheet.header)
    return sheet


def _argument(read: Callable[[str], T]) -> Callable[[str], T]:
    def checked(text: str) -> T:
        try:
            return read(text)
        except ValueError as error:
            raise ArgumentTypeError(str(error)) from None

    return checked


def read_rows(
    sheet: SurveySheet, zone: Zone | None, refused: list[RefusedRow]
) -> Iterator[ReadRow]:
    """Rows that cannot be read are added to `refused`."""
    presumed = {code: district.presumed_zone for code, district in known_districts().items()}
    seen = set()
    for row in sheet:
        if isinstance(row, RefusedRow):
            refused.append(row)
            continue
        record, key = row.record, id_key(row.record.building_id)
        warnings = (*row.warnings, _REPEATED) if key in seen else row.warnings
        seen.add(key)
        if warnings:
            console.report_warnings(row.number, warnings)
        site = record.site_zone(default=zone, presumed=presumed.get(record.district))
        yield ReadRow(record, site, warnings)


def json_lines(entries: Iterable[dict[str, Any]], refused: list[RefusedRow]) -> Iterator[str]:
    return _document(entries, refused)


def _document(entries: Iterable[object], refused: list[RefusedRow]) -> Iterator[str]:
    """`refused` is whole only once the entries have been read."""
    document = {"buildings": list(entries), "rejected": [row.as_dict() for row in refused]}
    yield orjson.dumps(document, default=str, option=orjson.OPT_NON_STR_KEYS).decode() + "\n"


def _as_json(scored: Iterable[Scored], refused: list[RefusedRow]) -> Iterator[str]:
    return _document((score_entry(*building) for building in scored), refused)


def _as_csv(scored: Iterable[Scored], _: list[RefusedRow]) -> Iterator[str]:
    entries = (score_entry(*building) for building in list(scored))
    yield from csv_lines([_CSV_COLUMNS], for_excel=False)
    entries = (
        entry
        | {
            "p154_score": entry["p154"]["score"],
            "assessment_reasons": [reason["text"] for reason in entry["assessment_reasons"]],
            "repairs": [repair["text"] for repair in entry["repairs"]],
        }
        for entry in entries
    )
    cells = ([entry[name] for name in _CSV_COLUMNS] for entry in entries)
    rows = ([" ".join(cell) if isinstance(cell, list) else cell for cell in row] for row in cells)
    yield from csv_lines(rows, for_excel=False)


def _as_table(rows: Iterable[Scored], refused: list[RefusedRow]) -> Iterator[str]:
    scored = list(rows)
    width = max([len("Building"), *(len(building.building_id) for building in scored)])
    layout = f"{{:<{width}}}  {{:<20}}  {{:>8}}  {{:<4}}  {{:<14}}  {{}}\n"
    yield layout.format("Building", "Assessment", "Collapse", "Zone", "Table score", "Why")
    for building in scored:
        yield layout.format(building.building_id, *_table_cells(building.assessed))
    counts = Counter(building.assessed.assessment.action for building in scored)
    yield "\n"
    for action in Action:
        if counts[action] or action is not Action.AWAIT_CALCULATION:
            yield f"{action.label}: {counts[action]}. {action.next_step}\n"
    yield f"Refused: {len(refused)}.\n\n"
    yield "Collapse: its chance in a strong, rare earthquake (475-year; provisional shaking).\n"
    yield "* Assumed zone.  ! Another zone would change the table's verdict.\n"
    if scored:
        yield f"Table {scored[0].assessed.table.table_version}: a higher score is better. "
    yield "A screening result sets priorities. It is no certificate.\n"


def _table_cells(assessed: Assessed) -> tuple[str, ...]:
    assessment, result = assessed.assessment, assessed.table
    mark = ("!" if result.zone_changes_verdict else "*") if result.zone_source.is_assumed else ""
    why = " ".join(assessment.reasons) or NOTHING_FOUND
    if assessment.answer is Answer.SAFE and assessed.walls.masonry:
        why += " The calculation is provisional."
    if assessment.answer is Answer.SAFE and assessment.unchecked:
        why += f" Not checked: {', '.join(each.label for each in assessment.unchecked)}."
    return (
        assessment.action.label,
        chance_as_percent(assessed.chance.probability) if assessed.chance else "-",
        f"{result.zone}{mark}" if result.zone else "-",
        _score_in_words(result),
        why,
    )


def _score_in_words(result: Result) -> str:
    if score := result.score:
        return f"{format_tenths(score.tenths)} (min {format_tenths(score.minimum_tenths)})"
    tenths = result.p154.tenths if result.p154 else None
    return "-" if tenths is None else f"{format_tenths(tenths)} (P-154)"


_FORMATS = {"table": _as_table, "csv": _as_csv, "json": _as_json}
