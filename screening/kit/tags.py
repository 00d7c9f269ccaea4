"""Template tags and filters, built in to every template."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import cache, lru_cache
from typing import Any

from django import template
from django.conf import settings
from django.templatetags.static import static
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import get_language, gettext, ngettext

from fragility.assessment.answers import (
    ASSUMED_PUPILS,
    CONCLUSIONS,
    NOTHING_FOUND,
    SIGNED_SAFE,
    WEAKNESSES,
    Action,
    Answer,
    Reason,
    Unchecked,
)
from fragility.assessment.chance import ChanceFrom, chance_in_words
from fragility.assessment.serialise import AssessedDict, leading_sentence
from fragility.assessment.tags import Tag
from fragility.messages import Labelled, Message
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.p154 import BuildingType, Region
from fragility.scoring.result import Verdict
from fragility.scoring.walls import Wall
from fragility.scoring.zones import ZoneSource
from screening.accounts.models import Role
from screening.core.translation import say
from screening.jobs.models import State
from screening.kit.drawings.elevation import elevation, wall_words
from screening.kit.drawings.waterfall import signed
from screening.register.models import ListEntry
from screening.register.next_steps import next_step_of
from screening.register.standing import Doubt, Roster, Status
from screening.register.standing import State as BuildingState
from screening.surveys.backlog import BEHIND, is_behind
from screening.surveys.models import Cause, Source
from screening.surveys.photos import title_of

register = template.Library()
_SIGNED_NOT_SAFE = Reason.ENGINEER_NOT_SAFE, Reason.PLAN_NOT_SAFE
_FAULTS = (
    *CONCLUSIONS,
    *WEAKNESSES,
    Reason.CALCULATION_UNDER_CUT_OFF,
    Reason.MASONRY_UNDER_CUT_OFF,
)
register.filter("say", say)
register.filter("photo_title", title_of)

_LABELLED: dict[str, type[Labelled]] = {
    "assessment": Answer,
    "action": Action,
    "unchecked": Unchecked,
    "chance_from": ChanceFrom,
    "cause": Cause,
    "tag": Tag,
    "irregularity": Irregularity,
    "zone_source": ZoneSource,
    "status": Status,
    "state": BuildingState,
    "roster": Roster,
    "doubt": Doubt,
    "role": Role,
    "source": Source,
    "job": State,
    "p154_type": BuildingType,
    "p154_region": Region,
}
_TABLE_VERDICTS = {
    Verdict.SAFE: Message("Passes the school table"),
    Verdict.NOT_SAFE: Message("Fails the school table"),
    Verdict.OUT_OF_SCOPE: Message("Outside the school table"),
}


@register.filter
def label(code: str, kind: str) -> str:
    """The plain words for a stored code: {{ building.status|label:"status" }}."""
    return _label(code, kind, get_language())


@lru_cache(maxsize=1024)
def _label(code: str, kind: str, _language: str) -> str:
    return say(_LABELLED[kind](code).label)


@register.filter
def score(value: float | None) -> str:
    return "–" if value is None else signed(value)


@register.filter
def tenths(value: int | None) -> str:
    return "–" if value is None else signed(value / 10)


@register.filter
def count(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


@register.filter(expects_localtime=True)
def day(moment: datetime) -> str:
    """As `date`, for a long list: most of its rows share a few days."""
    return _day(moment.date(), get_language())


@lru_cache(maxsize=1024)
def _day(when: date, _language: str) -> str:
    return date_format(when)


@register.filter
def irregularity_labels(codes: str) -> str:
    return ", ".join(label(code, "irregularity") for code in codes.split())


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>',
        static("img/icons.svg"),
        name,
    )


@register.simple_tag
def assessment(
    code: str, unchecked: Sequence[str] = (), by_an_engineer: bool = False
) -> SafeString:
    """The one badge, of an action or an answer. Beside Safe, it says what nobody checked."""
    badge = _badge(str(code), bool(by_an_engineer), get_language())
    if unchecked and Action.of(code) is Action.MAINTAIN:
        return format_html("<span>{}<small>{}</small></span>", badge, not_checked(unchecked))
    return badge


@lru_cache(maxsize=64)
def _badge(code: str, by_an_engineer: bool, _language: str) -> SafeString:
    words = badge_words(code, by_an_engineer)
    return format_html('<span class="badge {}">{}{}</span>', style(code), icon(style(code)), words)


@register.simple_tag
def badge_words(code: str, by_an_engineer: bool) -> str:
    action = Action.of(code)
    return say(SIGNED_SAFE if by_an_engineer and action is Action.MAINTAIN else action.label)


@register.filter
def style(code: str) -> str:
    """The class that gives an action its colours."""
    return Action.of(code).style


@register.filter
def walls_in_a_line(walls: Sequence[Wall]) -> str:
    return "; ".join(map(": ".join, wall_words(walls)[::-1]))


@register.simple_tag
def wall_drawing(walls: Sequence[Wall]) -> SafeString:
    return elevation(walls, 3, walls_in_a_line(walls))


@register.filter
def states(building: ListEntry) -> str:
    return " · ".join(label(each, "state") for each in building.states)


@register.filter
def assumed_pupils(buildings: int) -> str:
    """What must be said beside a number of pupils at risk."""
    words = ngettext(
        "%(pupils)s pupils are assumed for %(buildings)s building where nobody counted them.",
        "%(pupils)s pupils are assumed for each of %(buildings)s buildings where nobody counted them.",
        buildings,
    )
    return words % {"pupils": ASSUMED_PUPILS, "buildings": count(buildings)} if buildings else ""


@register.filter
def table_verdict(code: str) -> str:
    """In words that cannot be taken for the assessment."""
    return say(_TABLE_VERDICTS[Verdict(code)])


@register.filter
def chance(probability: float | None) -> str:
    return "–" if probability is None else say(chance_in_words(probability))


@register.filter
def not_checked(codes: Sequence[str]) -> str:
    listed = ", ".join(label(code, "unchecked") for code in codes)
    return listed and gettext("Not checked: %(questions)s.") % {"questions": listed}


@register.filter
def main_reason(building: ListEntry) -> str:
    """What is wrong with it. A signature names no fault, so what screening saw follows one."""
    found = say(leading_sentence(building.reasons))
    if building.reasons and building.reasons[0]["code"] in _SIGNED_NOT_SAFE:
        seen = [each for each in building.reasons if each["code"] in _FAULTS]
        found = f"{found} {say(leading_sentence(seen))}".strip()
    return found or not_checked(building.unchecked) or say(NOTHING_FOUND)


@register.filter
def why(result: AssessedDict) -> str:
    """As `main_reason`, of a stored result."""
    return say(leading_sentence(result.get("assessment_reasons", ())) or NOTHING_FOUND)


@register.filter
def next_step(building: ListEntry) -> str:
    """The one sentence that says what to do. It follows the building's state."""
    return say(next_step_of(building))


def repairs_of(building: ListEntry) -> list[str]:
    return [say(each["text"]) for each in building.repairs]


@register.simple_tag
def rules_notice() -> str:
    return say(BEHIND) if is_behind() else ""


@register.simple_tag
def is_demo() -> Any:
    return settings.DEMO


@register.simple_tag(takes_context=True)
def nav_link(context: Any, route: str, title: str) -> SafeString:
    url, here = _url(route), context["request"].path
    current = here == url or (url != "/" and here.startswith(url))
    return format_html(
        '<a href="{}" aria-current="{}">{}</a>', url, "page" if current else "false", title
    )


@register.simple_tag(takes_context=True)
def sort_header(context: Any, name: str, title: str, is_number: bool = False) -> SafeString:
    """A column heading that sorts the list, numbers from the largest. Pressed again, it turns round."""
    query, sort = context["request"].GET.copy(), context["sort"]
    query.pop("cursor", None)
    first, then = (f"-{name}", name) if is_number else (name, f"-{name}")
    query["sort"] = then if sort == first else first
    state = {name: "ascending", f"-{name}": "descending"}.get(sort, "none")
    return format_html(
        '<th scope="col" class="{}" aria-sort="{}"><a href="?{}">{}</a></th>',
        "number" * is_number,
        state,
        query.urlencode(),
        title,
    )


@register.filter
def also(query: str) -> str:
    """For adding more filters to a link that has one."""
    return query and f"&{query}"


@register.filter
def at(mapping: Any, key: Any) -> Any:
    return mapping.get(key, "")


_url = cache(reverse)


@register.simple_tag(takes_context=True)
def tab_link(context: Any, route: str, key: Any, title: str) -> SafeString:
    url = reverse(route, args=[key])
    current = "page" if context["request"].path == url else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, title)


@register.simple_tag
def own_language_names() -> Any:
    """Untranslated, so that someone lost in another language can find their own."""
    return settings.LANGUAGES
