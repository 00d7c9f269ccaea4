"""Finding what a page or an API route asks for, among what the person may see."""

from uuid import UUID

from django.core.files.storage import default_storage
from django.http import FileResponse
from django.shortcuts import get_object_or_404

from screening.accounts.models import User
from screening.register.models import School
from screening.surveys.models import Photo, Survey
from screening.surveys.records import surveys_in_full


def survey_or_404(user: User, pk: UUID) -> Survey:
    return get_object_or_404(surveys_in_full().visible_to(user), pk=pk)


def photo_response(user: User, pk: UUID, sha256: str) -> FileResponse:
    found = get_object_or_404(Photo.objects.visible_to(user), survey=pk, sha256=sha256)
    response = FileResponse(default_storage.open(found.path), content_type=found.content_type)
    response["ETag"] = f'"{found.sha256}"'
    return response


def school_or_404(user: User, pk: UUID) -> School:
    return get_object_or_404(
        School.objects.visible_to(user).select_related("district__province"), pk=pk
    )
