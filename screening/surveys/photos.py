"""Photos arrive one by one, each named by its SHA-256."""

import hashlib
import io
from collections.abc import Collection, Mapping
from typing import IO
from uuid import UUID

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from PIL import Image, ImageOps

from fragility.assessment.inspection import Defect
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.models import User
from screening.core.translation import say
from screening.register.write_lock import register_write_lock
from screening.surveys.list_rows import refresh_list_rows
from screening.surveys.models import Photo, PhotoKind, Revision, Survey
from screening.surveys.records import surveys_in_full
from screening.values.errors import Explained

MOST_BYTES = 20 * 2**20
MOST_PIXELS = 64_000_000
MOST_PIXELS_UNLESS_JPEG = 16_000_000
"""Only a JPEG can be decoded at a smaller size. The others take memory for every pixel."""
MOST_PER_SURVEY = 40
MOST_CAPTION = 200
_FORMATS = ("JPEG", "PNG", "WEBP")


class BadPhoto(Explained):
    pass


class DamagedInTransit(Explained):
    """Unlike a bad photo, this is worth sending again."""


def store_photo(
    survey: Survey, sha256: str, content: bytes, *, by: User, also_listed: Collection[str] = ()
) -> tuple[Photo, bool]:
    """The photo, and whether it is new. The file is on the disk before the row says so."""
    if survey.building.merged_into_id:
        survey = surveys_in_full().get(pk=survey.building.merged_into_id)
    require(by.can_survey and by.covers(survey.building.school))
    check_hash(sha256, content)
    listed = survey.revisions.values_list("photos", flat=True)
    if sha256 not in {*also_listed, *(photo["sha256"] for photos in listed for photo in photos)}:
        raise BadPhoto(Message("No revision of this survey lists this photo."))
    photo = checked_photo(sha256, content)
    photo.survey = survey
    save_file(photo, content)
    with register_write_lock() as now:
        if stored := survey.photos.filter(sha256=sha256).first():
            return stored, False
        photo.save()
        latest = surveys_in_full().get(pk=survey.pk)
        if not missing_photos(latest.revision):
            refresh_list_rows([latest], now)
    return photo, True


def check_hash(sha256: str, content: bytes) -> None:
    _check_size(content)
    if hashlib.sha256(content).hexdigest() != sha256:
        raise DamagedInTransit(Message("The photo does not match its hash. Send it again."))


def checked_photo(sha256: str, content: bytes) -> Photo:
    """Unsaved, and of no survey yet."""
    _check_size(content)
    return Photo(sha256=sha256, content_type=_recognise(content), size_bytes=len(content))


def save_file(photo: Photo, content: bytes) -> None:
    default_storage.save(photo.path, ContentFile(content))


def _check_size(content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise BadPhoto(Message("The photo is larger than %(most)s MB.", most=MOST_BYTES >> 20))


def missing_photos(revision: Revision) -> list[str]:
    arrived = arrived_photos(revision.survey_id) if revision.photos else set()
    return [photo["sha256"] for photo in revision.photos if photo["sha256"] not in arrived]


def arrived_photos(survey_id: UUID) -> set[str]:
    return set(Photo.objects.filter(survey=survey_id).values_list("sha256", flat=True))


def title_of(listed: Mapping[str, str]) -> str:
    """What a listed photo shows, and its caption."""
    subject = Defect(listed["defect"]) if "defect" in listed else PhotoKind(listed["kind"])
    return ": ".join(filter(None, (say(subject.label), listed.get("caption"))))


def shrunk(photo: Photo, longest_side: int) -> bytes:
    with default_storage.open(photo.path) as file:
        return shrunk_file(file, longest_side)


def shrunk_file(file: IO[bytes], longest_side: int) -> bytes:
    """An upright JPEG with no metadata."""
    with Image.open(file, formats=_FORMATS) as image:
        image.draft(None, (2 * longest_side, 2 * longest_side))
        picture = _as_on_paper(ImageOps.exif_transpose(image))
    picture.thumbnail((longest_side, longest_side))
    output = io.BytesIO()
    picture.save(output, "JPEG", quality=80)
    return output.getvalue()


def _as_on_paper(image: Image.Image) -> Image.Image:
    """A plain conversion makes clear pixels black, and 16-bit greys white."""
    if image.mode.startswith("I"):
        image = image.point(lambda level: level / 256).convert("L")
    if not image.has_transparency_data:
        return image.convert("RGB")
    paper, ink = Image.new("RGB", image.size, "white"), image.convert("RGBA")
    paper.paste(ink, mask=ink)
    return paper


def _recognise(content: bytes) -> str:
    """By what the file holds, whatever it is called."""
    most = MOST_PIXELS_UNLESS_JPEG
    try:
        with Image.open(io.BytesIO(content), formats=_FORMATS) as image:
            kind = "jpeg" if image.format == "MPO" else str(image.format).lower()
            most = MOST_PIXELS if kind == "jpeg" else most
            if image.width * image.height <= most:
                image.draft("L", (64, 64))
                image.load()
                return f"image/{kind}"
    except Image.DecompressionBombError:
        most = MOST_PIXELS
    except (OSError, SyntaxError, ValueError):
        # WebP's decoder takes memory for every pixel before it gives the size.
        if content[8:12] == b"WEBP":
            words = Message(
                "The photo is damaged, or has over %(most)s megapixels.", most=most // 10**6
            )
            raise BadPhoto(words) from None
        raise BadPhoto(
            Message("This is not a whole JPEG, PNG or WebP picture. Save HEIC photos as JPEG.")
        ) from None
    raise BadPhoto(Message("The photo has over %(most)s megapixels.", most=most // 10**6))
