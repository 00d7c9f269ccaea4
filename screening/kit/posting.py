"""Reading what a plain form posted, and saying why an action was refused."""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.forms import BaseForm
from django.http import HttpRequest, QueryDict

from screening.core.translation import say
from screening.values.errors import Explained
from screening.values.text import paragraphs, tidy


def posted_ids(request: HttpRequest, name: str) -> list[UUID]:
    try:
        return [UUID(text) for text in request.POST.getlist(name)]
    except ValueError:
        raise BadRequest(name) from None


def posted_text(request: HttpRequest, name: str, most: int) -> str:
    return paragraphs(most)(tidy(request.POST.get(name, "")))


def posted_file(request: HttpRequest, most_bytes: int) -> bytes:
    """The upload called `file`. One that is too long comes with a byte too many, for its reader to refuse."""
    file = next(iter(request.FILES.getlist("file")), None)
    return file.read(most_bytes + 1) if file else b""


@contextmanager
def explained(request: HttpRequest, form: BaseForm | None = None) -> Iterator[None]:
    """With a form, the refusal shows on it, and what was typed is kept."""
    try:
        yield
    except Explained as fault:
        if form is None:
            messages.error(request, say(fault.message))
        else:
            form.add_error(None, say(fault.message))


def posted_for(request: HttpRequest, action: str) -> QueryDict | None:
    """The data for one of a page's forms, if its button was the one pressed."""
    return request.POST if request.POST.get("action") == action else None
