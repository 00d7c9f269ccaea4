"""Choosing among the board's schools, and the board as a file. Pages and the API share both."""

from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django import forms
from django.db.models import Q
from django.http import Http404, HttpResponse

from screening.accounts.models import User
from screening.core.translation import choices
from screening.desk.filters import district_filter
from screening.earthquakes.board import COUNTS, BoardSchool, Opening, Use, board_of
from screening.earthquakes.models import Earthquake
from screening.kit.downloads import sheet_download
from screening.register.models import School
from screening.values.text import match_key


class BoardFilter(forms.Form):
    """A filter that cannot be read shows nothing: it is never quietly dropped."""

    district = district_filter().field
    opening = forms.ChoiceField(choices=choices(Opening), required=False)
    use = forms.ChoiceField(
        choices=choices(Use), required=False, help_text="It has a building of this use"
    )
    q = forms.CharField(
        max_length=200, required=False, help_text="Part of its name, or its census number"
    )

    def area_of(self, earthquake: Earthquake, user: User) -> list[BoardSchool]:
        if not self.is_valid():
            return []
        district = self.cleaned_data["district"]
        return board_of(earthquake, user, Q(district=district) if district else None)

    def among(self, area: Sequence[BoardSchool]) -> list[BoardSchool]:
        opening, use, words = (self.cleaned_data.get(name, "") for name in ("opening", "use", "q"))
        return [
            row
            for row in area
            if opening in ("", row.opening)
            and (not use or any(each.use == use for each in row.buildings))
            and (match_key(words) in row.school.name_key or words.zfill(5) == row.school.census_no)
        ]


def school_or_404(earthquake: Earthquake, user: User, pk: UUID) -> BoardSchool:
    for row in board_of(earthquake, user, Q(pk=pk)):
        return row
    raise Http404


def board_download(earthquake: Earthquake, rows: Sequence[BoardSchool], kind: str) -> HttpResponse:
    return sheet_download(earthquake.name, kind, _sheets(rows))


def _sheets(rows: Sequence[BoardSchool]) -> dict[str, Iterator[list[Any]]]:
    """The schools, and then their buildings. An unknown is an empty cell."""
    counted, place = COUNTS[COUNTS.index("buildings") :], ["school", "census_no", "district"]

    def named(school: School) -> list[str]:
        return [school.name, school.census_no, school.district.name]

    def schools() -> Iterator[list[Any]]:
        yield [*place, "opening", "pga_g", "buildings_counted", *counted, "longitude", "latitude"]
        for row in rows:
            counts, is_counted = row.counts, row.school.buildings_expected is not None
            yield [
                *named(row.school),
                row.opening.value,
                row.pga_g,
                is_counted,
                *(counts[name] for name in counted),
                *(row.position or (None, None)),
            ]

    def buildings() -> Iterator[list[Any]]:
        yield [
            "building_id",
            "building_name",
            *place,
            "use",
            "tag",
            "to_inspect",
            "pupils",
            "action",
        ]
        for row in rows:
            for each in row.buildings:
                yield [
                    each.code,
                    each.name,
                    *named(row.school),
                    each.use.value,
                    each.tag,
                    each.is_due,
                    each.pupils,
                    each.action,
                ]

    return {"Schools": schools(), "Buildings": buildings()}
