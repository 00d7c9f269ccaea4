"""How far second screenings agree with the surveys, by answer, by question and by screener."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from django.db.models import Count, F

from fragility.assessment.answers import Action, rank_of_action
from screening.accounts.access import require
from screening.accounts.models import User
from screening.quality.comparing import COMPARED
from screening.quality.desk_signs import DESK_SIGNS
from screening.quality.models import Direction, SecondScreening
from screening.questions.question import Question
from screening.register.models import COUNTED, Building
from screening.register.standing import DOUBT_BITS


@dataclass
class Matches:
    """Of the answers to questions."""

    agreed: int = 0
    compared: int = 0
    """Both screeners answered."""
    one_answered: int = 0

    def add(self, agrees: bool | None) -> None:
        self.agreed += bool(agrees)
        self.compared += agrees is not None
        self.one_answered += agrees is None

    @property
    def percent(self) -> int | None:
        """Rounded down, so that only full agreement shows as 100."""
        return 100 * self.agreed // self.compared if self.compared else None


@dataclass
class ScreenerAgreement:
    screener: User | None = None
    """None for the surveys that the server's own command imported."""
    as_first: int = 0
    as_second: int = 0
    questions: Matches = field(default_factory=Matches)
    safer: int = 0
    """How often their answer was safer than the other screener's."""
    graver: int = 0
    flags: dict[str, int] = field(default_factory=lambda: dict.fromkeys(map(str, DESK_SIGNS), 0))
    """Of the surveys that they began, how many have each sign of a desk today."""


@dataclass
class Agreement:
    directions: Counter[str]
    changes: list[tuple[Action, Action, int]]
    """The first answer, a different second one, and how often. The greatest worsening is first."""
    questions: list[tuple[Question, Matches]]
    screeners: list[ScreenerAgreement]
    """Both lists have the least agreement first."""

    @property
    def compared(self) -> int:
        return self.directions.total()


def agreement_for(user: User) -> Agreement:
    require(user.can_review)
    directions, changes = Counter[str](), Counter[tuple[str, str]]()
    by_question, by_screener = defaultdict[str, Matches](Matches), _flags_by_screener(user)
    blind = SecondScreening.objects.visible_to(user).filter(is_blind=True)
    for first_id, second_id, direction, questions, *actions in blind.values_list(
        "first_screener",
        "assignment__screener",
        "direction",
        "questions",
        "first_action",
        "second_action",
    ):
        first, second = by_screener[first_id], by_screener[second_id]
        directions[direction] += 1
        changes[actions[0], actions[1]] += 1
        first.as_first += 1
        second.as_second += 1
        if direction != Direction.SAME:
            safer, graver = (first, second) if direction == Direction.WORSE else (second, first)
            safer.safer += 1
            graver.graver += 1
        for name, agrees in questions.items():
            for matches in (by_question[name], first.questions, second.questions):
                matches.add(agrees)
    for pk, person in User.objects.in_bulk(by_screener.keys() - {None}).items():
        by_screener[pk].screener = person
    differing = [
        (Action(one), Action(other), number)
        for (one, other), number in changes.items()
        if one != other
    ]
    asked = [(each, by_question[each.name]) for each in COMPARED if each.name in by_question]
    return Agreement(
        directions,
        sorted(differing, key=lambda each: rank_of_action(each[1]) - rank_of_action(each[0])),
        sorted(asked, key=lambda each: _least_first(each[1])),
        sorted(
            by_screener.values(),
            key=lambda each: (_least_first(each.questions), str(each.screener)),
        ),
    )


def _least_first(matches: Matches) -> tuple[bool, int]:
    return matches.percent is None, matches.percent or 0


def _flags_by_screener(user: User) -> defaultdict[int | None, ScreenerAgreement]:
    by_screener = defaultdict[int | None, ScreenerAgreement](ScreenerAgreement)
    signs = F("doubt_bits").bitand(sum(DOUBT_BITS[each] for each in DESK_SIGNS))
    flagged = (
        Building.objects.visible_to(user)
        .annotate(signs=signs)
        .filter(COUNTED, signs__gt=0, survey__revisions__number=1)
    )
    for author_id, bits, number in flagged.values_list(
        "survey__revisions__author", "signs"
    ).annotate(Count("pk")):
        for sign in DESK_SIGNS:
            by_screener[author_id].flags[sign] += number * bool(bits & DOUBT_BITS[sign])
    return by_screener
