"""The morning email that tells a person what awaits them."""

from contextlib import suppress

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from screening.accounts.models import User
from screening.desk.today import awaiting
from screening.jobs.kinds import Order, Progress
from screening.jobs.models import Job
from screening.jobs.queueing import enqueue
from screening.operations.mail import send_to
from screening.values.errors import Explained

DAILY_EMAIL = "daily_email"
FROM_HOUR = 6


def queue_daily_emails() -> int:
    """Safe to call at any time, from any number of servers. Returns how many it queued."""
    now, queued = timezone.localtime(), 0
    if not settings.SENDS_EMAIL or now.hour < FROM_HOUR:
        return queued
    wanting = User.objects.filter(is_active=True, wants_daily_email=True).exclude(email="")
    due = wanting.exclude(daily_email_on=now.date())
    for person in due:
        has_work = bool(awaiting(person))
        with suppress(Explained), transaction.atomic():  # a full queue is tried again later
            if due.filter(pk=person.pk).update(daily_email_on=now.date()) and has_work:
                enqueue(Order(DAILY_EMAIL, {"day": str(now.date())}), by=person)
                queued += 1
    return queued


def send_daily_email(job: Job, _progress: Progress) -> None:
    person = job.asked_by
    if tasks := awaiting(person):
        with translation.override(person.language or settings.LANGUAGE_CODE):
            context = {"person": person, "tasks": tasks, "site": settings.PUBLIC_URL}
            text = render_to_string("programme/daily_email.txt", context)
            send_to(person, _("What awaits you"), text)
