"""A survey in plain words, for the building page, its report, and comparing revisions."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from django.utils.translation import gettext as _

from fragility.assessment.serialise import AssessedDict, map_sentences
from fragility.messages import Labelled
from fragility.scoring.p154 import BuildingType, Modifier, P154Dict
from screening.core.translation import say
from screening.kit.drawings.waterfall import signed
from screening.kit.tags import walls_in_a_line
from screening.questions.as_row import Cell, as_row
from screening.questions.columns import COLUMNS
from screening.questions.record import SurveyRecord
from screening.questions.type_plans import inherited_from
from screening.surveys.models import Revision, Score
from screening.surveys.records import record_of, record_of_plan, row_of

_SHOWN_ELSEWHERE = {"building_id", "school", "district", "front_walls", "rear_walls"}


class Fact(NamedTuple):
    label: str
    value: str
    unread: bool


class Difference(NamedTuple):
    label: str
    values: list[str]


def result_of(score: Score) -> AssessedDict:
    return map_sentences(score.result, say)


def facts_of(revision: Revision, record: SurveyRecord) -> list[Fact]:
    """Its own answers, and those that it inherits from its type plan, each marked as such."""
    words = _words(revision, record)
    return [
        Fact(say(column.label), words[name], name in record.unread)
        for name, column in COLUMNS.items()
        if name in words and name not in _SHOWN_ELSEWHERE
    ]


def differences(revisions: Iterable[Revision]) -> list[Difference]:
    """Each thing on which these revisions do not all agree."""
    versions = []
    photos: list[object] = []
    sketches: list[object] = []
    for revision in revisions:
        record = record_of(revision)
        words = _words(revision, record)
        for side in ("front_walls", "rear_walls"):
            words[side] = walls_in_a_line(getattr(record, side))
        described = {say(column.label): words.get(name, "") for name, column in COLUMNS.items()}
        described[_("Photos")] = _versioned(revision.photos, photos, len(revision.photos))
        described[_("Plan sketch")] = _versioned(revision.sketch, sketches, _("Yes"))
        versions.append(described)
    return [
        Difference(label, values)
        for label in versions[0]
        if len(set(values := [version[label] for version in versions])) > 1
    ]


def _versioned(value: object, seen: list[object], words: object) -> str:
    """Pictures cannot be spelled out, so a changed one is only said to have changed."""
    if not value:
        return ""
    if value not in seen:
        seen.append(value)
    return f"{words}" if seen[0] == value else f"{words} ({_('changed')})"


def _words(revision: Revision, record: SurveyRecord) -> dict[str, str]:
    plan = record_of_plan(revision.plan_id) if revision.plan_id else None
    words = answers_in_words(record, row_of(record, revision.school))
    if plan:
        of_the_plan = answers_in_words(plan, as_row(plan))
        for name in inherited_from(plan, record):
            words[name] = _("%(value)s (from its type plan)") % {"value": of_the_plan[name]}
    return words


def answers_in_words(record: SurveyRecord, row: Mapping[str, Cell]) -> dict[str, str]:
    words = {name: str(cell) for name, cell in row.items()}
    for name in set(words) - set(record.unread):
        value = getattr(record, name, None)
        parts = value if isinstance(value, tuple) else (value,)
        if name in record.none_seen:
            words[name] = _("None seen")
        elif isinstance(value, bool):
            words[name] = _("Yes") if value else _("No")
        elif all(isinstance(part, Labelled) for part in parts):
            words[name] = "; ".join(say(part.label) for part in parts)
        elif COLUMNS[name].joiner == "x":
            words[name] = words[name].replace("x", " × ")
    return words


def zone_warning(result: AssessedDict) -> str:
    if not result["zone_assumed"] or result["score"] is None:
        return ""
    if (
        len({(each["verdict"], each["needs_detailed_evaluation"]) for each in result["by_zone"]})
        > 1
    ):
        return _("The zone is assumed, and another zone could change the answer. Confirm the zone.")
    return _("The zone is assumed.")


def p154_rows(p154: P154Dict) -> list[tuple[str, str]]:
    if p154["score"] is None or p154["basic_score"] is None or not p154["building_type"]:
        return []
    kind = BuildingType(p154["building_type"])
    terms = (each for each in Modifier if each in p154["modifiers"])
    return [
        (f"{_('Basic score')}: {say(kind.label)} ({kind})", signed(p154["basic_score"])),
        *((say(each.label), signed(p154["modifiers"][each])) for each in terms),
        (_("Score"), signed(p154["score"])),
    ]
