"""Recalculating other walls or jacketed columns, beside the building as it is."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from fragility.assessment.answers import Answer
from fragility.messages import Message
from fragility.scoring.layout import Layout, Structure
from fragility.scoring.walls import Wall
from fragility.structure.building import Jacket, SurveyedBuilding
from fragility.structure.frame import MOST_STOREYS, Bars, Links
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.analysis.orders import TRIAL, Trial, building_from_dict, recalculation_order
from screening.analysis.results import Recalculation
from screening.jobs.models import Job, State
from screening.jobs.queueing import enqueue
from screening.surveys.models import Policy, Survey
from screening.surveys.scorer import Scorer
from screening.values.errors import Explained

# Each part of a jacket, with the solver's limits.
JACKET_PARTS = {
    "thickness_mm": (Message("Jacket thickness (mm)"), 50, 300),
    "storeys": (Message("Storeys jacketed"), 1, MOST_STOREYS),
    "bars_per_face": (Message("Bars on each face"), 2, 20),
    "bar_mm": (Message("Bar diameter (mm)"), 4, 50),
    "link_mm": (Message("Link diameter (mm)"), 3, 20),
    "link_spacing_mm": (Message("Link spacing (mm)"), 30, 1000),
}
WORSE = Message("This change makes the recalculated result worse than the building as it is.")
# A smaller rise in the chance of complete damage is not worth a warning.
_NOTICEABLE = 1.05


def jacket_from(parts: dict[str, int]) -> Jacket:
    bars = Bars(parts["bars_per_face"], parts["bar_mm"])
    links = Links(parts["link_mm"], parts["link_spacing_mm"])
    return Jacket(parts["thickness_mm"], bars, links, parts["storeys"])


def can_be_tried(layout: Layout) -> bool:
    has_frame = layout.structure is Structure.RC_FRAME and layout.column_rows is not None
    return has_frame and bool(layout.front and layout.rear) and layout.storeys <= MOST_STOREYS


@transaction.atomic
def order_trial(
    survey: Survey,
    front: tuple[Wall, ...],
    rear: tuple[Wall, ...],
    jacket: Jacket | None,
    *,
    by: User,
) -> Job:
    """The building as it is goes too, with the same spectrum, samples and seed."""
    require(by.can_analyse)
    scorer = Scorer()
    building, seen, site = scorer.subject_in(survey.revision)
    if not can_be_tried(surveyed := building.layout):
        raise Explained(Message("A trial needs a concrete frame whose walls are surveyed."))
    layout = replace(surveyed, front=front or surveyed.front, rear=rear or surveyed.rear)
    if layout == surveyed and not jacket:
        raise Explained(Message("Change a wall or add a jacket."))
    if jacket and jacket.storeys > layout.storeys:
        raise Explained(Message("The jacket is taller than the building."))
    # A screener who ruled a flaw out was looking at the old walls.
    overrides = tuple(each for each in building.overrides if each.applies or layout == surveyed)
    as_it_is = enqueue(recalculation_order(survey, Trial(), scorer=scorer), by=by)
    trial = Trial(
        front_walls=layout.front, rear_walls=layout.rear, overrides=overrides, jacket=jacket
    )
    order = recalculation_order(survey, trial, scorer=scorer)
    assessed = scorer.assess(trial.applied_to(building), seen, site)
    screened = assessed.table
    screening = {
        "score": screened.score.tenths / 10 if screened.score else None,
        "verdict": screened.verdict.value,
        "needs_detailed_evaluation": not assessed.turns_on_its_calculation
        or bool(assessed.repairs),
    }
    about = {**order.about, "as_it_is": str(as_it_is.pk), "screening": screening}
    log(by, "trial", Message("Ordered a trial recalculation"), survey.building)
    return enqueue(replace(order, about=about), by=by)


def trial_jobs(survey: Survey) -> QuerySet[Job]:
    jobs = Job.objects.filter(building=survey.pk, kind=TRIAL, about__has_key="as_it_is")
    return jobs.select_related("reused", "owner")


@dataclass
class Comparison:
    job: Job
    survey: Survey

    @cached_property
    def as_it_is(self) -> Job:
        return Job.objects.select_related("reused").get(pk=self.job.about["as_it_is"])

    @property
    def unfinished(self) -> Job | None:
        return next((job for job in (self.job, self.as_it_is) if job.state != State.DONE), None)

    @cached_property
    def building(self) -> SurveyedBuilding:
        return building_from_dict(self.job.inputs["building"])

    @property
    def jacket(self) -> dict[str, float] | None:
        if not (jacket := self.building.jacket):
            return None
        parts = (jacket.thickness_mm, jacket.storeys, *jacket.bars_per_face, *jacket.links)
        return dict(zip(JACKET_PARTS, parts, strict=True))

    @cached_property
    def before(self) -> dict[str, Any] | None:
        return None if self.unfinished else Recalculation(self.as_it_is).in_words

    @cached_property
    def after(self) -> dict[str, Any] | None:
        return None if self.unfinished else Recalculation(self.job).in_words

    @property
    def both(self) -> list[dict[str, Any]]:
        return [
            each | {"chance": _chance(each)} for each in filter(None, (self.before, self.after))
        ]

    @cached_property
    def cure(self) -> bool | None:
        if not self.after:
            return None
        chance = _chance(self.after)
        return chance is not None and Policy.current().limits.answer_at(chance) is Answer.SAFE

    @property
    def screening(self) -> dict[str, Any]:
        """The rules as they judged the trial. Evaluation is spared only where it proves a cure."""
        found = dict(self.job.about["screening"])
        return found | {
            "needs_detailed_evaluation": found["needs_detailed_evaluation"] or not self.cure
        }

    @property
    def is_worse(self) -> bool | None:
        """Damage counts beside the score, which is cut to tenths."""
        before, after = self.before, self.after
        if not (before and after and before["score"] and after["score"]):
            return None
        was, now = (each["damage_probabilities"]["complete"] for each in (before, after))
        return bool(after["score"]["median"] < before["score"]["median"] or now > _NOTICEABLE * was)

    @property
    def old_failures(self) -> list[str]:
        """Checks that fail before and after. The recalculated score takes no account of them."""
        return [text for key, text in _failed(self.after).items() if key in _failed(self.before)]

    @property
    def warnings(self) -> list[str]:
        if not self.after:
            return []
        new_failures = (
            Message("A check that did not fail before now fails. %(check)s", check=text)
            for key, text in _failed(self.after).items()
            if key not in _failed(self.before)
        )
        return [
            *[WORSE] * bool(self.is_worse),
            *new_failures,
            *Recalculation(self.job).why_stale(self.survey),
            *self.after["warnings"],
        ]


def _chance(result: dict[str, Any]) -> float | None:
    """The first release's results have only a score."""
    if chances := result.get("collapse_probability"):
        return float(chances["median"])
    return float(10 ** -result["score"]["median"]) if result["score"] else None


def _failed(result: dict[str, Any] | None) -> dict[tuple[str, ...], str]:
    checks = (check for check in (result or {}).get("checks", ()) if not check["passes"])
    return {(check["kind"], check["direction"], check["level"]): check["text"] for check in checks}
