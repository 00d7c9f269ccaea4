"""Lists as CSV, XLSX and GeoJSON, a chunk at a time. An export imports again unchanged."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from typing import IO, Any
from uuid import UUID

import orjson
from django.db.models import Avg, QuerySet, TextField
from django.db.models.functions import Cast
from django.http import FileResponse, StreamingHttpResponse
from django.utils import timezone

from screening.accounts.models import User
from screening.batches import batched
from screening.bulk.reading import raw_rows_in_turn
from screening.jobs.kinds import Progress
from screening.kit.downloads import attachment
from screening.language import say
from screening.paging import ordered
from screening.questions.columns import COLUMNS, PLACE_OUTPUT_COLUMNS, STATE_OUTPUT_COLUMNS
from screening.register.models import Building, School, district_and_province
from screening.register.standing import Status
from screening.reports.filters import (
    BuildingFilter,
    ListFilter,
    SchoolFilter,
    SurveyFilter,
    visible_buildings,
    visible_schools,
)
from screening.sheets.schools import SCHOOL_COLUMNS
from screening.sheets.writing import CSV_TYPE, XLSX_TYPE, Rows, csv_lines, write_xlsx
from screening.surveys.backlog import BEHIND, behind_among
from screening.surveys.sheet_columns import sheet_columns, stored_at

CONTENT_TYPES = {"csv": CSV_TYPE, "xlsx": XLSX_TYPE, "geojson": "application/geo+json"}
CHUNK = 1000
_ID_AS_TEXT = Cast("pk", TextField())
_MOST_RESULTS = 2048
Columns = Mapping[str, Sequence[Any]]
"""Some rows of a list, with at least its columns."""


def _building_columns(chunks: Iterable[list[str]], given: Mapping[str, Any]) -> Iterator[Columns]:
    official = bool(given.get("official"))
    held = "survey__approved_score" if official else "survey__score"
    places = (f"{held}__revision__{name}" for name in _OF_THE_SCHOOL)
    fields: dict[str, Any] = {
        "pk": _ID_AS_TEXT,
        "result": f"{held}__result",
        **{name: name for name in _STANDING},
        **dict(zip(PLACE_OUTPUT_COLUMNS, places, strict=True)),
        **stored_at(f"{held}__revision"),
    }
    standing = Building.objects.filter(**{f"{held}__isnull": False}).values_list(*fields.values())
    cells_of = lru_cache(_MOST_RESULTS)(_result_cells)
    queries = (((ids, behind_among(ids)), standing.filter(pk__among=ids)) for ids in chunks)
    for (ids, behind), fetched in raw_rows_in_turn(queries):
        found = {row[0]: row for row in fetched}
        if not (ids := [pk for pk in ids if pk in found]):  # withdrawn meanwhile
            continue
        rows = (found[pk] for pk in ids)
        stored = dict(zip(fields, zip(*rows, strict=True), strict=True))
        results = map(list, zip(*map(cells_of, stored["result"]), strict=True))
        columns = stored | sheet_columns(stored) | dict(zip(_OF_THE_RESULT, results, strict=True))
        columns[_POSITION] = list(zip(columns["longitude"], columns["latitude"], strict=True))
        if official:
            columns["status"] = [Status.APPROVED.value] * len(ids)
        if behind:
            columns["assessment_reasons"] = [
                f"{say(BEHIND)} {reasons}".strip() if UUID(pk) in behind else reasons
                for pk, reasons in zip(ids, columns["assessment_reasons"], strict=True)
            ]
        yield columns


def _result_cells(stored: str) -> tuple[Any, ...]:
    result = orjson.loads(stored)
    result.update(
        assessment_reasons=" ".join(say(each["text"]) for each in result["assessment_reasons"]),
        next_step=say(result["next_step"]),
        unchecked=" ".join(result["unchecked"]),
        irregularities=" ".join(result["irregularities"]),
        p154_score=result["p154"]["score"],
        scored_zone=result["zone"],
    )
    return tuple(map(result.__getitem__, _OF_THE_RESULT))


def _school_columns(chunks: Iterable[list[str]], _given: Mapping[str, Any]) -> Iterator[Columns]:
    for ids in chunks:
        chosen = School.objects.filter(pk__among=ids)
        placed = chosen.values_list("pk", Avg("buildings__longitude"), Avg("buildings__latitude"))
        positions = {pk: position for pk, *position in placed}
        by_id = chosen.select_related("district__province").in_bulk()
        schools = [by_id[UUID(pk)] for pk in ids]
        yield {
            **{name: [getattr(each, name, None) for each in schools] for name in _SCHOOL_COLUMNS},
            "school_buildings": [each.buildings_expected for each in schools],
            "due_on": [each.due_on and str(each.due_on) for each in schools],
            "school_name": [each.name for each in schools],
            "district": [each.district.name for each in schools],
            "province": [each.district.province.name for each in schools],
            _POSITION: [positions[each.pk] for each in schools],
        }


_POSITION = "position"
_STANDING = ("status", *STATE_OUTPUT_COLUMNS)
_OF_THE_SCHOOL = (
    "school__district__province__name",
    "school__education_zone",
    "school__education_division",
)
# Later columns go last, because scripts may count them.
_SCHOOL_COLUMNS = (
    *list(SCHOOL_COLUMNS)[:9],
    "screened",
    *list(SCHOOL_COLUMNS)[9:],
    *("roster", "closed", "due_on"),
    *("assessment", "building_count", "not_safe_count", "needs_engineer_count"),
    *("pupils_at_risk", "at_risk_uncounted"),
)
_OF_THE_RESULT = (
    *("assessment", "assessment_reasons", "next_step", "unchecked"),
    *("collapse_probability", "collapse_probability_from", "pga_g"),
    *("verdict", "needs_detailed_evaluation", "score", "minimum_score"),
    *("irregularities", "p154_score", "scored_zone", "zone_assumed"),
    *("table_version", "calculation_provisional"),
)
_FIRST = ("building_id", "school", "census_no", "district", *_OF_THE_RESULT[:-2], "status")
_LAST = (*_OF_THE_RESULT[-2:], *PLACE_OUTPUT_COLUMNS, *STATE_OUTPUT_COLUMNS)


@dataclass(frozen=True)
class Listing:
    filter: type[ListFilter]
    visible: Callable[[User, Mapping[str, Any]], QuerySet[Any]]
    columns: tuple[str, ...]
    read: Callable[[Iterable[list[str]], Mapping[str, Any]], Iterator[Columns]]

    def filtered(self, user: User, query: Mapping[str, Any]) -> ListFilter:
        return self.filter(query, self.visible(user, query))


LISTINGS = {
    "buildings": Listing(
        BuildingFilter,
        visible_buildings,
        tuple(dict.fromkeys((*_FIRST, *COLUMNS, *_LAST))),
        _building_columns,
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


def _chunks_of_ids(chosen: ListFilter, progress: Progress | None) -> Iterator[list[str]]:
    """The list is fixed first, in a file: a row edited meanwhile must not move and be missed."""
    with tempfile.TemporaryFile("w+") as file:
        listed = ordered(chosen.qs, chosen.order).values_list(_ID_AS_TEXT, flat=True)
        total = done = 0
        for ids in batched(listed.iterator(CHUNK), CHUNK):
            file.write(" ".join(ids) + "\n")
            total += len(ids)
        file.seek(0)
        for ids in map(str.split, file):
            yield ids
            done += len(ids)
            if progress:
                progress(done, total)


def rows_of(
    listing: Listing, chosen: ListFilter, names: Sequence[str], progress: Progress | None = None
) -> Iterator[tuple[Any, ...]]:
    for columns in listing.read(_chunks_of_ids(chosen, progress), chosen.given):
        yield from zip(*(columns[name] for name in names), strict=True)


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
    progress: Progress | None = None,
) -> None:
    if kind == "xlsx":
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


def export_download(name: str, kind: str, chosen: ListFilter) -> StreamingHttpResponse:
    listing = LISTINGS[name]
    response: StreamingHttpResponse
    if kind == "xlsx":
        file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
        write_export(file, kind, listing, chosen)
        file.seek(0)
        response = FileResponse(file, content_type=CONTENT_TYPES[kind])
    else:
        response = StreamingHttpResponse(
            _text_chunks(kind, listing, chosen), content_type=CONTENT_TYPES[kind]
        )
    response["Content-Disposition"] = attachment(f"{name}-{timezone.localdate()}", kind)[
        "Content-Disposition"
    ]
    return response
