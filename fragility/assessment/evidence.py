"""What a method gives to the assessment."""

from functools import cache
from typing import NamedTuple

from fragility.assessment.answers import Answer, Reason, Unchecked
from fragility.messages import Labelled, Message

_PLACES = {answer: place for place, answer in enumerate(Answer)}
_BESIDE_THE_SCORE = (Reason.SHEAR_BEFORE_YIELD, Reason.OVERRIDE_DECIDES)


class ChanceFrom(Labelled):
    """The best source first."""

    CALCULATION = "calculation", Message("From its own calculation")
    TABLE = "table", Message("From the school table")
    CLASS = "class", Message("From typical buildings of its kind")


class Chance(NamedTuple):
    """Of collapse in the 475-year earthquake."""

    probability: float
    source: ChanceFrom
    collapse_factor: float
    """The share of completely damaged buildings that collapse. `probability` includes it."""
    range: tuple[float, float] | None = None
    """The 5th and 95th percentiles."""


class Evidence(NamedTuple):
    findings: tuple[Message, ...] = ()
    """Each is made from a `Reason`."""
    covers: bool = False
    """The method can vouch for this building. With no such method, no building is safe."""
    why_not_covered: str = ""
    chance: Chance | None = None
    out_of_date: bool = False
    """It describes the building or its site as they were, so it counts only where it is worse."""
    unchecked: tuple[Unchecked, ...] = ()

    @property
    def answer(self) -> Answer:
        """What this evidence alone would say."""
        answers = (reason_of(finding).answer for finding in self.findings)
        return min(answers, key=rank_of, default=Answer.SAFE)

    @property
    def by_score(self) -> Answer:
        """As `answer`, by the side of each limit on which its score falls, and nothing else."""
        scored = (each for each in self.findings if reason_of(each) not in _BESIDE_THE_SCORE)
        return Evidence(tuple(scored)).answer


NO_EVIDENCE = Evidence()


def reason_of(finding: Message) -> Reason:
    assert isinstance(finding.code, Reason)
    return finding.code


@cache
def rank_of(answer: str) -> int:
    """0 is the worst."""
    return _PLACES[Answer(answer)]
