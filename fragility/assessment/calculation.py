"""A frame's capacity, as it is stored, and the curve and evidence that follow from it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, NamedTuple, Self

from fragility.assessment.answers import Answer, Reason
from fragility.assessment.chance import BY_CLASS, NO_SHAKING, Limits
from fragility.assessment.weighing import Evidence
from fragility.collapse import Calibration, CollapseCurve
from fragility.demand.spectra import spectrum_from_dict
from fragility.demand.zones import Shapes, anchor_pga_g
from fragility.messages import Message
from fragility.performance.points import Status
from fragility.scoring.layout import Structure
from fragility.structure.building import SurveyedBuilding

_EARLIER_LIMIT_TENTHS = 10  # of the releases that stored a score and no capacity


class Calculation(NamedTuple):
    """All that an assessment keeps of a frame's calculation. Its fields are plain JSON.

    No level of shaking changes it.
    """

    basis: str
    """See `basis_of`."""
    status: str
    """CONVERGED wherever a capacity was found, whatever the demand."""
    capacity_g: float | None = None
    """If the calculation failed, that of the last one that did not, or of the nearest frame."""
    low_g: float | None = None
    high_g: float | None = None
    shear_before_yield: bool = False
    job: str = ""

    @classmethod
    def found(
        cls,
        basis: str,
        status: str,
        range_g: tuple[float, float, float] | None,
        shear_before_yield: bool,
        job: str = "",
    ) -> Self:
        """`range_g` holds the 5th percentile of the capacity, its median and its 95th."""
        if not range_g or not (range_g[1] or status in (Status.UNSTABLE, Status.NOT_ANALYSED)):
            return cls(basis, status, job=job)
        low_g, median_g, high_g = range_g
        if status != Status.NOT_ANALYSED:
            status = Status.CONVERGED if median_g else Status.UNSTABLE
        return cls(basis, status, median_g, low_g, high_g, shear_before_yield, job)

    @classmethod
    def of(cls, result: Mapping[str, Any], basis: str, job: str = "") -> Self:
        """From a result of `recalculate`, of this release or an earlier one."""
        if result["score"] is None:
            return cls(basis, result["status"], job=job)
        if "capacity_g" not in result:
            tenths = round(10 * result["score"]["median"])
            pga_g = anchor_pga_g(spectrum_from_dict(result["spectrum"]))
            return cls._from_a_score(basis, result["status"], tenths, pga_g, job)
        low_g, median_g, high_g = (result["capacity_g"][end] for end in ("low", "median", "high"))
        range_g = low_g, median_g, high_g
        return cls.found(basis, result["status"], range_g, result["shear_before_yield"], job)

    @classmethod
    def stored(cls, fields: Mapping[str, Any], pga_g: float | None) -> Self:
        """`pga_g` is that of the assessment that it was stored with."""
        if "capacity_g" in fields:
            return cls(**fields)
        basis, status, tenths = fields["basis"], fields["status"], fields["score_tenths"]
        return cls._from_a_score(basis, status, tenths, pga_g, fields["job"])

    @classmethod
    def _from_a_score(
        cls, basis: str, status: str, tenths: int | None, pga_g: float | None, job: str
    ) -> Self:
        """A frame that an earlier release found not safe stays so until it is calculated again.

        It is given a capacity equal to its demand, which is just over today's limit.
        """
        if status == Status.UNSTABLE:
            return cls(basis, status, 0.0, job=job)
        if status not in (Status.CONVERGED, Status.CAPACITY_EXCEEDED):
            return cls(basis, status, job=job)
        was_not_safe = status != Status.CONVERGED or (tenths or 0) <= _EARLIER_LIMIT_TENTHS
        return cls(basis, Status.CONVERGED, pga_g if was_not_safe else None, job=job)

    @property
    def failed(self) -> bool:
        return self.status not in (Status.CONVERGED, Status.UNSTABLE)

    def status_at(self, pga_g: float | None) -> str:
        is_exceeded = self.status == Status.CONVERGED and 0 < (self.capacity_g or 0) < (pga_g or 0)
        return Status.CAPACITY_EXCEEDED if is_exceeded else self.status


def basis_of(building: SurveyedBuilding, shapes: Shapes, solver_version: object) -> str:
    """A fingerprint of a calculation's inputs, which shows whether a stored one is out of date.

    Unanswered questions are left out, so adding a question changes no fingerprint.
    """
    described = asdict(building, dict_factory=_answered)
    described.pop("overrides", None)
    parts = [described, [shape.as_dict() for shape in shapes], solver_version]
    # 3 and 3.0 are one size.
    plain = json.loads(json.dumps(parts), parse_int=float)
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:32]


def _answered(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    return {name: value for name, value in fields if not (value in (None, ()) or value is False)}


def kept_of(old: Calculation | None, new: Calculation, basis: str) -> Calculation:
    """Chooses between a stored calculation and a new one. `basis` is the building's present one.

    A calculation that is out of date replaces another only if it is weaker. One that failed keeps
    the lower of the capacities that are known.
    """
    if old is None:
        return new
    if new._replace(job="") == old._replace(job=""):
        return old
    if new.basis == basis:
        known_g = [each.capacity_g for each in (old, new) if each.capacity_g is not None]
        return new._replace(capacity_g=min(known_g, default=None)) if new.failed else new
    is_weaker = new.capacity_g is not None and (
        old.capacity_g is None or new.capacity_g < old.capacity_g
    )
    return new if is_weaker and old.basis != basis else old


class FrameState(NamedTuple):
    """What is known of a frame's capacity."""

    storeys: int
    steel_is_known: bool
    standard_g: float | None
    """The capacity of the standard frame most like it. None if its walls are not recorded."""
    calculation: Calculation | None
    out_of_date: bool

    @property
    def is_due(self) -> bool:
        return self.standard_g is not None and (self.out_of_date or not self.calculation)

    @property
    def is_calculated(self) -> bool:
        return bool(self.calculation and not self.out_of_date and not self.calculation.failed)

    def curve(self, calibration: Calibration) -> CollapseCurve:
        """The frame's collapse curve. With no current calculation, it is the worst of the stand-ins."""
        found, curves = self.calculation, []
        if found and found.capacity_g is not None:
            curves.append(self.curve_at(found.capacity_g, calibration))
        if self.is_calculated:
            return curves[0]
        if self.standard_g is not None:
            curves.append(calibration.frame_curve(self.standard_g, self.storeys).as_typical())
        if self.standard_g is None or (found and found.failed):
            curves.append(calibration.class_curve(Structure.RC_FRAME, self.storeys))
        return min(curves, key=lambda each: each.median_g)

    def curve_at(self, capacity_g: float, calibration: Calibration) -> CollapseCurve:
        return calibration.frame_curve(capacity_g, self.storeys, steel_is_known=self.steel_is_known)


def calculation_evidence(
    frame: FrameState, curve: CollapseCurve, pga_g: float | None, limits: Limits
) -> Evidence:
    """What a frame's calculation says of it. `curve` is the frame's collapse curve."""
    own = [Message(Reason.CALCULATION_FAILED)] * bool(
        frame.calculation and frame.calculation.failed
    )
    by_class: tuple[Message, ...] = ()
    if curve.capacity_g == 0:
        own.append(Message(Reason.CANNOT_STAND))
    elif pga_g and curve.capacity_g is None:
        by_class = BY_CLASS[limits.answer_at(curve.chance(pga_g))]
    elif pga_g and curve.capacity_g:
        own += _by_its_chance(curve.chance(pga_g), curve.capacity_g < pga_g, limits)
    if own and frame.out_of_date:
        own.append(Message(Reason.CALCULATION_OUT_OF_DATE))
    if not pga_g:
        return Evidence((*own, *by_class), why_not_covered=NO_SHAKING)
    return Evidence((*own, *by_class), covers=frame.is_calculated, awaited=frame.is_due)


def _by_its_chance(probability: float, is_exceeded: bool, limits: Limits) -> list[Message]:
    match limits.answer_at(probability):
        case Answer.NOT_SAFE if is_exceeded:
            return [Message(Reason.CAPACITY_EXCEEDED)]
        case Answer.NOT_SAFE:
            return [Message(Reason.CALCULATION_NOT_SAFE)]
        case Answer.NEEDS_ENGINEER:
            return [Message(Reason.CALCULATION_UNDER_CUT_OFF)]
    return []
