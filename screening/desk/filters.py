"""The filters and orders of the lists, shared by pages, exports, the map and the API."""

import json
from collections.abc import Callable, Mapping
from functools import partial, reduce
from operator import or_
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Exists, F, OuterRef, Q, QuerySet, TextField, Value
from django.db.models.functions import Cast, Replace
from django.db.models.lookups import Contains, IContains
from django.utils import timezone
from django.utils.translation import gettext as _

from fragility.assessment.answers import ASSUMED_PUPILS, Action, Answer, Reason
from fragility.assessment.tags import Tag
from fragility.messages import Message
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.result import Verdict
from screening.accounts.models import LogEntry, User
from screening.core.translation import choices, say
from screening.database import codes
from screening.kit.either import Either, EitherFilterSet, query_of
from screening.kit.tags import label, table_verdict
from screening.questions.place import read_census_no
from screening.register.lookup import district_named, education_area_named, province_named
from screening.register.models import (
    NAMING_A_PLAN,
    NOT_IN_USE,
    WITH_WORKS,
    Building,
    OfficialBuilding,
    School,
)
from screening.register.name_search import schools_named
from screening.register.standing import OCCUPANCIES, WORKS, Roster, State, Status
from screening.surveys.models import Cause
from screening.values.errors import Unreadable
from screening.values.text import id_key, tidy

BUILDING_ORDERS = {
    "urgency": "priority",
    "building": "code",
    "school": "school_name",
    "changed": "changed_at",
}
SCHOOL_ORDERS = {
    "school": "name",
    "census": "census_no",
    "changed": "changed_at",
    "urgency": "priority",
    "buildings": "building_count",
    "pupils_at_risk": "pupils_at_risk",
}
_YES_OR_NO = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class _Text(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=200, **options)


class _Flag(_Text):
    """Unlike Django's, it refuses a value it does not know instead of dropping the filter."""

    def clean(self, value: Any) -> bool | None:
        text = super().clean(value).lower()
        if text and text not in _YES_OR_NO:
            raise forms.ValidationError("Write true or false.")
        return _YES_OR_NO.get(text)


class _Found(_Text):
    find: Callable[[str], object]

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.find(text) if text else None
        except Unreadable as fault:
            raise forms.ValidationError(say(fault.message).replace("%", "%%")) from None


class _District(_Found):
    find = staticmethod(district_named)


class _Province(_Found):
    find = staticmethod(province_named)


class _EducationZone(_Found):
    find = staticmethod(partial(education_area_named, "education_zone"))


class _EducationDivision(_Found):
    find = staticmethod(partial(education_area_named, "education_division"))


class _CensusNumber(_Found):
    find = staticmethod(read_census_no)


class _Moment(forms.DateTimeField):
    def to_python(self, value: Any) -> Any:
        # A '+' in a URL that nobody escaped arrives as a space.
        if isinstance(value, str) and "T" in value:
            value = value.strip().replace(" ", "+")
        moment = super().to_python(value)
        if moment and not 1900 < moment.year < 9000:
            raise forms.ValidationError(self.error_messages["invalid"])
        return moment


def _filter(kind: Any, field: type[forms.Field], **options: Any) -> Any:
    made = kind(**options)
    made.field_class = field
    return made


def _flag(**options: Any) -> Any:
    return _filter(filters.BooleanFilter, _Flag, widget=forms.TextInput, **options)


def district_filter() -> Any:
    return _filter(filters.CharFilter, _District, help_text="Name or code")


def province_filter() -> Any:
    return _filter(filters.CharFilter, _Province, field_name="district__province")


def _sort(orders: dict[str, str]) -> Any:
    names = [sign + name for name in orders for sign in ("", "-")]
    return filters.ChoiceFilter(choices=[(name, name) for name in names], method="_unfiltered")


def _holds(lookup: type[Contains], field: str, word: str) -> Q:
    """Keyboards differ in whether they put Sinhala's invisible joiners into a word."""
    text: F | Replace = F(field)
    for joiner in "" if word.isascii() else "\u200c\u200d":
        text, word = (
            Replace(text, Value(joiner), output_field=TextField()),
            word.replace(joiner, ""),
        )
    return Q(lookup(text, word))


class ListFilter(EitherFilterSet):
    single = ("sort", "official", "mine")
    model: type[Building | School]
    orders: dict[str, str]

    q = _filter(filters.CharFilter, _Text, method="search", help_text="Words to look for")
    district = district_filter()
    province = province_filter()
    census_no = _filter(filters.CharFilter, _CensusNumber)
    changed_since = _filter(
        filters.IsoDateTimeFilter,
        _Moment,
        field_name="changed_at",
        lookup_expr="gt",
        help_text="Give the `as_of` of your last pull's first page",
    )

    @property
    def given(self) -> dict[str, Any]:
        """The filters in use. Call `is_valid` first."""
        cleaned = self.form.cleaned_data.items()
        return {
            name: value for name, value in cleaned if value not in (None, "") and name != "sort"
        }

    @property
    def order(self) -> str:
        default = "changed" if "changed_since" in self.given else next(iter(self.orders))
        sort = self.form.cleaned_data.get("sort") or default
        return "-" * sort.startswith("-") + self.orders[sort.removeprefix("-")]

    def _unfiltered(self, rows: QuerySet[Any], *_: Any) -> QuerySet[Any]:
        return rows


class SurveyFilter(ListFilter):
    """Buildings as their latest surveys have them."""

    model = Building
    orders = BUILDING_ORDERS

    assessment = filters.ChoiceFilter(choices=choices(Answer))
    action = filters.ChoiceFilter(choices=choices(Action))
    has_repairs = _flag(help_text="A builder has something to mend, whatever its answer")
    methods_disagree = _flag(help_text="The table and the calculation fall either side of a limit")
    education_zone = _filter(
        filters.CharFilter, _EducationZone, field_name="school__education_zone"
    )
    education_division = _filter(
        filters.CharFilter, _EducationDivision, field_name="school__education_division"
    )
    state = filters.ChoiceFilter(choices=choices((*OCCUPANCIES, *WORKS)), method="in_state")
    signed = _flag(help_text="An engineer's finding gives the assessment")
    tag = filters.ChoiceFilter(
        choices=choices(Tag), help_text="From inspections after an earthquake"
    )
    verdict = filters.ChoiceFilter(choices=choices(Verdict), help_text="By the school table alone")
    status = filters.ChoiceFilter(choices=choices(Status))
    needs_detailed_evaluation = _flag(method="with_need")
    zone_assumed = _flag()
    irregularity = filters.ChoiceFilter(
        choices=choices(Irregularity), field_name="irregularities", lookup_expr="contains"
    )
    type_plan = _filter(filters.CharFilter, _Text, method="with_plan", help_text="Its code")
    school = filters.UUIDFilter()
    building_id = _filter(filters.CharFilter, _Text, method="with_id")
    sort = _sort(BUILDING_ORDERS)

    def filter_queryset(self, queryset: QuerySet[Building]) -> Any:
        # A client that follows changes has to learn of a withdrawal too.
        if not {"status", "changed_since"} & set(self.given):
            queryset = queryset.exclude(status=Status.WITHDRAWN)
        if not {"state", "changed_since"} & set(self.given):
            queryset = queryset.exclude(occupancy=State.DEMOLISHED)
        return super().filter_queryset(queryset)

    def search(self, rows: QuerySet[Building], _: str, words: str) -> QuerySet[Building]:
        typed = tidy(words).casefold().split()[:8]
        as_typed = rows.filter(*(_holds(Contains, "search_text", word) for word in typed))
        if as_typed.exists():
            return as_typed
        schools = School.objects.filter(pk__in=rows.values("school"))
        return rows.filter(school__in=schools_named(words, schools))

    def in_state(self, rows: QuerySet[Building], _: str, state: str) -> QuerySet[Building]:
        if state in OCCUPANCIES:
            return rows.filter(Q() if state == State.IN_USE else NOT_IN_USE, occupancy=state)
        return rows.filter(WITH_WORKS, works=state).exclude(occupancy=State.DEMOLISHED)

    def with_id(self, rows: QuerySet[Building], _: str, code: str) -> QuerySet[Building]:
        """The ID of a record that was merged leads to the one that was kept."""
        named = Building.objects.filter(code_key=id_key(code))
        return rows.filter(
            Q(code_key=id_key(code)) | Q(pk__in=list(named.values_list("merged_into", flat=True)))
        )

    def with_plan(self, rows: QuerySet[Building], _: str, code: str) -> QuerySet[Building]:
        return rows.filter(NAMING_A_PLAN, type_plan=tidy(code).upper())

    def with_need(self, rows: QuerySet[Building], _: str, needed: bool) -> QuerySet[Building]:
        safe = Q(assessment=Answer.SAFE)
        return rows.filter(~safe if needed else safe)


class BuildingFilter(SurveyFilter):
    # `visible_buildings` reads this one, since it chooses the table.
    official = _flag(method="_unfiltered", help_text="Each building as it was last approved")


def _flag_in(query: Mapping[str, Any], name: str) -> bool | None:
    return _YES_OR_NO.get(str(query_of(query, [name]).get(name)).strip().lower())


def visible_buildings(user: User, query: Mapping[str, Any]) -> QuerySet[Any]:
    return (OfficialBuilding if _flag_in(query, "official") else Building).objects.visible_to(user)


class MoveFilter(EitherFilterSet):
    cause = filters.ChoiceFilter(choices=choices(Cause))
    before = filters.ChoiceFilter(choices=choices(Answer))
    after = filters.ChoiceFilter(choices=choices(Answer))
    reason = filters.ChoiceFilter(choices=codes(Reason))
    building = filters.UUIDFilter()


class SchoolFilter(ListFilter):
    model = School
    orders = SCHOOL_ORDERS

    education_zone = _filter(filters.CharFilter, _EducationZone)
    education_division = _filter(filters.CharFilter, _EducationDivision)
    assessment = filters.ChoiceFilter(choices=choices(Answer), help_text="Its worst building's")
    action = filters.ChoiceFilter(choices=choices(Action), help_text="Its worst building's")
    screened = _flag(help_text="It has surveys, and no building is known to be missing")
    roster = filters.ChoiceFilter(choices=choices(Roster))
    provisional = _flag()
    overdue = _flag(method="past_deadline")
    assigned = _flag(method="with_screener", help_text="Assigned to a screener")
    mine = _flag(method="_unfiltered", help_text="Assigned to you")
    sort = _sort(SCHOOL_ORDERS)

    def filter_queryset(self, queryset: QuerySet[School]) -> Any:
        if "changed_since" not in self.given:
            queryset = queryset.filter(merged_into=None)
        if not {"roster", "census_no", "changed_since"} & set(self.given):
            queryset = queryset.filter(closed=False)
        return super().filter_queryset(queryset)

    def search(self, rows: QuerySet[School], _: str, words: str) -> QuerySet[School]:
        as_typed = rows
        for word in tidy(words).split()[:8]:
            as_typed = as_typed.filter(
                _holds(IContains, "name", word)
                | Q(census_no=word.zfill(5))
                | _holds(IContains, "address", word)
            )
        return as_typed if as_typed.exists() else rows.filter(pk__in=schools_named(words, rows))

    def with_screener(self, rows: QuerySet[School], _: str, wanted: bool) -> QuerySet[School]:
        assigned = Exists(School.screeners.through.objects.filter(school=OuterRef("pk")))
        return rows.filter(assigned if wanted else ~assigned)

    def past_deadline(self, rows: QuerySet[School], _: str, wanted: bool) -> QuerySet[School]:
        late = Q(screened=False, due_on__lt=timezone.localdate())
        return rows.filter(late) if wanted else rows.exclude(late)


def visible_schools(user: User, query: Mapping[str, Any]) -> QuerySet[School]:
    schools = School.objects.visible_to(user)
    mine = _flag_in(query, "mine")
    if mine is None:
        return schools
    return schools.filter(screeners=user) if mine else schools.exclude(screeners=user)


class LogFilter(EitherFilterSet):
    q = _filter(filters.CharFilter, _Text, method="search", help_text="Words to look for")
    actor = _filter(filters.CharFilter, _Text, field_name="actor__username", lookup_expr="iexact")
    action = _filter(filters.CharFilter, _Text)
    building = filters.UUIDFilter()
    since = _filter(filters.IsoDateTimeFilter, _Moment, field_name="at", lookup_expr="gte")

    def search(self, rows: QuerySet[LogEntry], _: str, words: str) -> QuerySet[LogEntry]:
        rows = rows.alias(text=Cast("message", TextField()))
        fields = ("text", "action", "actor__username", "actor__full_name", "building__search_text")
        for word in tidy(words).split()[:8]:
            # SQLite holds JSON with its letters escaped, and PostgreSQL as they are.
            found = Q(text__icontains=json.dumps(word)[1:-1])
            rows = rows.filter(
                reduce(or_, (Q(**{f"{each}__icontains": word}) for each in fields), found)
            )
        return rows


HOW_LISTS_RANK = Message(
    "Buildings rank by their answer, then by pupils times the chance of collapse in a strong, rare "
    "earthquake; %(pupils)s pupils are assumed where none are recorded.",
    pupils=ASSUMED_PUPILS,
)


def building_list_title(given: Mapping[str, Any]) -> str:
    if given.get("action"):
        return " / ".join(label(each, "action") for each in _values(given["action"]))
    if given.get("assessment"):
        actions = (each for each in Action if each.answer in _values(given["assessment"]))
        return " / ".join(label(each, "action") for each in actions)
    if given.get("has_repairs"):
        return _("Repairs")
    if given.get("methods_disagree"):
        return _("Table and calculation disagree")
    if "verdict" in given:
        return " / ".join(map(table_verdict, _values(given["verdict"])))
    if given.get("needs_detailed_evaluation"):
        return _("Needs detailed evaluation")
    return _("All buildings")


def _values(given: str | Either) -> Either:
    return given if isinstance(given, Either) else Either([given])
