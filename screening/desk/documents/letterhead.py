"""The ministry's name and emblem, on all that it signs."""

import io

from django.db import transaction

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.desk.models import LetterheadChoice
from screening.kit.document import Document, Letterhead
from screening.surveys.photos import checked_photo, shrunk_file
from screening.values.errors import Explained

MOST_LINES, MOST_LETTERS = 6, 600
_LOGO_PIXELS = 600


def current_letterhead() -> Letterhead:
    choice = LetterheadChoice.objects.order_by("pk").last()
    return (
        Letterhead(choice.lines, bytes(choice.logo), choice.signatory) if choice else Letterhead()
    )


def official_document(
    title: str, subtitle: str = "", *, landscape: bool = False, one_page: bool = False
) -> Document:
    return Document(
        title, subtitle, landscape=landscape, letterhead=current_letterhead(), one_page=one_page
    )


@transaction.atomic
def set_letterhead(lines: str, signatory: str, logo: bytes | None, *, by: User) -> None:
    """With no `logo` the present one stays, and an empty one removes it."""
    require(by.can_set_policy)
    kept = [line for line in map(str.strip, lines.splitlines()) if line]
    if len(kept) > MOST_LINES:
        raise Explained(Message("A letterhead has at most %(most)s lines.", most=MOST_LINES))
    if logo:
        checked_photo("", logo)
        logo = shrunk_file(io.BytesIO(logo), _LOGO_PIXELS)
    logo = current_letterhead().logo if logo is None else logo
    LetterheadChoice.objects.create(
        lines="\n".join(kept), signatory=signatory, logo=logo, author=by
    )
    log(by, "letterhead", Message("Changed the letterhead"))
