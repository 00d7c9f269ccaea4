import uuid

from django.db import models
from django.utils import timezone

from fragility.assessment.answers import NOTHING_FOUND, Action, Answer
from fragility.assessment.calculation import Calculation
from fragility.assessment.chance import DEFAULT_CALCULATION_LIMIT_TENTHS, Limits
from fragility.assessment.serialise import (
    AssessedDict,
    action_of,
    follow_up_of,
    is_cleared_by_plan,
    is_signed,
    leading_sentence,
)
from fragility.assessment.weighing import NO_FOLLOW_UP, FollowUp
from fragility.messages import Labelled, Message, Packed, pack
from fragility.scoring.table import CURRENT_VERSION, DEFAULT_CUT_OFF_TENTHS
from screening.accounts.models import User
from screening.database import Permanent, WholeJSON, codes
from screening.register.models import Building, School, Scoped
from screening.register.standing import Status
from screening.surveys.answer_fields import add_answer_fields, only_an_open_side_has_no_thickness
from screening.surveys.plan_models import TypePlan


class Source(Labelled):
    SHEET = "sheet", Message("From a sheet")
    API = "api", Message("Through the API")
    TABLET = "tablet", Message("From a tablet")
    MERGE = "merge", Message("Moved by a merge")
    WORKS = "works", Message("Finished works")
    PLAN = "plan", Message("For its type plan")
    SECOND = "second", Message("From a second screening")


class Cause(Labelled):
    """Why a building was assessed."""

    SURVEY = "survey", Message("A survey arrived")
    CALCULATION = "calculation", Message("A calculation finished")
    RULES = "rules", Message("A zone or a rule was changed")
    HAZARD = "hazard", Message("The hazard map was changed")
    SPECTRA = "spectra", Message("The zone spectra were changed")
    CHOICE = "choice", Message("One of two versions was chosen")
    MERGE = "merge", Message("Two schools were merged or separated")
    FINDING = "finding", Message("An engineer signed a finding")
    WORKS = "works", Message("Works began or ended")
    TAG = "tag", Message("A tag was given or lifted after an earthquake")
    APPROVAL = "approval", Message("A reviewer decided on a survey")
    DOUBLE = "double", Message("Two records of one building were merged")
    TYPE_PLAN = "type_plan", Message("Its type plan was recorded or changed")
    PLAN_FINDING = "plan_finding", Message("An engineer signed for its type plan")
    SECOND = "second", Message("A second screening arrived or was settled")
    UPGRADE = "upgrade", Message("QuakeScreen was upgraded")


class PhotoKind(Labelled):
    FRONT_LEFT = "front_left", Message("Front left corner")
    FRONT_RIGHT = "front_right", Message("Front right corner")
    REAR_LEFT = "rear_left", Message("Rear left corner")
    REAR_RIGHT = "rear_right", Message("Rear right corner")
    DETAIL = "detail", Message("Detail")


CORNERS = frozenset(PhotoKind) - {PhotoKind.DETAIL}
MOST_SECONDS = 2**31 - 1  # all that the column holds


class Survey(models.Model):
    """A building's survey. It shares the building's ID, which a client may choose."""

    SCOPE = ("building__district", "building__school")

    building = models.OneToOneField(Building, models.PROTECT, primary_key=True)
    revision = models.OneToOneField("Revision", models.PROTECT, related_name="+")
    score = models.OneToOneField("Score", models.PROTECT, related_name="+")
    approved_score = models.OneToOneField("Score", models.PROTECT, null=True, related_name="+")
    """Today's score of the revision that was last approved. A withdrawal clears it."""
    shown_score = models.OneToOneField("Score", models.PROTECT, null=True, related_name="+")
    """The one on the working list. `screening.surveys.standing` chooses it."""
    unplanned_score = models.OneToOneField("Score", models.PROTECT, null=True, related_name="+")
    """Until its first approval: that of its own answers, with nothing from its type plan."""
    competing_revisions = models.JSONField(default=list)
    """IDs of revisions that compete with `revision`, until a person chooses."""
    revision_count = models.PositiveIntegerField(default=0)

    objects = Scoped.as_manager()

    @property
    def open_revision_ids(self) -> list[uuid.UUID]:
        return [self.revision_id, *map(uuid.UUID, self.competing_revisions)]

    @property
    def carried(self) -> tuple[Calculation | None, FollowUp]:
        """What a new revision inherits: an edit must not shake off a calculation or a finding."""
        if not self.revision_count:
            return None, NO_FOLLOW_UP
        return self.score.calculated, self.score.follow_up

    @property
    def shown(self) -> "Score":
        """`shown_score`, which most often is the latest, and so needs no query."""
        is_another = self.shown_score_id not in (None, self.score_id)
        return (is_another and self.shown_score) or self.score

    @property
    def rests_on_its_plan(self) -> bool:
        """A signature for its type plan has cleared it as approved, and so covers its edits too."""
        return bool(self.approved_score and is_cleared_by_plan(self.approved_score.result))

    @property
    def listed_scores(self) -> list["Score"]:
        """One for each version that a list may show, with the latest last."""
        is_approved = self.approved_score_id in (None, self.score_id)
        approved = None if is_approved else self.approved_score
        scores = self.shown, self.unplanned_score, approved, self.score
        return list({each.revision_id: each for each in scores if each}.values())

    def forget_related(self) -> None:
        """Its building and revision point back at it, which keeps all three in memory long after use."""
        self._state.fields_cache.clear()


class Revision(Permanent):
    """One version of a survey. It has a field for each question, added below."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    survey = models.ForeignKey(Survey, models.PROTECT, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    based_on = models.JSONField(default=list)
    digest = models.CharField(max_length=64, blank=True)
    """Kept as earlier versions stored it. Revisions are compared by their content."""
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    source = models.CharField(max_length=8, choices=codes(Source))
    created_at = models.DateTimeField()
    school = models.ForeignKey(School, models.PROTECT, related_name="+")
    plan = models.ForeignKey(TypePlan, models.PROTECT, null=True, related_name="+")
    """The version that it names and matches, and from which it inherits."""
    warnings = models.JSONField(default=list)
    photos = models.JSONField(default=list)
    sketch = models.JSONField(default=list)

    overrides = models.JSONField(default=list)
    none_seen = models.JSONField(default=list)
    unread = models.JSONField(default=dict)
    seconds_taken = models.PositiveIntegerField(null=True)
    """Spent on the form, over this and the earlier revisions. Sheets and older tablets give none."""

    # Of the answers, these are read on their own. `records.record_of` reads them all.
    building_code: str
    building_name: str
    type_plan: str
    latitude: float | None
    longitude: float | None
    storeys: int
    pupils: int | None
    school_buildings: int | None
    bays: int | None
    soil: str
    not_entered: str
    wall_mm: list[float]

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["survey", "number"], name="revision_numbers_differ"),
            models.CheckConstraint(
                condition=only_an_open_side_has_no_thickness(),
                name="only_an_open_side_has_no_thickness",
            ),
        ]


add_answer_fields(Revision)


class Score(Permanent):
    """An assessment with every term that made it, so that any past list can be explained."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="scores")
    table_version = models.CharField(max_length=40)
    result: "models.JSONField[AssessedDict, AssessedDict]" = WholeJSON()
    calculation = models.JSONField(null=True)
    """The calculation that was weighed, if there was one."""
    cause = models.CharField(max_length=16, blank=True, choices=codes(Cause))
    """Blank for scores of the first release."""
    stamp = models.DateTimeField(null=True)
    """Orders scores, whatever the clock has done. Those of earlier releases have none."""
    created_at = models.DateTimeField()

    @property
    def calculated(self) -> Calculation | None:
        return (
            Calculation.stored(self.calculation, self.result["pga_g"]) if self.calculation else None
        )

    @property
    def action(self) -> Action:
        return action_of(self.result)

    @property
    def is_signed(self) -> bool:
        return is_signed(self.result)

    @property
    def follow_up(self) -> FollowUp:
        return follow_up_of(self.result)


class FormSubmission(models.Model):
    """A submission to a form's server, as it was last imported."""

    id = models.UUIDField(primary_key=True)
    survey = models.ForeignKey(Survey, models.PROTECT, related_name="+")
    revision_id = models.UUIDField(null=True)
    """The last that it made."""
    answers = models.JSONField(default=dict)
    photos = models.JSONField(default=list)
    versions = models.JSONField(default=list)
    """The IDs that the server gave to its edits, in the order in which they were imported."""


class Move(Permanent):
    """A building went from one answer to another."""

    SCOPE = ("building__district", "building__school")

    building = models.ForeignKey(Building, models.PROTECT, related_name="moves")
    score = models.ForeignKey(Score, models.PROTECT, related_name="+")
    earlier_score = models.ForeignKey(Score, models.PROTECT, null=True, related_name="+")
    official = models.BooleanField(default=False)
    """The answer changed on the official list alone."""
    before = models.CharField(max_length=16, choices=codes(Answer))
    after = models.CharField(max_length=16, choices=codes(Answer))
    reason = models.CharField(max_length=40, blank=True)
    """The code of the worst reason. A building that became safe has none."""
    cause = models.CharField(max_length=16, choices=codes(Cause))
    created_at = models.DateTimeField()

    objects = Scoped.as_manager()

    class Meta:
        indexes = [models.Index(fields=["cause", "id"])]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(before=models.F("after")), name="a_move_changes_the_answer"
            )
        ]

    @property
    def reason_text(self) -> Packed:
        packed: Packed = leading_sentence(self.score.result["assessment_reasons"]) or pack(
            NOTHING_FOUND
        )
        return packed


class Backlog(models.Model):
    """A building that a change of rules has yet to reach. The lowest ID is next."""

    building_id = models.UUIDField(db_index=True)
    cause = models.CharField(max_length=16, choices=codes(Cause))
    touched_at = models.DateTimeField()
    """When it was added, or became the next."""


class Photo(Permanent):
    """A file that has arrived. Each revision lists the photos that belong to it."""

    SCOPE = ("survey__building__district", "survey__building__school")

    survey = models.ForeignKey(Survey, models.PROTECT, related_name="photos", db_index=False)
    sha256 = models.CharField(max_length=64)
    content_type = models.CharField(max_length=16)
    size_bytes = models.PositiveIntegerField()
    created_at = models.DateTimeField(default=timezone.now)

    objects = Scoped.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["survey", "sha256"], name="photo_once")]
        indexes = [models.Index(fields=["sha256"])]

    @property
    def path(self) -> str:
        return f"photos/{self.sha256[:2]}/{self.sha256}"


class Review(Permanent):
    """A decision on one revision. A later revision starts unreviewed."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="reviews")
    decision = models.CharField(max_length=16, choices=codes(Status))
    reviewer = models.ForeignKey(User, models.PROTECT, related_name="+")
    comment = models.TextField(blank=True)
    created_at = models.DateTimeField()


class StoredTable(Permanent):
    """A score table made here, beside those that ship with the product."""

    version = models.CharField(max_length=40, primary_key=True)
    figures = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)


class SpectraChoice(Permanent):
    """A spectrum for each zone. The newest row counts, and an empty one restores the defaults."""

    by_zone = models.JSONField()
    source = models.CharField(max_length=200)
    """Where the figures come from, with their return period."""
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        db_table = "analysis_spectrachoice"


class StoredHazardMap(models.Model):
    """One that `Policy` names is in force. Any other was, or is being previewed."""

    source = models.CharField(max_length=200)
    content = models.JSONField()
    may_lower = models.BooleanField(default=False)
    """It counts even where it is milder than a zone that was stated or presumed."""
    created_at = models.DateTimeField(default=timezone.now)
    applied_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.source


class Policy(models.Model):
    """One row: the table and limits that new scores use."""

    table_version = models.CharField(max_length=40, default=CURRENT_VERSION)
    cut_off_tenths = models.SmallIntegerField(default=DEFAULT_CUT_OFF_TENTHS)
    calculation_limit_tenths = models.SmallIntegerField(default=DEFAULT_CALCULATION_LIMIT_TENTHS)
    hazard_map = models.ForeignKey(StoredHazardMap, models.PROTECT, null=True, related_name="+")

    @classmethod
    def current(cls) -> "Policy":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    @property
    def limits(self) -> Limits:
        return Limits(self.cut_off_tenths, self.calculation_limit_tenths)
