import uuid
from datetime import date, datetime

from django.db import models
from django.urls import reverse
from django.utils import timezone

from fragility.assessment.tags import Conditions, Extent, Tag
from screening.accounts.models import User
from screening.database import Permanent, codes
from screening.register.models import Building, District, School, Scoped
from screening.surveys.models import Photo


class Earthquake(models.Model):
    """One shock. An aftershock is declared as another."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    name = models.CharField(max_length=120)
    occurred_on = models.DateField()
    districts = models.ManyToManyField(District, related_name="+")
    shakemap = models.CharField(max_length=200, blank=True)
    """What the ShakeMap calls the event. It is empty while there is none."""
    pga_g = models.JSONField(default=dict)
    """By `square_of`, a building's or school's hex ID, or a district's code. Zero is beyond the shaking."""
    closed = models.BooleanField(default=False)
    """It asks for no more inspections."""
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("board", args=[self.pk])

    @property
    def place_in_time(self) -> tuple[date, datetime]:
        return self.occurred_on, self.created_at


class Prediction(Permanent):
    """A building and its curve, as the working list had them when the earthquake was declared."""

    SCOPE = ("building__district", "building__school")

    earthquake = models.ForeignKey(Earthquake, models.PROTECT, related_name="predictions")
    building = models.ForeignKey(Building, models.PROTECT, related_name="+")
    structure = models.CharField(max_length=32)
    masonry = models.CharField(max_length=32, blank=True)
    pupils = models.PositiveIntegerField(null=True)
    occupancy = models.CharField(max_length=16)
    capacity_pga_g = models.FloatField(null=True)
    collapse_median_g = models.FloatField()
    collapse_dispersion = models.FloatField()
    collapse_probability = models.FloatField(null=True)
    collapse_probability_from = models.CharField(max_length=16, blank=True)
    pga_g = models.FloatField(null=True)
    """Of its design earthquake."""

    objects = Scoped.as_manager()


class InspectedBuilding(models.Model):
    """What inspections are about. It follows the register, which a permanent inspection cannot."""

    SCOPE = ("school__district", "school")
    TO_BUILDING = None

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    building = models.ForeignKey(Building, models.PROTECT, null=True, related_name="+")
    """None until it is screened. After a merge or a new ID, several may share one."""
    school = models.ForeignKey(School, models.PROTECT, related_name="+")
    code = models.CharField(max_length=64)
    code_key = models.TextField(db_index=True)
    """Of the ID under which it was inspected. It never changes, so that ID still finds it."""
    name = models.CharField(max_length=120, blank=True)
    pupils = models.PositiveIntegerField(null=True)

    objects = Scoped.as_manager()

    @property
    def listed_id(self) -> uuid.UUID:
        """The ID by which the board and the API know it."""
        return self.building_id or self.pk


def _extent() -> "models.CharField[str, str]":
    return models.CharField(max_length=8, choices=codes(Extent))


class Inspection(Permanent):
    SCOPE = ("subject__school__district", "subject__school")
    TO_BUILDING = None

    id = models.UUIDField(primary_key=True)
    earthquake = models.ForeignKey(Earthquake, models.PROTECT, related_name="inspections")
    subject = models.ForeignKey(InspectedBuilding, models.PROTECT, related_name="inspections")
    collapse = _extent()
    leaning = _extent()
    structural_damage = _extent()
    falling_hazards = _extent()
    ground_movement = _extent()
    damage_grade = models.PositiveSmallIntegerField(null=True)
    tag = models.CharField(max_length=16, choices=codes(Tag))
    keep_clear = models.JSONField(default=list)
    comments = models.TextField(blank=True)
    photos = models.JSONField(default=list)
    """The SHA-256 of each. They arrive afterwards."""
    inspected_on = models.DateField()
    inspector = models.ForeignKey(User, models.PROTECT, related_name="+")
    stamp = models.DateTimeField()
    created_at = models.DateTimeField(default=timezone.now)

    objects = Scoped.as_manager()

    @property
    def conditions(self) -> Conditions:
        return Conditions(*(Extent(getattr(self, name)) for name in Conditions._fields))

    @property
    def missing_photos(self) -> list[str]:
        arrived = {each.sha256 for each in self.arrived.all()} if self.photos else set()
        return [each for each in self.photos if each not in arrived]


class InspectionPhoto(Permanent):
    inspection = models.ForeignKey(
        Inspection, models.PROTECT, related_name="arrived", db_index=False
    )
    sha256 = models.CharField(max_length=64)
    content_type = models.CharField(max_length=16)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["inspection", "sha256"], name="inspection_photo_once")
        ]

    @property
    def path(self) -> str:
        return Photo(sha256=self.sha256).path


class Lift(Permanent):
    """An engineer lifted this inspection's tag. One that arrives later has no lift, whatever its date."""

    inspection = models.OneToOneField(
        Inspection, models.PROTECT, primary_key=True, related_name="lift"
    )
    engineer = models.ForeignKey(User, models.PROTECT, related_name="+")
    signed_name = models.CharField(max_length=120)
    registration_no = models.CharField(max_length=60)
    reason = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
