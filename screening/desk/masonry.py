"""The masonry calculation and the repairs, in plain words, for a building's page and report."""

from typing import Any, NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from fragility.assessment.masonry import FallingWallDict
from fragility.assessment.serialise import AssessedDict
from fragility.masonry.block import LABELS, Masonry, WallTop
from fragility.masonry.calculation import Mechanism
from fragility.messages import Labelled, Message
from fragility.scoring.layout import Roof
from screening.core.translation import say
from screening.kit.document import Document, Picture
from screening.kit.drawings.masonry import block_drawing
from screening.kit.tags import chance

PROVISIONAL = Message(
    "This calculation is provisional. Real earthquakes confirm it for kinds of masonry, and not for "
    "single buildings. It sets a priority, and alone is no reason to close a school."
)
NOT_TO_SCALE = Message("Red marks the part that would fail first. One storey, not to scale.")
_CHOICES: dict[str, type[Labelled]] = {"masonry": Masonry, "roof": Roof, "wall_top": WallTop}


class MasonryInWords(NamedTuple):
    mechanism: str
    drawing: SafeString
    caption: str
    score: str
    margins: list[tuple[str, str]]
    """The weakest first."""
    assumed: list[tuple[str, str]]
    caution: str


def masonry_in_words(result: AssessedDict) -> MasonryInWords | None:
    """`result` has its sentences translated."""
    if not (found := result.get("masonry")):
        return None
    answers, margins = found["answers"], found["margins"]
    drawing = block_drawing(
        Mechanism(found["mechanism"]),
        found["mechanism_text"],
        gable=bool(answers["gable_height_m"]),
        slab=answers["roof"] == Roof.SLAB,
        ring_beam=answers["wall_top"] != WallTop.NONE,
    )
    scored = _("It scores %(score)s, and under %(cut_off)s it needs an engineer.")
    # Stored JSON keeps no order, and a tie goes to the first mechanism.
    weakest_first = sorted((each for each in Mechanism if each in margins), key=margins.__getitem__)
    return MasonryInWords(
        found["mechanism_text"],
        drawing,
        say(NOT_TO_SCALE),
        scored % {"score": f"{result['calculated_score']:.1f}", "cut_off": result["cut_off"]},
        [(say(each.label), f"{margins[each]:.2f}") for each in weakest_first],
        [(say(LABELS[name]), _answer(name, answers[name])) for name in found["assumed"]],
        say(PROVISIONAL),
    )


def _answer(name: str, value: Any) -> str:
    return say(_CHOICES[name](value).label) if name in _CHOICES else f"{value:g}"


def repairs_in_words(result: AssessedDict) -> list[tuple[str, str, str]]:
    """Each is what to do and, for a wall, its size and its chance of falling."""
    walls = result.get("falling_walls", ())
    return [
        *(
            (each["repair"], f"{each['text']}\n{_size(each)}", chance(each["probability"]))
            for each in walls
        ),
        *(
            (each["text"], "", "")
            for each in result.get("repairs", ())
            if all(wall["part"] != each["code"] for wall in walls)
        ),
    ]


def _size(wall: FallingWallDict) -> str:
    sizes = {"thickness": f"{wall['wall_mm']:g}", "height": f"{wall['height_m']:.3g}"}
    words = _("%(thickness)s mm thick, %(height)s m high") % sizes
    return f"{words} ({_('assumed')})" if wall["size_assumed"] else words


def add_masonry(document: Document, result: AssessedDict) -> None:
    if masonry := masonry_in_words(result):
        document.heading(_("Evidence: the masonry calculation (provisional)"))
        document.paragraph(f"{masonry.mechanism} {masonry.score}")
        document.pictures([Picture(masonry.drawing, masonry.caption)], across=1, height_mm=42)
        document.table([8, 2], masonry.margins, [_("How it could fail"), _("Margin")], right=[1])
        document.paragraph(
            _(
                "A margin of 2 means that shaking twice as strong as the strong, rare earthquake "
                "would make half of such buildings fail in that way."
            ),
            small=True,
        )
        if masonry.assumed:
            document.paragraph(f"{_('Assumed, because the survey does not say')}:")
            document.pairs(masonry.assumed)
        document.paragraph(masonry.caution)
    if repairs := repairs_in_words(result):
        document.heading(_("Repairs"))
        document.table([5, 4, 2], repairs, [_("Repair"), _("Wall"), _("Chance of falling")])
        document.paragraph(
            _(
                "A builder can make these repairs. "
                "A wall's chance of falling is for a strong, rare earthquake, and is provisional."
            ),
            small=True,
        )
