"""Long exports run as jobs, so that a person sees their progress."""

import tempfile
from typing import Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import translation

from fragility.messages import Message
from screening.desk.documents.lists import list_document
from screening.desk.exports import LISTINGS, write_export
from screening.jobs.kinds import Kind, Progress, register
from screening.jobs.models import Job

EXPORT = "export"


def export_path(job: Job) -> str:
    return f"exports/{job.pk}.{job.inputs['type']}"


def _export(job: Job, progress: Progress) -> dict[str, Any]:
    listing, kind = LISTINGS[job.inputs["list"]], job.inputs["type"]
    chosen = listing.filtered(job.asked_by, job.inputs["query"])
    if not chosen.is_valid():
        raise ValueError(Message("These filters are not valid."))
    with tempfile.TemporaryFile() as file, translation.override(job.inputs["language"]):
        if kind == "pdf":
            file.write(list_document(chosen, job.asked_by).pdf())
        else:
            write_export(file, kind, listing, chosen, job.asked_by, progress)
        default_storage.save(export_path(job), File(file))
    return {"reach": job.asked_by.reach}


register(
    Kind(
        EXPORT,
        Message("Export"),
        _export,
        in_background=True,
        result_url=lambda job: reverse("export-file", args=[job.pk]),
    )
)
