"""An engineer signs a finding, which overrules the assessment."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Self
from uuid import UUID

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from fragility.assessment.answers import Answer
from fragility.assessment.weighing import FollowUp, SignedFinding
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.kit.downloads import PDF_TYPE, attachment
from screening.programme.models import Finding
from screening.questions.changes import has_works_beyond_the_table, is_no_worse
from screening.register.write_lock import register_write_lock
from screening.surveys.models import Cause, Score, Survey
from screening.surveys.photos import MOST_BYTES, BadPhoto, checked_photo
from screening.surveys.reassess import reassess
from screening.surveys.records import load_surveys, record_of, structure_of
from screening.surveys.review import CHANGED_MEANWHILE, CHOOSE_FIRST
from screening.surveys.scorer import Scorer
from screening.values.errors import Conflict, Explained

MOST_SUMMARY = 4000
WITHDRAWN = Message("This survey is withdrawn, and no list counts it.")
TAGGED_MEANWHILE = Message("Its tag has changed since you opened it. Look at it again.")
BAD_REPORT = Message(
    "The report must be a whole PDF, JPEG or PNG file of at most %(most)s MB.",
    most=MOST_BYTES >> 20,
)


@dataclass(frozen=True)
class Signature:
    revision_id: UUID
    """The survey that the engineer had before them."""
    answer: Answer
    summary: str
    registration_no: str
    report: bytes
    tag_seen: str | None = None
    """As `tag_to_lift` was when the engineer looked, or None if not said."""

    @classmethod
    def of(cls, given: Mapping[str, Any], report: bytes) -> Self:
        return cls(
            given["revision_id"],
            Answer(given["answer"]),
            given["summary"],
            given["registration_no"],
            report,
            given.get("tag_seen"),
        )


def sign_finding(survey: Survey, signature: Signature, *, by: User) -> Finding:
    """Safe to repeat. The report is on the disk before the row says so."""
    require(by.can_sign and by.covers(survey.building.school))
    sha256 = hashlib.sha256(signature.report).hexdigest()
    said = {
        "revision_id": signature.revision_id,
        "answer": signature.answer.value,
        "summary": signature.summary,
        "engineer_id": by.pk,
        "registration_no": signature.registration_no,
        "report_sha256": sha256,
    }
    finding = Finding(
        building_id=survey.pk, signed_name=str(by), report_type=_type_of(signature.report), **said
    )
    default_storage.save(finding.report_path, ContentFile(signature.report))
    with register_write_lock() as now:
        [survey] = load_surveys([survey.pk])
        if survey.revision_id != signature.revision_id:
            raise Conflict(CHANGED_MEANWHILE)
        if survey.competing_revisions or survey.building.is_withdrawn:
            raise Conflict(CHOOSE_FIRST if survey.competing_revisions else WITHDRAWN)
        if same := _repeated(survey.score.follow_up, signature, said):
            return same
        to_lift, seen = tag_to_lift(survey.score), signature.tag_seen
        if seen is not None and not set(to_lift.split()) <= set(seen.split()):
            raise Conflict(TAGGED_MEANWHILE)
        finding.stamp, finding.created_at = now, timezone.now()
        finding.save()
        after = partial(_after, finding, survey.score)
        reassess([survey], Scorer(), now, Cause.FINDING, follow_up=after)
        message = Message(
            "Signed a finding: %(answer)s. %(summary)s",
            answer=Message("Safe") if signature.answer is Answer.SAFE else signature.answer.label,
            summary=signature.summary,
        )
        log(by, "finding", message, survey.building)
    return finding


def _repeated(follow_up: FollowUp, signature: Signature, said: Mapping[str, Any]) -> Finding | None:
    """The finding that stands. Or an earlier one of safe, which knew nothing of a tag given since."""
    same = Finding.objects.filter(**said).order_by("stamp")
    if follow_up.was_tagged and signature.answer is Answer.SAFE and signature.tag_seen is None:
        return same.last()
    standing = follow_up.finding_in_force
    return same.filter(pk=standing.id).first() if standing else None


def registration_no_of(engineer: User) -> str:
    """As they last gave it."""
    own_last = Finding.objects.filter(engineer=engineer).order_by("created_at").last()
    return own_last.registration_no if own_last else ""


def tag_to_lift(score: Score) -> str:
    """The IDs of the inspections whose tags a finding of safe would lift."""
    tagged = score.follow_up.adverse_tag
    return tagged.inspection_ids if tagged else ""


def _after(finding: Finding, seen: Score, score: Score) -> FollowUp:
    """The official list may show an earlier survey. Only bad news reaches one that differs."""
    record = record_of(score.revision)
    signed = SignedFinding(
        str(finding.pk),
        finding.answer,
        finding.signed_name,
        str(timezone.localdate(finding.created_at)),
        structure_of(record),
        seen.result["pga_g"],
    )
    before = score.follow_up
    replaced = before._replace(finding=signed, works_unsigned=False, works_signed=False)
    if signed.is_adverse:
        return replaced
    tagged = None if before.adverse_tag else before.tagged
    if not is_no_worse(record_of(seen.revision), record):
        # It replaces a finding of not safe only once the survey that the engineer saw is approved.
        return before.with_tag(tagged)
    return replaced._replace(works_signed=has_works_beyond_the_table(record), tagged=tagged)


def _type_of(report: bytes) -> str:
    if b"%PDF-" in report[:1024] and b"%%EOF" in report[-4096:] and len(report) <= MOST_BYTES:
        return PDF_TYPE
    try:
        return checked_photo("", report).content_type
    except BadPhoto:
        raise Explained(BAD_REPORT) from None


def report_response(user: User, pk: UUID) -> FileResponse:
    """As a download: a PDF can hold a script."""
    finding = get_object_or_404(Finding.objects.visible_to(user), pk=pk)
    response = FileResponse(
        default_storage.open(finding.report_path), content_type=finding.report_type
    )
    name = attachment(f"{finding.building.code}-finding", finding.report_type.partition("/")[2])
    response["Content-Disposition"] = name["Content-Disposition"]
    return response
