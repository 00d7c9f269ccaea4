"""All that a tablet needs to fill in and score a survey with no network."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from django.conf import settings
from django.db.models import Avg
from django.utils import translation

from fragility.assessment.answers import Action, Answer, Reason, Unchecked
from fragility.assessment.chance import ChanceFrom
from fragility.messages import Labelled
from fragility.scoring import p154
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.p154_survey import (
    EXCLUSIVE_MODIFIERS,
    IMPLIED_MODIFIER,
    LIKELY_TYPES,
    STATED_MODIFIERS,
    TYPES_OF,
)
from fragility.scoring.result import Verdict
from fragility.scoring.serialise import table_as_dict
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.scoring.zones import ZoneSource
from screening.accounts.models import User
from screening.countries.folder import home_country
from screening.desk.totals import districts_for
from screening.field.assets import sentences
from screening.field.masonry import MASONRY_LABELS, masonry_rules
from screening.field.questions import damage_questions, question_labels, tablet_questions
from screening.field.rules import LABELS, assessment_rules
from screening.field.shaking import shaking_of
from screening.field.type_plans import tablet_plans
from screening.kit.drawings.elevation import storey_picture
from screening.kit.guide import IRREGULARITY_EXAMPLES, IRREGULARITY_GUIDE
from screening.questions.columns import COLUMNS, OVERRIDE_COLUMNS
from screening.register.boundaries import FAR_KM
from screening.register.models import Building, School
from screening.register.name_search import consonants_by_sound
from screening.register.standing import Doubt, Status
from screening.surveys.models import PhotoKind
from screening.surveys.photos import MOST_CAPTION, MOST_PER_SURVEY
from screening.surveys.scorer import Scorer

_CHOICES: dict[str, Iterable[Labelled]] = {
    "assessment": Answer,
    "action": Action,
    "reason": Reason,
    "unchecked": Unchecked,
    "chance_from": ChanceFrom,
    "opening": Opening,
    "thickness": Thickness,
    "irregularity": Irregularity,
    "verdict": Verdict,
    "zone_source": ZoneSource,
    "status": Status,
    "doubt": Doubt,
    "photo": PhotoKind,
}
_BAYS_DRAWN = 4
_POSITION_DECIMALS = 4  # about 10 m
# Raise it here and in static/field/older_setup.js when the app needs more than older setups hold.
# Keys are never removed: a tablet may still run an older app.
_FORMAT = 6


def rules_for_everyone(scorer: Scorer) -> dict[str, Any]:
    return _same_for_everyone() | {
        "format": _FORMAT,
        "demo": settings.DEMO,
        "time_zone": settings.TIME_ZONE,
        "table": table_as_dict(scorer.table),
        "cut_off_tenths": scorer.policy.cut_off_tenths,
        "assessment": assessment_rules(scorer),
        "masonry": masonry_rules(scorer.spectra),
        "questions": tablet_questions(mapped=bool(scorer.hazard)),
        "damage_questions": damage_questions(),
    }


def setup_for(user: User) -> dict[str, Any]:
    scorer = Scorer()
    departed = User.objects.filter(is_active=False).order_by("pk")
    return rules_for_everyone(scorer) | {
        "person": {"id": user.public_id, "name": str(user)},
        "departed": list(departed.values_list("public_id", flat=True)) if user.can_review else [],
        "type_plans": tablet_plans(scorer.plans),
        "districts": [
            {
                "code": district.code,
                "names": {"en": district.name, "si": district.name_si, "ta": district.name_ta},
                **shaking_of(district, scorer),
                "outline": home_country().outlines.get(district.code, []),
                "own": district.pk in user.district_ids,
            }
            for district in districts_for(user)
        ],
    }


def schools_for(user: User) -> list[list[Any]]:
    """As bare lists, because there may be ten thousand.

    A school that the register does not place is put amid its surveyed buildings.
    """
    standing = Building.objects.visible_to(user).exclude(status=Status.WITHDRAWN)
    centres = standing.values_list("school").annotate(Avg("latitude"), Avg("longitude"))
    amid = {school: centre for school, *centre in centres}
    schools = School.objects.in_area_of(user).filter(merged_into=None).order_by("name", "pk")
    described = ("name", "census_no", "district__code", "address", "zone")
    rows = []
    progress = ("building_count", "buildings_expected", "screened", "due_on")
    for pk, *words, north, east, surveyed, expected, screened, due_on in schools.values_list(
        "pk", *described, "latitude", "longitude", *progress
    ):
        place = amid.get(pk, [None]) if north is None else [north, east]
        position = None if None in place else [round(each, _POSITION_DECIMALS) for each in place]
        assigned = pk in user.assigned_school_ids
        deadline = due_on if assigned and not screened else None
        rows.append([pk, *words, assigned, position, surveyed, expected, deadline])
    return rows


@cache
def _same_for_everyone() -> dict[str, Any]:
    labels = {
        name: {each.value: each.label for each in members} for name, members in _CHOICES.items()
    }
    labels["column"] = {
        name: column.label for name, column in COLUMNS.items() if name not in OVERRIDE_COLUMNS
    }
    labels |= question_labels() | LABELS | MASONRY_LABELS
    labels["guide"] = dict(IRREGULARITY_GUIDE.items())
    walls = [Wall(Opening.NO_WALL)]
    walls += (
        Wall(each, thick) for each in Opening if each != Opening.NO_WALL for thick in Thickness
    )
    english = sentences() | {label for group in labels.values() for label in group.values()}
    return {
        "labels": labels,
        "p154": {
            "tenths": p154.table_as_dict()["tenths"],
            "stated_modifiers": STATED_MODIFIERS,
            "exclusive_modifiers": EXCLUSIVE_MODIFIERS,
            "types_of": TYPES_OF,
            "likely_types": LIKELY_TYPES,
            "implied_modifier": IMPLIED_MODIFIER,
        },
        "far_km": FAR_KM,
        "consonants": consonants_by_sound(),
        "most_photos": MOST_PER_SURVEY,
        "most_caption": MOST_CAPTION,
        "examples": IRREGULARITY_EXAMPLES,
        "pictures": {
            wall.code: {"bay": storey_picture(wall), "storey": storey_picture(wall, _BAYS_DRAWN)}
            for wall in walls
        },
        "languages": dict(settings.LANGUAGES),
        "translations": {code: _translated(english, code) for code, _ in settings.LANGUAGES[1:]},
    }


def _translated(english: Iterable[str], language: str) -> dict[str, str]:
    with translation.override(language):
        return {text: translation.gettext(text) for text in sorted(english)}
