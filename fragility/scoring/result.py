"""A screening result, with every term that made it."""

from dataclasses import dataclass

from fragility.messages import Labelled, Message
from fragility.scoring.explanations import Explanation
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.layout import Typology
from fragility.scoring.p154 import Result as P154Result
from fragility.scoring.table import format_tenths
from fragility.scoring.walls import Thickness
from fragility.scoring.zones import Zone, ZoneSource


class Verdict(Labelled):
    NOT_SAFE = "not_safe", Message("Not safe")
    OUT_OF_SCOPE = "out_of_scope", Message("Out of scope")
    SAFE = "safe", Message("Safe")


@dataclass(frozen=True)
class Term:
    irregularity: Irregularity
    tenths: int
    reason: str


@dataclass(frozen=True)
class ZoneScore:
    zone: Zone
    basic_tenths: int
    terms: tuple[Term, ...]
    minimum_tenths: int

    @property
    def tenths(self) -> int:
        return self.basic_tenths + sum(term.tenths for term in self.terms)

    @property
    def verdict(self) -> Verdict:
        return Verdict.SAFE if self.tenths > self.minimum_tenths else Verdict.NOT_SAFE


@dataclass(frozen=True, eq=False)
class Result:
    """The school table's result. Like buildings share one instance, so it is compared by identity."""

    table_version: str
    verdict: Verdict
    zone: Zone | None
    zone_source: ZoneSource
    cut_off_tenths: int
    evaluation_reasons: tuple[str, ...]
    is_referred: bool
    notes: tuple[str, ...] = ()
    typology: Typology | None = None
    thickness: Thickness | None = None
    by_zone: tuple[ZoneScore, ...] = ()
    """All three zones, or none for a building out of scope."""
    p154: P154Result | None = None
    """The other method's score, to show beside this one. It never changes the verdict."""
    figures_lacking: tuple[str, ...] = ()
    """Irregularities that were found, and that this table cannot score."""

    @property
    def score(self) -> ZoneScore | None:
        return next((score for score in self.by_zone if score.zone is self.zone), None)

    @property
    def needs_detailed_evaluation(self) -> bool:
        return bool(self.evaluation_reasons)

    @property
    def zone_changes_verdict(self) -> bool:
        return len({score.verdict for score in self.by_zone}) > 1

    @property
    def summary(self) -> str:
        """Why the verdict is what it is, in one sentence."""
        score = self.score
        if score is None:
            return self.notes[0]
        if score.verdict is not self.verdict:
            return Message(Explanation.FAILS_IN_SOME_ZONE)
        values = {
            "score": format_tenths(score.tenths),
            "least": format_tenths(score.minimum_tenths),
        }
        if self.verdict is Verdict.SAFE:
            return Message(Explanation.ABOVE_MINIMUM, **values)
        return Message(Explanation.NOT_ABOVE_MINIMUM, **values)
