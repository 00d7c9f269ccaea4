"""Mail, and the page for a forgotten password. Jobs send it, so that no request waits for a mail server."""

import logging
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordResetForm
from django.core.mail import send_mail
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from fragility.messages import Message
from screening.accounts.models import User
from screening.accounts.password_links import link_path
from screening.jobs.kinds import Order, Progress
from screening.jobs.models import Job, State
from screening.jobs.queueing import enqueue
from screening.values.errors import Explained

_log = logging.getLogger(__name__)


def send_to(person: User, subject: str, text: str) -> None:
    try:
        send_mail(f"QuakeScreen: {subject}", text, None, [person.email])
    except OSError as error:
        _log.warning("The mail server did not take a message: %s", error)
        raise ValueError(Message("The mail server did not take the message.")) from error


PASSWORD_MAIL = "password_mail"
# Anyone can ask, so this is all that keeps an inbox and the queue from being flooded.
_LEAST_GAP = timedelta(minutes=5)


@login_not_required
def forgot_password(request: HttpRequest) -> HttpResponse:
    # Where any host name is accepted, the asker could choose the site that the link leads to.
    knows_address = settings.PUBLIC_URL or "*" not in settings.ALLOWED_HOSTS
    sends_email = bool(settings.SENDS_EMAIL and knows_address)
    form = PasswordResetForm(request.POST if request.method == "POST" else None)
    if not (sends_email and form.is_valid()):
        return render(request, "accounts/forgot.html", {"form": form, "sends_email": sends_email})
    site = request.build_absolute_uri("/").rstrip("/")
    order = Order(PASSWORD_MAIL, {"site": site, "language": translation.get_language()})
    lately = Job.objects.filter(kind=PASSWORD_MAIL, created_at__gt=timezone.now() - _LEAST_GAP)
    for person in form.get_users(form.cleaned_data["email"]):
        assert isinstance(person, User)
        if not lately.filter(owner=person).exclude(state=State.FAILED).exists():
            with suppress(Explained):  # a full queue must not show that the address is known
                enqueue(order, by=person)
    messages.info(request, _("If that address is known, a link is on its way to it."))
    return redirect("sign-in")


def send_link(job: Job, _progress: Progress) -> None:
    """The link is made here, so that no stored job or backup holds one."""
    person = job.asked_by
    context = {"user": person, "link": job.inputs["site"] + link_path(person)}
    with translation.override(job.inputs["language"]):
        text = render_to_string("accounts/password_email.txt", context)
        send_to(person, _("Set a password"), text)
