"""The second screenings that await a person: as lists, and as tasks on Home."""

from collections.abc import Iterator

from django.urls import reverse

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.models import Role, User
from screening.desk.today import Task
from screening.quality.drawing import without_a_screener
from screening.quality.models import Assignment, Assignments, Stage

UNTAKEN = "untaken"
LISTS: dict[str, str] = {
    Stage.DISPUTED.value: Stage.DISPUTED.label,
    UNTAKEN: Message("Nobody can take them"),
    **{each.value: each.label for each in (Stage.OPEN, Stage.DONE, Stage.SETTLED)},
}


def assignments_for(user: User, listed: str = "") -> Assignments:
    """`listed` is one of `LISTS`. A screener has only their own, while those are open."""
    if not user.can_review:
        require(user.can_survey)
        mine = Assignment.objects.to_screen_by(user)
        return mine if listed in ("", Stage.OPEN) else mine.none()
    if listed == UNTAKEN:
        return without_a_screener(user)
    rows = Assignment.objects.visible_to(user).live()
    return rows.filter(stage=listed) if listed else rows.exclude(stage=Stage.CANCELLED)


def tasks_of(user: User) -> Iterator[Task]:
    page = reverse("second-screenings")
    if user.role == Role.SCREENER and user.hidden.buildings:
        words = Message("Buildings for you to screen a second time")
        yield Task("to_screen_again", words, assignments_for(user).count(), reverse("field"))
    if user.can_review:
        disputed = assignments_for(user, Stage.DISPUTED)
        dangers = list(disputed.values_list("screening__dangerous", flat=True))
        words = Message("Buildings that a second screener found dangerous now")
        yield Task("second_dangers", words, sum(dangers), page)
        yield Task("to_settle", Message("Worse second screenings to settle"), len(dangers), page)
    if user.can_administer:
        words = Message("Second screenings that nobody can take")
        yield Task("untaken", words, without_a_screener(user).count(), f"{page}?stage={UNTAKEN}")
