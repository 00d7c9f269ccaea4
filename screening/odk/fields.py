"""From the declared questions to a form's fields, named so that an export needs no matching."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils.text import format_lazy

from fragility.messages import Message
from fragility.scoring.walls import Wall, storey_name
from screening.core.translation import say_later
from screening.odk.constraints import NONE_SEEN, STOREYS_ASKED, constraint_on, is_any_of, sentences
from screening.odk.pictures import WALL_CHOICES, question_picture, wall_picture
from screening.odk.schools import school_fields
from screening.odk.xlsform import Choice, Field
from screening.questions.kinds import Kind, Shape
from screening.questions.question import Question, Section
from screening.questions.record import QUESTIONS
from screening.register.models import District
from screening.sheets.headers.header import POSITION
from screening.sheets.headers.rules import SURVEY_HEADER
from screening.surveys.models import CORNERS, PhotoKind

_TYPES = {
    Shape.TEXT: "text",
    Shape.PARAGRAPHS: "text",
    Shape.NUMBER: "decimal",
    Shape.WHOLE: "integer",
    Shape.NUMBERS: "text",
    Shape.DATE: "date",
    Shape.YES_NO: "select_one",
    Shape.CHOICE: "select_one",
    Shape.SEVERAL: "select_multiple",
    Shape.WALLS: "select_one",
}
_APPEARANCES = {Shape.PARAGRAPHS: "multiline", Shape.WALLS: "columns-2"}
_DETAIL_PHOTOS = 4
_LONGEST_SIDE_PX = 1600


def form_fields(districts: Sequence[District]) -> Iterator[Field]:
    yield from (Field(moment, moment) for moment in ("start", "end"))
    for section in Section:
        if section is Section.NOTES:
            yield from _page("photos", Message("Photos"), list(_photos()))
        fields = [field for each in _in_turn(section) for field in _asking(each, districts)]
        yield from _page(section, section.label, fields)


def _in_turn(section: Section) -> list[Question]:
    """The district comes first, since it narrows the list of schools."""
    asked = (each for each in QUESTIONS.values() if each.section is section)
    return sorted(asked, key=lambda each: (each.name != "district", each.name != "school"))


def _page(name: str, label: str, fields: Sequence[Field]) -> Iterator[Field]:
    if not fields:
        return
    # A page with nothing to ask is not shown.
    conditions = dict.fromkeys(field.relevant for field in fields)
    relevant = " or ".join(f"({each})" for each in conditions) if all(conditions) else ""
    # A group may not share its name with a question, as "structure" would.
    yield Field("begin_group", f"page_{name}", label, relevant=relevant, appearance="field-list")
    yield from fields
    yield Field("end_group", "")


def _asking(question: Question, districts: Sequence[District]) -> Iterator[Field]:
    field = _field(question)
    if question.name == "district":
        choices = [Choice(each.code, format_lazy("{}", each)) for each in districts]
        yield replace(
            field,
            type="select_one",
            hint=question.help,
            constraint="",
            constraint_message="",
            choices=choices,
            appearance="minimal",
        )
    elif question.name == "school":
        yield from school_fields(field, _field(QUESTIONS["census_no"]))
    elif question.name == POSITION[0]:
        yield Field("geopoint", "position", Message("Position"))
    elif question.name == "surveyed_on":
        yield replace(field, default="today()")
    elif question.kind.shape is Shape.WALLS:
        yield from (_on_storey(field, level) for level in range(STOREYS_ASKED))
    elif question.name not in ("census_no", *POSITION):
        yield field


def _field(question: Question) -> Field:
    shape, required = question.kind.shape, _is_required(question)
    test, message = constraint_on(question, required=required)
    example = Message("Example: %(example)s", example=question.example)
    conditions = question.shown_when.items()
    return Field(
        _TYPES[shape],
        question.name,
        question.label,
        hint=sentences(question.help, example if shape in (Shape.TEXT, Shape.NUMBERS) else ""),
        image=question_picture(question),
        required=required,
        required_message=Message("A value is needed.") if required else "",
        relevant=" and ".join(
            f"({is_any_of(f'${{{name}}}', codes)})" for name, codes in conditions
        ),
        constraint=test,
        constraint_message=message,
        appearance=_APPEARANCES.get(shape, ""),
        choices=list(_choices(question.kind)),
    )


def _is_required(question: Question) -> bool:
    """What the import needs, and what other questions hang on.

    No hazard is required: one who could not look must not have to say "None seen".
    """
    needed = ("district", "school", *(names[0] for names in SURVEY_HEADER.needed))
    return question.name in needed or any(
        question.name in other.shown_when and other.decides_score for other in QUESTIONS.values()
    )


def _choices(kind: Kind) -> Iterator[Choice]:
    if kind.shape is Shape.YES_NO:
        yield from (Choice("yes", Message("Yes")), Choice("no", Message("No")))
    if kind.shape is Shape.WALLS:
        yield from map(_wall_choice, WALL_CHOICES)
    for each in kind.choices:
        yield Choice(str(each), getattr(each, "label", str(each)))
    if kind.none_seen:
        yield Choice(NONE_SEEN, Message("None seen"))


def _wall_choice(wall: Wall) -> Choice:
    words = [say_later(each.label) for each in wall if each]
    label = format_lazy("{} ({})" if wall.thickness else "{}", *words)
    return Choice(wall.code, label, wall_picture(wall))


def _on_storey(side: Field, level: int) -> Field:
    """A taller frame is stored without its walls, where a part of them would be refused."""
    has_storey = f"${{storeys}} > {level} and ${{storeys}} <= {STOREYS_ASKED}"
    return replace(
        side,
        name=f"{side.name}_{level}",
        label=format_lazy("{} ({})", say_later(side.label), say_later(storey_name(level))),
        relevant=" and ".join(filter(None, (side.relevant, has_storey))),
    )


def _photos() -> Iterator[Field]:
    size = f"max-pixels={_LONGEST_SIDE_PX}"
    for kind in (each for each in PhotoKind if each in CORNERS):
        yield Field("image", f"photo_{kind}", kind.label, parameters=size)
    for number in range(1, _DETAIL_PHOTOS + 1):
        yield Field(
            "image",
            f"photo_detail_{number}",
            format_lazy("{} {}", say_later(PhotoKind.DETAIL.label), number),
            relevant=f"${{photo_detail_{number - 1}}} != ''" if number > 1 else "",
            parameters=size,
        )
