"""The words that letters, printed lists and workbooks share."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from fragility.messages import Message
from screening.accounts.models import User
from screening.core.translation import say
from screening.desk.filters import building_list_title
from screening.desk.totals import awaited_in_words, still_awaited
from screening.kit.either import Either
from screening.kit.tags import chance, label, main_reason, repairs_of, table_verdict
from screening.register.models import ListEntry, School

_FILTER_TITLES = {
    "q": Message("Search"),
    "census_no": Message("Census number"),
    "school": Message("School"),
    "building_id": Message("Building ID"),
    "education_zone": Message("Education zone"),
    "education_division": Message("Education division"),
    "state": Message("State"),
    "status": Message("Review"),
    "tag": Message("After an earthquake"),
    "type_plan": Message("Type plan"),
    "irregularity": Message("Irregularities"),
    "verdict": Message("Result"),
    "has_repairs": Message("Repairs"),
    "methods_disagree": Message("Table and calculation disagree"),
    "needs_detailed_evaluation": Message("Needs detailed evaluation"),
    "signed": Message("Signed by an engineer"),
    "zone_assumed": Message("Seismic zone assumed"),
    "changed_since": Message("Changed since"),
}


class ListHeading(NamedTuple):
    title: str
    about: list[str]
    """Which buildings it holds."""
    awaited: str


def heading_of(given: Mapping[str, Any], user: User) -> ListHeading:
    """Of the working list or the official one, as it stands today."""
    today = {"date": timezone.localdate()}
    if given.get("official"):
        title, standing = _("Official list, of %(date)s"), _("Each building as last approved")
    else:
        title, standing = _("Working list, of %(date)s"), _("Not all of these surveys are approved")
    awaited = awaited_in_words(still_awaited(user, given))
    return ListHeading(title % today, [*filters_in_words(given, user), standing], awaited)


def filters_in_words(given: Mapping[str, Any], user: User) -> list[str]:
    """The place, the answers, and then each other filter."""
    places = [str(given[name]) for name in ("district", "province") if name in given]
    answers = {name: given[name] for name in ("action", "assessment") if name in given}
    said = [
        ", ".join(places) or (_("Whole country") if user.whole_country else _("Your area")),
        building_list_title(answers),
    ]
    for name in filter(given.__contains__, _FILTER_TITLES):
        values = given[name] if isinstance(given[name], Either) else [given[name]]
        words = " / ".join(_value_in_words(name, each, user) for each in values)
        said.append(f"{say(_FILTER_TITLES[name])}: {words}")
    return said


def _value_in_words(name: str, value: Any, user: User) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if name in ("state", "status", "tag", "irregularity"):
        return label(value, name)
    readers: dict[str, Callable[[Any], object]] = {
        "verdict": table_verdict,
        "school": lambda pk: School.objects.visible_to(user).filter(pk=pk).first() or "–",
        "changed_since": lambda moment: f"{timezone.localtime(moment):%Y-%m-%d %H:%M}",
    }
    return str(readers.get(name, str)(value))


def chance_of(building: ListEntry) -> str:
    provisional = f" ({_('provisional')})" * building.calculation_provisional
    return chance(building.collapse_probability) + provisional


def further_repairs(building: ListEntry) -> list[str]:
    """Those that its main reason does not give."""
    return [each for each in repairs_of(building) if each != main_reason(building)]


def unregistered(building: ListEntry) -> str:
    return _("Not in the register of schools") if building.school.provisional else ""
