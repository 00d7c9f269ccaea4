"""The evidence that each method gives, and how it is weighed into one answer.

An engineer's signed finding, works on the building or a tag can then overrule that answer.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

from fragility.assessment.answers import Action, Answer, Reason, Unchecked
from fragility.assessment.tags import Tag, Tagged
from fragility.messages import Message

_LIFTED_BY_SIGNED_WORKS = (
    Reason.TABLE_NOT_SAFE,
    Reason.TABLE_UNDER_CUT_OFF,
    Reason.STRENGTHENING_UNSIGNED,
)
REASON_OF_TAG: dict[str, Reason] = {
    Tag.UNSAFE: Reason.TAGGED_UNSAFE,
    Tag.RESTRICTED: Reason.TAGGED_RESTRICTED,
}
_REASON_ORDER = {reason: place for place, reason in enumerate(Reason)}


class Evidence(NamedTuple):
    """What one method found about a building, for `weigh`."""

    findings: tuple[Message, ...] = ()
    """Each is made from a `Reason`."""
    covers: bool = False
    """The method can vouch for this building. With no such method, no building is safe."""
    why_not_covered: str = ""
    awaited: bool = False
    """The method has yet to calculate the building, and nothing is safe before it has."""
    unchecked: tuple[Unchecked, ...] = ()


NO_EVIDENCE = Evidence()


def reason_of(finding: Message) -> Reason:
    assert isinstance(finding.code, Reason)
    return finding.code


class SignedFinding(NamedTuple):
    id: str
    answer: str
    """Safe or not safe."""
    engineer: str
    signed_on: str
    structure: str
    """Identifies the answers that the survey then gave about the structure."""
    pga_g: float | None
    lapsed: bool = False

    @property
    def is_adverse(self) -> bool:
        return self.answer != Answer.SAFE

    def for_building(self, structure: str, pga_g: float | None) -> Self:
        """A finding of safe lapses for good if the structure differs, or the shaking has risen.

        One of not safe stands until an engineer replaces it.
        """
        has_changed = structure != self.structure or (pga_g or 0) > (self.pga_g or 0)
        return self._replace(lapsed=not self.is_adverse and (self.lapsed or has_changed))


class SecondOpinion(NamedTuple):
    """A second screening that is worse than the survey. It bars Safe until a reviewer settles it."""

    dangerous: bool = False
    returned: bool = False
    """The reviewer has returned the survey, and its next approval lifts the bar."""

    @property
    def findings(self) -> list[Message]:
        return [Message(Reason.SECOND_OPINION), *[Message(Reason.PRESENT_DANGER)] * self.dangerous]


class FollowUp(NamedTuple):
    """What has happened to a building since it was screened: a finding, works and a tag."""

    finding: SignedFinding | None = None
    """The latest."""
    works_unsigned: bool = False
    works_signed: bool = False
    """An engineer has signed its jackets, concrete walls or gaps, which the school table cannot see."""
    tagged: Tagged | None = None
    """The worst since an engineer last lifted one."""
    second_opinion: SecondOpinion | None = None
    was_tagged: bool = False
    """It has been Unsafe or Restricted, so its type plan's signature of safe no longer clears it."""

    @property
    def adverse_tag(self) -> Tagged | None:
        return self.tagged if self.tagged and self.tagged.is_adverse else None

    @property
    def finding_in_force(self) -> SignedFinding | None:
        return None if self.finding is None or self.finding.lapsed else self.finding

    def with_works_begun(self) -> "FollowUp":
        """The follow-up once works begin. A finding of safe lapses, and one of not safe stays."""
        return self.doubted()._replace(works_unsigned=True, works_signed=False)

    def with_tag(self, tagged: Tagged | None) -> "FollowUp":
        """Unsafe or Restricted lapses a finding of safe for good."""
        changed = self._replace(tagged=tagged)
        return changed.once_tagged() if changed.adverse_tag else changed

    def once_tagged(self) -> "FollowUp":
        """On learning that it has been Unsafe or Restricted, even if that tag is lifted."""
        return self.doubted()._replace(was_tagged=True)

    def doubted(self) -> "FollowUp":
        """With any finding of safe lapsed."""
        if self.finding and not self.finding.is_adverse:
            return self._replace(finding=self.finding._replace(lapsed=True))
        return self

    def under_a_condemned_plan(self) -> "FollowUp":
        """An earlier finding of safe lapses, unless it was of works that strengthened the building."""
        return self if self.works_signed else self.doubted()


NO_FOLLOW_UP = FollowUp()


@dataclass(frozen=True)
class Assessment:
    reasons: tuple[Message, ...]
    """The worst first. A building that is safe by screening has none."""
    unchecked: tuple[Unchecked, ...]

    @property
    def codes(self) -> list[Reason]:
        return [reason_of(each) for each in self.reasons]

    @property
    def action(self) -> Action:
        return reason_of(self.reasons[0]).action if self.reasons else Action.MAINTAIN

    @property
    def answer(self) -> Answer:
        return self.action.answer


@lru_cache(maxsize=4096)
def weigh(*evidence: Evidence) -> Assessment:
    """Turns the evidence of every method into one assessment.

    The worst finding decides, and a good result from one method clears nothing from another. A
    building that no method covers, or that awaits its calculation, is never safe.

    Args:
        *evidence: What each method found.

    Returns:
        The reasons, worst first, from which the answer and the action follow.
    """
    findings = [finding for each in evidence for finding in each.findings]
    if any(each.awaited for each in evidence):
        findings = findings or [Message(Reason.AWAITING_CALCULATION)]
    elif not any(each.covers for each in evidence):
        why = next((each.why_not_covered for each in evidence if each.why_not_covered), "")
        findings.append(Message(Reason.NOT_COVERED, why=why))
    unchecked = tuple(question for each in evidence for question in each.unchecked)
    return worst_first(findings, unchecked)


def overrule(screened: Assessment, follow_up: FollowUp, *, is_awaited: bool = False) -> Assessment:
    """Applies what has happened since screening. Only a signature can improve the answer.

    `is_awaited` says that the building has yet to be calculated as it stands.
    """
    lifted = _LIFTED_BY_SIGNED_WORKS if follow_up.works_signed else ()
    findings = [each for each in screened.reasons if reason_of(each) not in lifted]
    disputed = follow_up.second_opinion.findings if follow_up.second_opinion else []
    findings += [Message(Reason.WORKS_UNSIGNED)] * follow_up.works_unsigned + disputed
    if tagged := follow_up.adverse_tag:
        findings.append(Message(REASON_OF_TAG[tagged.tag], date=tagged.inspected_on))
    if signed := follow_up.with_tag(follow_up.tagged).finding_in_force:
        by = {"engineer": signed.engineer, "date": signed.signed_on}
        if not signed.is_adverse:
            return worst_first(disputed or [Message(Reason.ENGINEER_SAFE, **by)], ())
        findings.append(Message(Reason.ENGINEER_NOT_SAFE, **by))
    if screened.reasons and not findings and is_awaited:
        findings.append(Message(Reason.AWAITING_CALCULATION))
    return worst_first(findings, screened.unchecked)


def worst_first(findings: Iterable[Message], unchecked: tuple[Unchecked, ...]) -> Assessment:
    reasons = sorted(dict.fromkeys(findings), key=lambda each: _REASON_ORDER[reason_of(each)])
    return Assessment(tuple(reasons), unchecked)
