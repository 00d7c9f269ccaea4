"""The shapes that the survey routes take and give."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from api.buildings import BuildingInFullSerializer
from api.fields import ROW_PROPERTIES, ROW_SCHEMA, OrNull
from api.scores import ResultSerializer
from fragility.assessment.inspection import Defect
from screening.desk.facts import result_of
from screening.register.models import Building
from screening.register.standing import Status
from screening.surveys.models import MOST_SECONDS, Photo, PhotoKind, Review, Revision, Score
from screening.surveys.photos import MOST_CAPTION, MOST_PER_SURVEY
from screening.surveys.records import record_of, row_of
from screening.surveys.review import MOST_COMMENT
from screening.surveys.submissions import Outcome
from screening.values.text import tidy

MOST_SKETCH_POINTS = 20_000
_SHA256 = "^[0-9a-f]{64}$"
_UUID = {"type": "string", "format": "uuid"}


class ListedPhotoSerializer(serializers.Serializer[Any]):
    sha256 = serializers.RegexField(_SHA256)
    kind = serializers.ChoiceField([kind.value for kind in PhotoKind])
    defect = serializers.ChoiceField([each.value for each in Defect], required=False)
    caption = serializers.CharField(required=False, allow_blank=True, max_length=MOST_CAPTION)

    def validate_caption(self, caption: str) -> str:
        return tidy(caption)


def _strokes(**options: Any) -> serializers.ListField:
    coordinate = serializers.IntegerField(min_value=0, max_value=1000)
    return serializers.ListField(
        child=serializers.ListField(child=coordinate, min_length=2), **options
    )


class SubmissionSerializer(serializers.Serializer[Any]):
    """What a submission may hold beside the sheet row."""

    revision_id = serializers.UUIDField(required=False)
    based_on = serializers.ListField(child=serializers.UUIDField(), required=False, max_length=200)
    school_id = serializers.UUIDField(required=False)
    author_id = serializers.UUIDField(required=False)
    photos = serializers.ListField(
        child=ListedPhotoSerializer(), required=False, max_length=MOST_PER_SURVEY
    )
    sketch = _strokes(required=False)
    seconds_taken = serializers.IntegerField(required=False, min_value=0, max_value=MOST_SECONDS)

    def validate_sketch(self, strokes: list[list[int]]) -> list[list[int]]:
        if any(len(stroke) % 2 for stroke in strokes):
            raise serializers.ValidationError("Each stroke is a list of x, y pairs.")
        if sum(map(len, strokes)) > 2 * MOST_SKETCH_POINTS:
            raise serializers.ValidationError(
                f"A sketch holds at most {MOST_SKETCH_POINTS} points."
            )
        return strokes


_EXTRAS = {
    "revision_id": _UUID | {"description": "An ID for this version, which makes a retry certain"},
    "based_on": {
        "type": "array",
        "items": _UUID,
        "description": "The revisions that this one replaces",
    },
    "school_id": _UUID
    | {
        "description": "A school's ID. An unknown one adds a school, which is flagged if it has a twin"
    },
    "author_id": _UUID | {"description": "Lets a reviewer send the work of a switched-off account"},
    "seconds_taken": {
        "type": "integer",
        "minimum": 0,
        "maximum": MOST_SECONDS,
        "description": "From opening the form to finishing it. Leave it out if it is not known",
    },
    "photos": {
        "type": "array",
        "maxItems": MOST_PER_SURVEY,
        "items": {
            "type": "object",
            "required": ["sha256", "kind"],
            "properties": {
                "sha256": {"type": "string", "pattern": _SHA256},
                "kind": {"type": "string", "enum": [kind.value for kind in PhotoKind]},
                "defect": {"type": "string", "enum": [each.value for each in Defect]},
                "caption": {"type": "string", "maxLength": MOST_CAPTION},
            },
        },
    },
    "sketch": {
        "type": "array",
        "description": "Strokes of x, y pairs on a pad of 1000 by 600",
        "items": {"type": "array", "items": {"type": "integer", "minimum": 0, "maximum": 1000}},
    },
}
SUBMISSION_FIELDS = frozenset(_EXTRAS)
SUBMISSION_SCHEMA = ROW_SCHEMA | {"properties": ROW_PROPERTIES | _EXTRAS}


class ReviewSerializer(serializers.Serializer[Review]):
    decision = serializers.CharField()
    reviewer = serializers.CharField()
    comment = serializers.CharField()
    created_at = serializers.DateTimeField()


class SurveySerializer(BuildingInFullSerializer):
    open_revision_ids = serializers.ListField(
        source="survey.open_revision_ids",
        child=serializers.UUIDField(),
        help_text="More than one while versions compete",
    )
    buildings_expected = serializers.IntegerField(
        source="school.buildings_expected", allow_null=True, help_text="At its school"
    )
    photos = ListedPhotoSerializer(source="survey.revision.photos", many=True)
    stored_photos = serializers.SerializerMethodField(
        help_text="Hashes of the photos that have arrived"
    )
    sketch = _strokes(source="survey.revision.sketch")
    review = serializers.SerializerMethodField()

    def get_stored_photos(self, building: Building) -> list[str]:
        return sorted(photo.sha256 for photo in building.survey.photos.all())

    @extend_schema_field(ReviewSerializer(allow_null=True))
    def get_review(self, building: Building) -> Any:
        last = max(building.survey.revision.reviews.all(), key=lambda each: each.pk, default=None)
        return last and ReviewSerializer(last).data


class ReceiptSerializer(SurveySerializer):
    outcome = serializers.ChoiceField(list(Outcome))
    stored_revision_id = serializers.UUIDField(help_text="The revision that holds what was sent")
    missing_photos = serializers.ListField(child=serializers.CharField())


class StoredScoreSerializer(serializers.Serializer[Score]):
    created_at = serializers.DateTimeField()
    cause = OrNull(allow_null=True, help_text="Why it was made")
    result = serializers.SerializerMethodField()

    @extend_schema_field(ResultSerializer)
    def get_result(self, score: Score) -> Any:
        return result_of(score)


class RevisionSerializer(serializers.Serializer[Revision]):
    id = serializers.UUIDField()
    number = serializers.IntegerField()
    based_on = serializers.ListField(child=serializers.UUIDField())
    author = serializers.CharField(allow_null=True)
    came_from = serializers.CharField(source="source")
    created_at = serializers.DateTimeField()
    row = serializers.SerializerMethodField()
    photos = ListedPhotoSerializer(many=True)
    scores = StoredScoreSerializer(many=True)
    reviews = ReviewSerializer(many=True)

    @extend_schema_field({"type": "object", "properties": ROW_PROPERTIES})
    def get_row(self, revision: Revision) -> Any:
        return row_of(record_of(revision), revision.school)


class StoredPhotoSerializer(serializers.Serializer[Photo]):
    sha256 = serializers.CharField()
    content_type = serializers.CharField()
    size_bytes = serializers.IntegerField()


class DecisionSerializer(serializers.Serializer[Any]):
    revision_id = serializers.UUIDField()
    decision = serializers.ChoiceField(
        [each.value for each in Status if each is not Status.SUBMITTED]
    )
    comment = serializers.CharField(default="", allow_blank=True, max_length=MOST_COMMENT)


class ChoiceSerializer(serializers.Serializer[Any]):
    revision_id = serializers.UUIDField()
    among = serializers.ListField(
        child=serializers.UUIDField(), help_text="The survey's `open_revision_ids`"
    )
