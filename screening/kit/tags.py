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
from django.utils.translation import get_language, gettext

from fragility.assessment.answers import NOTHING_FOUND, SIGNED_SAFE, Answer, Unchecked
from fragility.assessment.evidence import ChanceFrom
from fragility.assessment.serialise import chance_in_words
from fragility.assessment.urgency import ASSUMED_PUPILS
from fragility.messages import Labelled, Message
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.p154 import BuildingType, Region
from fragility.scoring.result import Verdict
from fragility.scoring.walls import Wall
from fragility.scoring.zones import ZoneSource
from screening.accounts.models import Role
from screening.addresses import address_of
from screening.jobs.models import State
from screening.kit.drawings.elevation import elevation, wall_words
from screening.kit.drawings.waterfall import signed
from screening.language import say
from screening.register.models import Listed, Standing
from screening.register.standing import Doubt, Roster, Status
from screening.register.standing import State as BuildingState
from screening.surveys.backlog import BEHIND, is_behind
from screening.surveys.models import Cause, Source
from screening.surveys.photos import title_of

register = template.Library()
register.filter("say", say)
register.filter("address", address_of)
register.filter("photo_title", title_of)

_LABELLED: dict[str, type[Labelled]] = {
    "assessment": Answer,
    "unchecked": Unchecked,
    "chance_from": ChanceFrom,
    "cause": Cause,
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
def listed_score(building: Listed) -> str:
    """The school method's score or, where it has none, P-154's under its own name."""
    if building.score_tenths is None and building.p154_tenths is not None:
        return f"{tenths(building.p154_tenths)} (P\u2011154)"
    return tenths(building.score_tenths)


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
    """The one badge: a colour, an icon and words. Beside Safe, it says what nobody checked."""
    badge = _badge(str(code), bool(by_an_engineer), get_language())
    if code == Answer.SAFE and unchecked:
        return format_html("<span>{}<small>{}</small></span>", badge, not_checked(unchecked))
    return badge


@lru_cache(maxsize=64)
def _badge(code: str, by_an_engineer: bool, _language: str) -> SafeString:
    words = badge_words(code, by_an_engineer)
    return format_html('<span class="badge {}">{}{}</span>', code, icon(code), words)


def badge_words(code: str, by_an_engineer: bool) -> str:
    return say(SIGNED_SAFE) if by_an_engineer and code == Answer.SAFE else label(code, "assessment")


@register.filter
def walls_in_a_line(walls: Sequence[Wall]) -> str:
    return "; ".join(map(": ".join, wall_words(walls)[::-1]))


@register.simple_tag
def wall_drawing(walls: Sequence[Wall]) -> SafeString:
    return elevation(walls, 3, walls_in_a_line(walls))


@register.filter
def states(building: Standing) -> str:
    return " · ".join(label(each, "state") for each in building.states)


@register.filter
def assumed_pupils(buildings: int) -> str:
    """What must be said beside a number of pupils at risk."""
    words = gettext("%(pupils)s pupils are assumed for each of %(buildings)s uncounted buildings.")
    return words % {"pupils": ASSUMED_PUPILS, "buildings": count(buildings)} if buildings else ""


@register.filter
def table_verdict(code: str) -> str:
    """In words that cannot be taken for the assessment."""
    return say(_TABLE_VERDICTS[Verdict(code)])


@register.filter
def chance(probability: float | None) -> str:
    return "–" if probability is None else chance_in_words(probability)


@register.filter
def not_checked(codes: Sequence[str]) -> str:
    listed = ", ".join(label(code, "unchecked") for code in codes)
    return listed and gettext("Not checked: %(questions)s.") % {"questions": listed}


@register.filter
def main_reason(building: Standing) -> str:
    if building.reasons:
        return say(building.reasons[0]["text"])
    return not_checked(building.unchecked) or say(NOTHING_FOUND)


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
