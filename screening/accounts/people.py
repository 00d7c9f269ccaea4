"""Adding and changing people, their tokens and their assignments."""

from collections.abc import Collection
from datetime import date
from functools import reduce
from itertools import islice
from operator import or_

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import ApiToken, EducationArea, Role, User
from screening.core.batches import batched
from screening.core.translation import say
from screening.register.models import District, Province, School
from screening.register.write_lock import register_write_lock
from screening.values.errors import Explained
from screening.values.text import tidy

_SCHOOLS_LOGGED = 10


def managed_by(admin: User) -> QuerySet[User]:
    """An administrator manages those whose whole area lies within their own."""
    require(admin.can_administer)
    if admin.whole_country:
        return User.objects.all()
    elsewhere = District.objects.exclude(pk__in=admin.district_ids)
    return (
        User.objects.filter(whole_country=False)
        .exclude(districts__in=elsewhere)
        .exclude(provinces__districts__in=elsewhere)
        .exclude(assigned_schools__district__in=elsewhere)
        .exclude(education_areas__district__in=elsewhere)
    )


def manages(admin: User, person: User) -> bool:
    return (
        admin.is_active and admin.can_administer and managed_by(admin).filter(pk=person.pk).exists()
    )


def require_own_second_step(by: User, person: User) -> None:
    """Or one password would be a way round this person's second step."""
    if (person.has_two_step or person.must_use_two_step) and not by.has_two_step:
        raise PermissionDenied(Message("Turn on two-step sign-in for yourself first."))


@transaction.atomic
def store_person(
    person: User,
    provinces: Collection[Province],
    districts: Collection[District],
    by: User | None,
    education_areas: Collection[EducationArea] = (),
) -> list[Message]:
    """No checks: for the server's own commands. Pages call `save_person`.

    Returns a sentence for each token or password that the change revoked.
    """
    action = "person_changed" if person.pk else "person_added"
    is_unlinked, link_maker = False, None
    if person.pk:
        # A form that was loaded before a cut-off must not undo it.
        stored = User.objects.select_for_update(no_key=True).get(pk=person.pk)
        person.cut_offs = stored.cut_offs
        person.provider_identity = (
            stored.provider_identity if person.email == stored.email else None
        )
        is_unlinked = stored.provider_identity != person.provider_identity
        person.link_maker = stored.link_maker
        if stored.link_maker and manages(stored.link_maker, stored):
            link_maker = stored.link_maker
    person.save()
    person.provinces.set(provinces)
    person.districts.set(districts)
    person.education_areas.all().delete()
    person.education_areas.add(*education_areas, bulk=False)
    names = [*(place.name for place in (*provinces, *districts)), *map(str, education_areas)]
    places = ", ".join(names) or "-"
    message = Message(
        "%(name)s: %(role)s, %(area)s",
        name=person.username,
        role=Role(person.role).label if person.is_active else Message("Switched off"),
        area=Message("Whole country") if person.whole_country else places,
    )
    log(by, action, message)
    said = []
    if link_maker and link_maker != person and not manages(link_maker, person):
        # Whoever made the link could have used it, and would now gain more than they hold.
        person.set_unusable_password()
        person.link_maker = None
        person.save(update_fields=["password", "link_maker"])
        said.append(
            Message(
                "%(name)s has left the area of whoever made their password link, and needs a new one.",
                name=person.username,
            )
        )
    # Whoever held a wrong address may be signed in, or have made a token.
    if said or is_unlinked or not person.is_active:
        said += cut_off(person, by)
    return said + _revoke_outgrown_tokens(by)


@transaction.atomic
def cut_off(person: User, by: User | None) -> list[Message]:
    """Ends every sign-in, password link and token that the person has."""
    User.objects.filter(pk=person.pk).update(cut_offs=F("cut_offs") + 1)
    person.refresh_from_db(fields=["cut_offs"])
    return [_revoke(token, by) for token in person.tokens.filter(revoked_at=None)]


def _revoke_outgrown_tokens(by: User | None) -> list[Message]:
    """Whoever made a token knows it, so it lasts only while they could make it again."""
    for_others = ApiToken.objects.filter(revoked_at=None).exclude(made_by=F("user"))
    return [
        _revoke(token, by)
        for token in for_others.select_related("user", "made_by")
        if token.made_by and not manages(token.made_by, token.user)
    ]


@transaction.atomic
def save_person(
    person: User,
    provinces: Collection[Province],
    districts: Collection[District],
    education_areas: Collection[EducationArea] = (),
    *,
    by: User,
) -> list[Message]:
    require(by.can_administer)
    require(not person.pk or manages(by, person))
    keeps_power = (
        person.is_active and person.can_administer and person.whole_country == by.whole_country
    )
    if person.pk == by.pk and not keeps_power:
        raise PermissionDenied(Message("Ask another administrator to change your own access."))
    revoked = store_person(person, provinces, districts, by, education_areas)
    # Checked after the save, so that nobody can hand out more than they hold.
    require(manages(by, person))
    return revoked


@transaction.atomic
def store_token(owner: User, name: str, by: User | None, secret: str | None = None) -> str:
    """Returns the secret, which cannot be recovered later."""
    secret = secret or ApiToken.new_secret()
    owner.tokens.create(
        name=name,
        made_by=by,
        maker_had_two_step=bool(by and by.has_two_step),
        digest=ApiToken.digest_of(secret),
        prefix=secret[:8],
    )
    log(
        by,
        "token_made",
        Message("Made token %(token)s for %(name)s", token=name, name=owner.username),
    )
    return secret


def make_token(owner: User, name: str, *, by: User) -> str:
    require(owner == by or manages(by, owner))
    require_own_second_step(by, owner)
    return store_token(owner, name, by)


@transaction.atomic
def revoke_token(token: ApiToken, *, by: User) -> None:
    require(token.user == by or manages(by, token.user))
    _revoke(token, by)


def _revoke(token: ApiToken, by: User | None) -> Message:
    message = Message(
        "Revoked token %(token)s of %(name)s", token=token.name, name=token.user.username
    )
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        log(by, "token_revoked", message)
    return message


def assign_schools(
    screener: User,
    schools: Collection[School],
    *,
    by: User,
    remove: bool = False,
    due_on: date | None = None,
) -> None:
    require(screener.role == Role.SCREENER and manages(by, screener))
    require(all(map(by.covers, schools)))
    if due_on and due_on < timezone.localdate():
        raise Explained(Message("The deadline has already passed."))
    named = ", ".join(school.name for school in islice(schools, _SCHOOLS_LOGGED))
    if len(schools) > _SCHOOLS_LOGGED:
        named = Message(
            "%(schools)s and others, %(count)s in all", schools=named, count=len(schools)
        )
    if due_on and not remove:
        named = Message("%(schools)s, by %(date)s", schools=named, date=due_on)
    with register_write_lock() as now:
        for some in batched([school.pk for school in schools], 5000):
            these = School.objects.filter(pk__in=some)
            if remove:
                screener.assigned_schools.remove(*these)
                these.filter(screeners=None).exclude(due_on=None).update(
                    due_on=None, changed_at=now
                )
            else:
                screener.assigned_schools.add(*these)
                if due_on:
                    these.update(due_on=due_on, changed_at=now)
        if remove:
            log(
                by,
                "unassigned",
                Message("Took from %(name)s: %(schools)s", name=screener.username, schools=named),
            )
        else:
            log(
                by,
                "assigned",
                Message("Assigned to %(name)s: %(schools)s", name=screener.username, schools=named),
            )
            _revoke_outgrown_tokens(by)


def matching(people: QuerySet[User], words: str) -> QuerySet[User]:
    """Each word may be part of a name, an address, a role or an area."""
    places = (
        "provinces__name",
        "districts__name",
        "education_areas__zone",
        "education_areas__division",
    )
    for word in tidy(words).split()[:8]:
        holds = (
            Q(**{f"{field}__icontains": word})
            for field in ("username", "full_name", "email", *places)
        )
        roles = [role for role in Role if word.casefold() in f"{role} {say(role.label)}".casefold()]
        people = people.filter(pk__in=User.objects.filter(reduce(or_, holds) | Q(role__in=roles)))
    return people
