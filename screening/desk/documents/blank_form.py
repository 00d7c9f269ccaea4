"""The survey on paper, for when there is no tablet."""

from collections.abc import Iterable
from itertools import zip_longest

from django.conf import settings
from django.utils.translation import gettext as _

from fragility.messages import Labelled
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.layout import Typology
from fragility.scoring.table import ScoreTable
from fragility.scoring.walls import Opening, Thickness, Wall, storey_name
from fragility.scoring.zones import Zone
from screening.core.translation import say
from screening.kit.document import Aside, Cell, Document, Picture, Strong, Ticks
from screening.kit.drawings.elevation import storey_picture
from screening.kit.guide import IRREGULARITY_GUIDE
from screening.kit.tags import tenths
from screening.questions.kinds import Shape
from screening.questions.question import Question, Section
from screening.questions.record import QUESTIONS

# The walls have their own drawings, and the rest go at the foot.
_NOT_IN_TURN = (Section.WALLS, Section.NOTES)


def blank_form(table: ScoreTable) -> Document:
    document = Document(_("School building survey"), _("One form for each building"))
    for section in Section:
        if section not in _NOT_IN_TURN:
            _ask(document, section)
    document.table([1], [[_("Sketch the plan here, and photograph each corner.")]], row_mm=70)

    _ask(document, Section.WALLS)
    walls = (
        Wall(each, None if each is Opening.NO_WALL else Thickness.SINGLE_BRICK) for each in Opening
    )
    pictures = (
        Picture(storey_picture(wall), f"{wall.opening}\n{say(wall.opening.label)}")
        for wall in walls
    )
    document.pictures(pictures, across=6, height_mm=15)
    codes: Cell = [Ticks(list(Opening)), _ticks(Thickness)]
    floors = ((say(storey_name(level)), codes, codes) for level in (2, 1, 0))
    document.table([1, 4, 4], floors, ["", _("Front"), _("Rear")])

    document.heading(_("Table score"))
    document.table(
        [2, 5], ((_ticks([kind]), say(IRREGULARITY_GUIDE[kind])) for kind in Irregularity)
    )
    places = [(typology, zone) for typology in Typology for zone in Zone]
    document.table(
        [3, *[1.7] * 6],
        _score_rows(table, places),
        ["", *(f"{t} {z}" for t, z in places)],
        right=range(1, 7),
    )
    document.paragraph(
        _(
            "T01 has two rows of columns and T02 three. "
            "Where two figures stand, the second is for a building with any double-brick long wall. "
            "A higher score is better. It is only evidence: enter the survey to get the assessment."
        ),
        small=True,
    )
    document.table([1, 1, 1], [[_("Score"), _("Screener"), _("Date")]], row_mm=13)
    _ask(document, Section.NOTES)
    return document


def _ask(document: Document, section: Section) -> None:
    document.heading(say(section.label))
    asked = [
        q for q in QUESTIONS.values() if q.section is section and q.kind.shape is not Shape.WALLS
    ]
    if pictured := [each for each in asked if each.picture]:
        document.table([2, 4, 4], map(_pictured, pictured))
        asked = [each for each in asked if not each.picture]
    ticked = [(_wording(each), Ticks(options)) for each in asked if (options := _options(each))]
    boxes = [_wording(each) for each in asked if not _options(each)]
    if len(boxes) == 1:
        document.table([1], [boxes], row_mm=18)
    elif boxes:
        document.table([1, 1], zip_longest(boxes[::2], boxes[1::2], fillvalue=""), row_mm=13)
    if ticked:
        document.table([4, 5], ticked)


def _pictured(question: Question) -> tuple[Picture, Cell, Ticks | str]:
    svg = (settings.ASSETS / "static" / question.picture).read_text(encoding="utf-8")
    options = _options(question)
    return Picture(svg), _wording(question), Ticks(options) if options else "…" * 12


def _wording(question: Question) -> Cell:
    return [Strong(say(question.label)), Aside(say(question.help))]


def _options(question: Question) -> list[str]:
    kind = question.kind
    if kind.shape is Shape.YES_NO:
        return [_("Yes"), _("No")]
    labels = [say(getattr(each, "label", each)) for each in kind.choices]
    return labels + [_("None seen")] * kind.none_seen


def _ticks(options: Iterable[Labelled]) -> Ticks:
    return Ticks([say(option.label) for option in options])


def _score_rows(table: ScoreTable, places: list[tuple[Typology, Zone]]) -> Iterable[list[str]]:
    def modifier(kind: Irregularity, typology: Typology, zone: Zone) -> str:
        if kind is Irregularity.OPEN_GROUND_STOREY and typology is Typology.T02:
            return "–"
        figures = (tenths(table.modifier_tenths[kind, typology, each, zone]) for each in Thickness)
        return " / ".join(dict.fromkeys(figures))

    yield [_("Basic score"), *(tenths(table.basic_tenths[place]) for place in places)]
    for kind in Irregularity:
        yield [say(kind.label), *(modifier(kind, *place) for place in places)]
    yield [_("Minimum score"), *(tenths(table.minimum_tenths[place]) for place in places)]
