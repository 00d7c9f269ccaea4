import hashlib
import secrets
import uuid
from functools import cached_property, reduce
from operator import or_
from typing import NotRequired, TypedDict

from django.apps import apps
from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils import timezone
from django.utils.crypto import salted_hmac

from fragility.messages import Labelled, Message
from screening.database import Permanent, codes
from screening.register.models import Building, District, Hidden, Province, School, Scoped


class Role(Labelled):
    SCREENER = "screener", Message("Screener")
    REVIEWER = "reviewer", Message("Reviewer")
    ENGINEER = "engineer", Message("Engineer")
    VIEWER = "viewer", Message("Viewer")
    ADMIN = "admin", Message("Administrator")


class Reach(TypedDict):
    """All that a person could see at one moment, as JSON."""

    districts: list[int]
    schools: list[str]
    hidden: NotRequired[list[str]]


class User(AbstractBaseUser):
    """A person sees nothing until given an area: the whole country is never the default."""

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    username = models.CharField(max_length=80, unique=True, validators=[UnicodeUsernameValidator()])
    public_id = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    full_name = models.CharField(max_length=120, blank=True)
    email = models.EmailField(blank=True)
    role = models.CharField(max_length=16, choices=codes(Role))
    is_active = models.BooleanField(default=True)
    whole_country = models.BooleanField(default=False)
    provinces = models.ManyToManyField(Province, blank=True, related_name="+")
    districts = models.ManyToManyField(District, blank=True, related_name="+")
    assigned_schools = models.ManyToManyField(School, blank=True, related_name="screeners")
    link_maker = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    """The administrator who last made them a password link, and so may know their password."""
    cut_offs = models.PositiveIntegerField(default=0, editable=False)
    """Each rise ends all their sign-ins and password links, for good."""
    provider_identity = models.TextField(null=True, unique=True, editable=False)  # noqa: DJ001
    """The OpenID Connect issuer and subject, with a space between."""
    language = models.CharField(max_length=8, blank=True)
    """Of their email."""
    wants_daily_email = models.BooleanField(default=True)
    daily_email_on = models.DateField(null=True, editable=False)
    """The last day for which it was considered."""

    objects = BaseUserManager["User"]()

    class Meta:
        ordering = ["username"]

    def __str__(self) -> str:
        return self.full_name or self.username

    def get_session_auth_hash(self) -> str:
        usual = super().get_session_auth_hash()
        if not (self.cut_offs or self.must_use_two_step):
            return usual  # sign-ins from before an upgrade last
        # A sign-in from before the second step was required ends when it is.
        state = f"{self.cut_offs} {self.must_use_two_step}"
        return salted_hmac(usual, state, algorithm="sha256").hexdigest()

    @property
    def has_two_step(self) -> bool:
        return bool(apps.get_model("otp_totp", "TOTPDevice").objects.filter(user=self).exists())

    @property
    def must_use_two_step(self) -> bool:
        return self.role in settings.TWO_STEP_ROLES

    @cached_property
    def district_ids(self) -> frozenset[int]:
        districts = District.objects.order_by()
        if not self.whole_country:
            districts = districts.filter(
                models.Q(pk__in=self.districts.all()) | models.Q(province__in=self.provinces.all())
            )
        return frozenset(districts.values_list("pk", flat=True))

    @cached_property
    def assigned_school_ids(self) -> frozenset[uuid.UUID]:
        if self.role != Role.SCREENER:
            return frozenset()
        return frozenset(self.assigned_schools.values_list("pk", flat=True))

    @cached_property
    def school_ids(self) -> frozenset[uuid.UUID]:
        """Those they see apart from their districts': assigned, or in their zones and divisions."""
        areas = [] if self.whole_country else [area.schools for area in self.education_areas.all()]
        within = (
            School.objects.filter(reduce(or_, areas)).values_list("pk", flat=True) if areas else []
        )
        return self.assigned_school_ids.union(within)

    @cached_property
    def hidden(self) -> Hidden:
        if self.role != Role.SCREENER:
            return Hidden()
        found = apps.get_model("quality", "Assignment").objects.buildings_hidden_from(self)
        return Hidden(*map(frozenset, zip(*found, strict=True)))

    @property
    def districts_in_full(self) -> frozenset[int]:
        """Those of which they may see every building, and so anything that sums the district up."""
        return self.district_ids.difference(self.hidden.districts)

    @property
    def places(self) -> list[models.Model]:
        return [*self.provinces.all(), *self.districts.all(), *self.education_areas.all()]

    def covers(self, school: School) -> bool:
        """`Scoped.in_area_of`, for a school that may not be stored yet."""
        return (
            self.whole_country
            or school.district_id in self.district_ids
            or school.pk in self.school_ids
        )

    def sees(self, building: Building) -> bool:
        """`Scoped.visible_to`, for a building that is already read."""
        return self.covers(building.school) and building.pk not in self.hidden.buildings

    @property
    def reach(self) -> Reach:
        schools, hidden = (
            sorted(map(str, ids)) for ids in (self.school_ids, self.hidden.buildings)
        )
        return {"districts": sorted(self.district_ids), "schools": schools, "hidden": hidden}

    def still_covers(self, earlier: Reach | None) -> bool:
        """For a file made from all that they saw then. An unknown reach counts as the country."""
        if set(map(str, self.hidden.buildings)).difference(
            earlier.get("hidden", ()) if earlier else ()
        ):
            return False
        if self.whole_country or earlier is None:
            return self.whole_country
        schools = School.objects.filter(pk__in=earlier["schools"])
        return self.district_ids.issuperset(earlier["districts"]) and all(map(self.covers, schools))

    @property
    def can_survey(self) -> bool:
        return self.role in (Role.SCREENER, Role.REVIEWER, Role.ENGINEER, Role.ADMIN)

    @property
    def can_review(self) -> bool:
        return self.role in (Role.REVIEWER, Role.ADMIN)

    @property
    def can_analyse(self) -> bool:
        """Start recalculations, scenarios and plans."""
        return self.can_review or self.can_sign

    @property
    def can_sign(self) -> bool:
        """Only an engineer overrules an assessment. An administrator cannot."""
        return self.role == Role.ENGINEER

    @property
    def can_follow_up(self) -> bool:
        """Record a building's state."""
        return self.can_review or self.can_sign

    @property
    def can_administer(self) -> bool:
        return self.role == Role.ADMIN

    @property
    def can_set_policy(self) -> bool:
        return self.can_administer and self.whole_country


class EducationArea(models.Model):
    """An education zone, or one of its divisions, as part of a person's area."""

    user = models.ForeignKey(User, models.CASCADE, related_name="education_areas")
    district = models.ForeignKey(District, models.PROTECT, related_name="+")
    zone = models.CharField(max_length=80)
    division = models.CharField(max_length=80, blank=True)

    class Meta:
        ordering = ["zone", "division"]

    def __str__(self) -> str:
        return f"{self.zone}: {self.division}" if self.division else self.zone

    @property
    def schools(self) -> models.Q:
        in_zone = models.Q(district=self.district_id, education_zone=self.zone)
        return in_zone & models.Q(education_division=self.division) if self.division else in_zone


class ApiToken(models.Model):
    """Only a hash is stored, so a copy of the database holds no working token."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    made_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    """Who saw the secret. Nobody, for a command run on the server."""
    maker_had_two_step = models.BooleanField(default=False)
    name = models.CharField(max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    prefix = models.CharField(max_length=8)
    created_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]

    @property
    def lacks_second_step(self) -> bool:
        """A password alone was enough to make it, and is no longer enough for its owner."""
        by_password = self.made_by_id is not None and not self.maker_had_two_step
        return by_password and self.user.must_use_two_step

    @staticmethod
    def new_secret() -> str:
        return secrets.token_hex(24)

    @staticmethod
    def digest_of(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()


class LogEntry(Permanent):
    SCOPE = ("building__district", "building__school")

    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    """Nobody, for a command run on the server."""
    action = models.CharField(max_length=32)
    building = models.ForeignKey(Building, models.PROTECT, null=True, related_name="log")
    message = models.JSONField()

    objects = Scoped.as_manager()
