"""Engineers' findings beside the screening that came before them, and the draw that tests its Safes."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple
from uuid import UUID

from fragility.assessment.answers import Action, Answer, Reason
from fragility.assessment.serialise import ReasonDict
from fragility.messages import Packed
from screening.accounts.models import Role, User
from screening.programme.models import Finding
from screening.register.models import COUNTED, Building
from screening.register.standing import State
from screening.surveys.models import Cause, Move, Score, Source

SHARE_DRAWN = 0.05
"""Assumed."""
MOST_DRAWN = 300
"""If none of so many is wrong, the 95% interval for the share of wrong Safes ends near 1%."""
_CONFIDENCE = 0.95


class Pair(NamedTuple):
    """A building's first finding, and the screening that the engineer started from."""

    building: UUID
    action: Action
    reasons: list[ReasonDict]
    is_adverse: bool


@dataclass
class Tally:
    evaluated: int = 0
    not_safe: int = 0

    def add(self, pair: Pair) -> None:
        self.evaluated += 1
        self.not_safe += pair.is_adverse

    @property
    def safe(self) -> int:
        return self.evaluated - self.not_safe

    @property
    def share(self) -> float | None:
        return self.not_safe / self.evaluated if self.evaluated else None

    @property
    def interval(self) -> tuple[float, float]:
        """For that share, at 95%, by the exact method of Clopper and Pearson (1934)."""
        from scipy.special import betaincinv  # too slow to load for every command

        tail = (1 - _CONFIDENCE) / 2
        low = betaincinv(self.not_safe, self.safe + 1, tail) if self.not_safe else 0
        high = betaincinv(self.not_safe + 1, self.safe, 1 - tail) if self.safe else 1
        return float(low), float(high)


class Hindsight(NamedTuple):
    by_action: dict[Action, Tally]
    by_reason: dict[Reason, Tally]
    examples: dict[Reason, Packed]
    """How one of the buildings gave each reason."""
    drawn: int
    wrong_safes: Tally
    """Of the drawn buildings alone. Engineers choose the others for a cause, which would bias it."""
    missed: list[Building]
    """Safe by screening, and then found not safe."""


def first_findings() -> list[Pair]:
    """An engineer's measurements are part of the evaluation, so the screening is taken before them.

    A finding that follows works says nothing of the screening, and is left out.
    """
    findings = Finding.objects.order_by("-created_at")
    first = {
        pk: (at, answer)
        for pk, at, answer in findings.values_list("building", "created_at", "answer")
    }
    works = findings.filter(building__state_changes__state=State.UNDER_WORKS)
    for pk, begun in works.values_list("building", "building__state_changes__created_at"):
        if pk in first and begun < first[pk][0]:
            del first[pk]
    scores = Score.objects.filter(revision__survey__in=Finding.objects.values("building"))
    screened: dict[UUID, UUID] = {}
    measured = set()
    for pk, score, at, role, source in scores.order_by(
        "revision__number", "created_at"
    ).values_list(
        "revision__survey", "pk", "created_at", "revision__author__role", "revision__source"
    ):
        if pk in screened and role == Role.ENGINEER and source != Source.PLAN:
            measured.add(pk)
        if pk in first and pk not in measured and at < first[pk][0]:
            screened[pk] = score
    results = Score.objects.only("result").in_bulk(screened.values())
    return [
        Pair(
            pk,
            results[score].action,
            results[score].result.get("assessment_reasons", []),
            first[pk][1] == Answer.NOT_SAFE,
        )
        for pk, score in screened.items()
    ]


def drawn_safes(pairs: Iterable[Pair]) -> set[UUID]:
    """Of all that were called safe with no finding of their own, those whose IDs hash lowest.

    So the draw is random, and yet the same at each look.
    """
    safe = Building.objects.filter(COUNTED, action=Action.MAINTAIN, findings=None)
    pool = {*safe.values_list("pk", flat=True)}
    pool |= {each.building for each in pairs if each.action is Action.MAINTAIN}
    # One that was corrected before its finding must stay, or the draw would lose its wrong Safes.
    corrected = Move.objects.filter(before=Answer.SAFE, cause__in=(Cause.SURVEY, Cause.SECOND))
    pool.update(corrected.values_list("building", flat=True))
    size = min(round(SHARE_DRAWN * len(pool)), MOST_DRAWN)
    return set(sorted(pool, key=lambda pk: hashlib.sha256(pk.bytes).digest())[:size])


def hindsight_for(user: User) -> Hindsight:
    pairs, visible = first_findings(), Building.objects.visible_to(user)
    drawn = set(visible.filter(pk__in=drawn_safes(pairs)).values_list("pk", flat=True))
    evaluated = set(visible.exclude(findings=None).values_list("pk", flat=True))
    pairs = [each for each in pairs if each.building in evaluated]
    by_action = {action: Tally() for action in Action}
    by_reason: dict[Reason, Tally] = defaultdict(Tally)
    examples, wrong_safes = {}, Tally()
    for pair in pairs:
        by_action[pair.action].add(pair)
        for reason, text in {Reason(each["code"]): each["text"] for each in pair.reasons}.items():
            by_reason[reason].add(pair)
            examples[reason] = text
        if pair.building in drawn:
            wrong_safes.add(pair)
    missed = [each.building for each in pairs if each.action is Action.MAINTAIN and each.is_adverse]
    return Hindsight(
        {action: tally for action, tally in by_action.items() if tally.evaluated},
        dict(sorted(by_reason.items(), key=lambda each: -each[1].evaluated)),
        examples,
        len(drawn),
        wrong_safes,
        list(visible.filter(pk__in=missed).order_by("priority")),
    )
