"""Adding people from a sheet. It never changes someone who is already there."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from django.db import transaction

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.forms import PLACES, PersonForm, area_key
from screening.accounts.log import log
from screening.accounts.models import EducationArea, Role, User
from screening.accounts.people import managed_by, save_person, store_person
from screening.imports.report import Change, Imported, ImportReport
from screening.questions.question import Column
from screening.questions.rows import NEEDED, read_cell
from screening.register.lookup import district_named, province_named
from screening.register.models import Place
from screening.sheets.formats.grid import SheetFile
from screening.sheets.headers.rules import HeaderRules
from screening.sheets.reader import RefusedRow
from screening.sheets.schools import read_language
from screening.sheets.table import NO_OPTIONS, SheetOptions, Table
from screening.values.errors import Problem, RowRefused, Unreadable, quoted
from screening.values.text import line, match_key, one_of, tidy

MOST_PEOPLE = 2000
_WHOLE_COUNTRY = ("wholecountry", "all", "national")


def _names(text: str) -> list[str]:
    return [*filter(None, map(str.strip, re.split(r"[;,\n]", text)))]


_COLUMNS = {
    column.name: column
    for column in (
        Column("username", Message("User name"), line(80), "screener01", "user,login"),
        Column("full_name", Message("Full name"), line(120), "", "name"),
        Column("email", Message("Email"), line(254), "", "email address"),
        Column("role", Message("Role"), one_of(dict.fromkeys(Role, "")), "screener"),
        Column(
            "districts",
            Message("Districts, or “whole country”"),
            _names,
            "Kandy; Matale",
            "district",
        ),
        Column(
            "provinces",
            Message("Provinces"),
            _names,
            "",
            "province",
        ),
        Column("education_zones", Message("Education zone"), _names, "", "zone,zones"),
        Column(
            "education_divisions", Message("Education division"), _names, "", "division,divisions"
        ),
        Column("language", Message("Language of emails"), read_language, "Tamil"),
    )
}
PEOPLE_HEADER = HeaderRules(_COLUMNS, (["username"], ["role"]), forgiving=True)


def import_people(
    content: SheetFile,
    options: SheetOptions = NO_OPTIONS,
    *,
    name: str,
    by: User | None,
    dry_run: bool = False,
) -> ImportReport:
    require(by is None or by.can_administer)
    admin = by or User(role=Role.ADMIN, whole_country=True)
    table = Table(content, PEOPLE_HEADER, options)
    report, areas, forms = ImportReport(table.header), PersonForm(admin).areas.values(), {}
    for number, cells, fault in table:
        try:
            if fault or len(report.rows) >= MOST_PEOPLE:
                raise RowRefused.because(
                    "", fault or Message("A sheet adds at most %(most)s people.", most=MOST_PEOPLE)
                )
            given = _for_the_form(_read(table.header.names, cells), areas)
            if given["username"].casefold() in forms:
                raise RowRefused.because("username", Message("This user name is repeated."))
            form = _checked(given, admin)
        except RowRefused as refusal:
            report.refused.append(RefusedRow.of(number, cells, refusal))
            continue
        forms[given["username"].casefold()] = form
        change = Change.NEW if form else Change.UNCHANGED
        report.rows.append(
            Imported(number, given["username"], given.get("full_name", ""), change, ())
        )
    if not dry_run and report.changes_something:
        with transaction.atomic():
            for form in filter(None, forms.values()):
                _store(form, by)
            log(
                by,
                "imported_people",
                Message("Imported %(file)s: %(counts)s", file=name, counts=report.summary),
            )
    return report


def _read(names: Sequence[str | None], cells: Sequence[str]) -> dict[str, Any]:
    values, faults = {}, {}
    for name, cell in zip(names, cells, strict=False):
        if name and (text := tidy(cell)):
            try:
                values[name] = read_cell(_COLUMNS[name].read, text)
            except Unreadable as fault:
                faults[name] = fault.message
    faults = {name: NEEDED for name in ("username", "role") if name not in values} | faults
    if faults:
        raise RowRefused(*(Problem(*each) for each in faults.items()))
    return values


def _for_the_form(values: dict[str, Any], areas: Iterable[EducationArea]) -> dict[str, Any]:
    """The narrowest place in a row counts: a zone beside its district must not give the district."""
    is_national = any(match_key(name) in _WHOLE_COUNTRY for name in values.get("districts", ()))
    districts = [] if is_national else _places(values, "districts", district_named)
    provinces = _places(values, "provinces", province_named)
    chosen = [
        *_education_areas(
            values,
            [each for each in areas if each.district_id in (districts or [each.district_id])],
        )
    ]
    return values | {
        "is_active": True,
        "education_areas": chosen,
        "districts": [] if chosen else districts,
        "provinces": [] if chosen or districts else provinces,
        "whole_country": is_national,
    }


def _places(values: dict[str, Any], column: str, named: Callable[[str], Place]) -> list[int]:
    try:
        return [named(name).pk for name in values.get(column, ())]
    except Unreadable as fault:
        raise RowRefused.because(column, fault.message) from None


def _education_areas(values: dict[str, Any], areas: Sequence[EducationArea]) -> Iterator[str]:
    zones = set(map(match_key, values.get("education_zones", ())))
    column = "education_divisions" if "education_divisions" in values else "education_zones"
    for name in values.get(column, ()):
        found = [
            area
            for area in areas
            if bool(area.division) == (column == "education_divisions")
            and match_key(area.division or area.zone) == match_key(name)
            and (not zones or match_key(area.zone) in zones)
        ]
        if len(found) != 1:
            message = Message(
                "%(value)s does not name one place in your area. Check it, and give its district.",
                value=quoted(name),
            )
            raise RowRefused.because(column, message)
        yield area_key(found[0])


def _checked(given: dict[str, Any], admin: User) -> PersonForm | None:
    """None for someone who is already there, just as the row has them."""
    if given["whole_country"] and not admin.whole_country:
        raise RowRefused.because("districts", Message("Your role does not allow this."))
    stored = managed_by(admin).filter(username=given["username"]).first()
    if stored:
        as_stored = {**PersonForm(admin, instance=stored).initial, **given}
        if not PersonForm(admin, as_stored, instance=stored).has_changed():
            return None
    form = PersonForm(admin, given)
    if not form.is_valid():
        raise RowRefused(
            *(
                Problem(name if name in _COLUMNS else "", str(errors[0]))
                for name, errors in form.errors.items()
            )
        )
    return form


def _store(form: PersonForm, by: User | None) -> None:
    provinces, districts, areas = (form.cleaned_data[name] for name in PLACES)
    form.instance.set_unusable_password()
    if by:
        save_person(form.instance, provinces, districts, areas, by=by)
    else:
        store_person(form.instance, provinces, districts, None, areas)
