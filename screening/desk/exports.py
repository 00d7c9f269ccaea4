"""Lists as CSV, XLSX and GeoJSON, a chunk at a time. An export imports again unchanged."""

import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from typing import IO, Any
from uuid import UUID

import orjson
from django.db.models import Avg, QuerySet, TextField
from django.db.models.functions import Cast
from django.http import FileResponse, StreamingHttpResponse
from django.utils import timezone

from fragility.assessment.serialise import action_of
from screening.accounts.models import User
from screening.core.batches import batched
from screening.core.translation import say
from screening.database.paging import ordered
from screening.desk.documents.wording import heading_of
from screening.desk.documents.workbook import WORKBOOK, write_workbook
from screening.desk.filters import (
    BuildingFilter,
    ListFilter,
    SchoolFilter,
    SurveyFilter,
    visible_buildings,
    visible_schools,
)
from screening.jobs.kinds import Progress
from screening.kit.downloads import attachment
from screening.questions.columns import (
    ACTION_OUTPUT_COLUMNS,
    COLUMNS,
    PLACE_OUTPUT_COLUMNS,
    STATE_OUTPUT_COLUMNS,
)
from screening.register.models import Building, OfficialBuilding, School, district_and_province
from screening.sheets.schools import SCHOOL_COLUMNS
from screening.sheets.writing import CSV_TYPE, XLSX_TYPE, Rows, csv_lines, write_xlsx
from screening.surveys.backlog import BEHIND, behind_among
from screening.surveys.sheet_columns import sheet_columns, stored_at

CONTENT_TYPES = {"csv": CSV_TYPE, "xlsx": XLSX_TYPE, "geojson": "application/geo+json"}
EXTENSIONS = {WORKBOOK: "xlsx"}
"""Of the kinds of file that are not named after theirs."""
CHUNK = 1000
Columns = Mapping[str, Sequence[Any]]
"""Some rows of a list, by column."""


def _building_columns(ids: list[UUID], given: Mapping[str, Any]) -> Columns:
    official = bool(given.get("official"))
    answered = "survey__approved_score" if official else "survey__score"
    judged = answered if official else "survey__shown_score"
    places = (f"{answered}__revision__school__{name}" for name in _OF_THE_SCHOOL)
    fields = {
        **{name: name for name in ("pk", *_OF_THE_ROW)},
        "result": Cast(f"{judged}__result", TextField()),
        **dict(zip(PLACE_OUTPUT_COLUMNS, places, strict=True)),
        **stored_at(f"{answered}__revision"),
    }
    chosen = Building.objects.filter(pk__in=ids, **{f"{answered}__isnull": False})
    found = {row[0]: row for row in chosen.values_list(*fields.values())}
    if not (rows := [found[pk] for pk in ids if pk in found]):  # withdrawn meanwhile
        return defaultdict(list)
    stored = dict(zip(fields, zip(*rows, strict=True), strict=True))
    results = zip(*map(cache(_result_cells), stored["result"]), strict=True)
    columns = stored | sheet_columns(stored) | dict(zip(_OF_THE_RESULT, results, strict=True))
    columns[_POSITION] = list(zip(columns["longitude"], columns["latitude"], strict=True))
    if official:
        listed = OfficialBuilding.objects.only(*_OF_THE_ROW).in_bulk(stored["pk"])
        columns |= {
            name: [getattr(listed[pk], name) for pk in stored["pk"]] for name in _OF_THE_ROW
        }
    if behind := behind_among(ids):
        columns["assessment_reasons"] = [
            f"{say(BEHIND)} {reasons}".strip() if pk in behind else reasons
            for pk, reasons in zip(stored["pk"], columns["assessment_reasons"], strict=True)
        ]
    return columns


def _result_cells(stored: str) -> tuple[Any, ...]:
    result = orjson.loads(stored)
    result |= {
        "assessment_reasons": " ".join(say(each["text"]) for each in result["assessment_reasons"]),
        "next_step": say(result["next_step"]),
        "unchecked": " ".join(result["unchecked"]),
        "irregularities": " ".join(result["irregularities"]),
        "p154_score": result["p154"]["score"],
        "scored_zone": result["zone"],
        "action": action_of(result).value,
        "repairs": " ".join(say(each["text"]) for each in result.get("repairs", ())),
    }
    # A building that an upgrade has yet to assess again has no curve.
    return tuple(map(result.get, _OF_THE_RESULT))


def _school_columns(ids: list[UUID], _given: Mapping[str, Any]) -> Columns:
    chosen = School.objects.filter(pk__in=ids)
    placed = chosen.values_list("pk", Avg("buildings__longitude"), Avg("buildings__latitude"))
    positions = {pk: position for pk, *position in placed}
    by_id = chosen.select_related("district__province").in_bulk()
    schools = [by_id[pk] for pk in ids]
    return {
        **{name: [getattr(each, name, None) for each in schools] for name in _SCHOOL_COLUMNS},
        "school_buildings": [each.buildings_expected for each in schools],
        "due_on": [each.due_on and str(each.due_on) for each in schools],
        "school_name": [each.name for each in schools],
        "district": [each.district.name for each in schools],
        "province": [each.district.province.name for each in schools],
        _POSITION: [positions[each.pk] for each in schools],
    }


_OF_THE_ROW = ("status", *STATE_OUTPUT_COLUMNS, "awaited")
_OF_THE_SCHOOL = ("district__province__name", "education_zone", "education_division")
_POSITION = "position"
# Later columns go last, because scripts may count them.
_SCHOOL_COLUMNS = (
    *list(SCHOOL_COLUMNS)[:9],
    "screened",
    *list(SCHOOL_COLUMNS)[9:],
    *("roster", "closed", "due_on"),
    *("assessment", "building_count", "not_safe_count", "needs_engineer_count"),
    *("pupils_at_risk", "at_risk_uncounted"),
    *("action", "evaluate_count", "repair_count"),
)
_LEADING = (
    *("assessment", "assessment_reasons", "next_step", "unchecked"),
    *("collapse_probability", "collapse_probability_from", "pga_g"),
    *("verdict", "needs_detailed_evaluation", "score", "minimum_score"),
    *("irregularities", "p154_score", "scored_zone", "zone_assumed"),
)
_OF_THE_METHOD = ("table_version", "calculation_provisional")
_OF_THE_RESULT = (*_LEADING, *_OF_THE_METHOD, *ACTION_OUTPUT_COLUMNS, "tag")
_FIRST = ("building_id", "school", "census_no", "district", *_LEADING, "status")
_LAST = (
    *_OF_THE_METHOD,
    *PLACE_OUTPUT_COLUMNS,
    *STATE_OUTPUT_COLUMNS,
    *ACTION_OUTPUT_COLUMNS,
    "awaited",
    "type_plan",
    "tag",
)


@dataclass(frozen=True)
class Listing:
    filter: type[ListFilter]
    visible: Callable[[User, Mapping[str, Any]], QuerySet[Any]]
    columns: tuple[str, ...]
    read: Callable[[list[UUID], Mapping[str, Any]], Columns]
    kinds: tuple[str, ...] = tuple(CONTENT_TYPES)

    def filtered(self, user: User, query: Mapping[str, Any]) -> ListFilter:
        return self.filter(query, self.visible(user, query))


LISTINGS = {
    "buildings": Listing(
        BuildingFilter,
        visible_buildings,
        tuple(dict.fromkeys((*_FIRST, *(name for name in COLUMNS if name not in _LAST), *_LAST))),
        _building_columns,
        (WORKBOOK, *CONTENT_TYPES),
    ),
    "schools": Listing(
        SchoolFilter,
        lambda user, query: visible_schools(user, query).prefetch_related(district_and_province()),
        _SCHOOL_COLUMNS,
        _school_columns,
    ),
}
LISTINGS["surveys"] = replace(
    LISTINGS["buildings"],
    filter=SurveyFilter,
    visible=lambda user, _: Building.objects.visible_to(user),
)


def rows_of(
    listing: Listing, chosen: ListFilter, names: Sequence[str], progress: Progress | None = None
) -> Iterator[tuple[Any, ...]]:
    """The list is fixed first: a row that is edited meanwhile must not move and be missed."""
    ids = list(ordered(chosen.qs, chosen.order).values_list("pk", flat=True))
    for start in range(0, len(ids), CHUNK):
        columns = listing.read(ids[start : start + CHUNK], chosen.given)
        yield from zip(*(columns[name] for name in names), strict=True)
        if progress:
            progress(min(start + CHUNK, len(ids)), len(ids))


def _table(listing: Listing, chosen: ListFilter, progress: Progress | None) -> Rows:
    return chain([listing.columns], rows_of(listing, chosen, listing.columns, progress))


def _text_chunks(
    kind: str, listing: Listing, chosen: ListFilter, progress: Progress | None = None
) -> Iterator[bytes]:
    if kind == "csv":
        lines = csv_lines(_table(listing, chosen, progress))
    else:
        lines = _geojson(listing, rows_of(listing, chosen, (*listing.columns, _POSITION), progress))
    return ("".join(some).encode() for some in batched(lines, 200))


def write_export(
    file: IO[bytes],
    kind: str,
    listing: Listing,
    chosen: ListFilter,
    user: User,
    progress: Progress | None = None,
) -> None:
    if kind == WORKBOOK:
        listed = ordered(chosen.qs, chosen.order)
        write_workbook(file, heading_of(chosen.given, user), listed, progress)
    elif kind == "xlsx":
        write_xlsx(file, {"QuakeScreen": _table(listing, chosen, progress)})
    else:
        file.writelines(_text_chunks(kind, listing, chosen, progress))


def _geojson(listing: Listing, rows: Iterable[Sequence[Any]]) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for place, (*cells, position) in enumerate(rows):
        is_placed = all(isinstance(each, int | float) for each in position)
        feature = {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": position} if is_placed else None,
            "properties": dict(zip(listing.columns, cells, strict=True)),
        }
        yield ("," if place else "") + "\n" + orjson.dumps(feature).decode()
    yield "\n]}\n"


def export_download(name: str, kind: str, chosen: ListFilter, user: User) -> StreamingHttpResponse:
    listing, extension = LISTINGS[name], EXTENSIONS.get(kind, kind)
    response: StreamingHttpResponse
    if extension == "xlsx":
        file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
        write_export(file, kind, listing, chosen, user)
        file.seek(0)
        response = FileResponse(file, content_type=XLSX_TYPE)
    else:
        response = StreamingHttpResponse(
            _text_chunks(kind, listing, chosen), content_type=CONTENT_TYPES[kind]
        )
    response["Content-Disposition"] = attachment(f"{name}-{timezone.localdate()}", extension)[
        "Content-Disposition"
    ]
    return response
