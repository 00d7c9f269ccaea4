"""What the jobs that run a building through ground-motion records share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fragility.messages import Message, pack
from fragility.quantities import BadInput
from screening.accounts.models import User
from screening.core.translation import say
from screening.jobs.kinds import Order
from screening.jobs.models import Job
from screening.jobs.queueing import enqueue
from screening.methods.inputs import Values
from screening.methods.records import chosen_records
from screening.methods.subjects import Subject
from screening.surveys.models import Survey


def queue_study(
    kind: str,
    inputs: Values,
    record_ids: Sequence[Any],
    subject: Subject,
    notes: Sequence[str],
    survey: Survey | None,
    *,
    by: User,
) -> Job:
    """Only a person who may analyse has records, and only their own can be chosen."""
    records = chosen_records(record_ids, by)
    if not records:
        raise BadInput(Message("Choose at least one record."))
    unitless = (
        Message("%(name)s states no units, so g was assumed.", name=each.name)
        for each in records
        if each.units_assumed
    )
    about = {
        "subject": replace(subject, notes=(*subject.notes, *notes, *unitless)).as_dict(pack),
        "revision": survey and str(survey.revision_id),
    }
    inputs = {**inputs, "records": [str(each.pk) for each in records]}
    return enqueue(Order(kind, inputs, survey.pk if survey else None, about), by=by)


def subject_in_words(job: Job) -> dict[str, Any]:
    subject = job.about["subject"]
    notes = list(subject["notes"])
    if job.building and str(job.building.survey.revision_id) != job.about["revision"]:
        notes.append(Message("The survey has changed since this was calculated."))
    return {**subject, "label": say(subject["label"]), "notes": [say(note) for note in notes]}
