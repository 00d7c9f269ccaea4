"""Load-bearing masonry, and the gables and parapets of any building."""

from dataclasses import dataclass

from fragility.assessment.inspection import FallingHazard
from fragility.masonry.block import LABELS, Masonry, WallTop
from fragility.messages import Message
from fragility.scoring.layout import Structure
from screening.questions.kinds import YES_NO, choice, number, size
from screening.questions.question import Section, ask
from screening.values.numbers import Number
from screening.values.wall_codes import read_thickness_mm

MASONRY = Section.MASONRY
IN_MASONRY = {"structure": (Structure.MASONRY.value,)}
_NOT_IN_CONCRETE = {
    "structure": tuple(each.value for each in Structure if each is not Structure.RC_FRAME)
}
_NOT_IN_MASONRY = {
    "structure": tuple(each.value for each in Structure if each is not Structure.MASONRY)
}
_WITH_A_PARAPET = {"falling_hazards": (FallingHazard.PARAPET.value,)}
# One of these that cannot be read refuses a masonry row.
VITAL_IN_MASONRY = frozenset(LABELS) - {"wall_mm", "roof"}
OF_BEARING_WALLS = ("wall_height_m", "panel_length_m", "openings_pct", "wall_top")
_KINDS = choice(
    Masonry,
    {
        Masonry.BRICK_CEMENT: "brick in cement mortar",
        Masonry.BLOCK_CEMENT: "block in cement",
        Masonry.STONE_CEMENT: "stone in cement mortar",
        Masonry.BRICK_MUD: "brick in mud,brick in mud mortar,cabook,kabok",
        Masonry.STONE_MUD: "stone in mud mortar",
    },
)


@dataclass(kw_only=True)
class MasonryAnswers:
    masonry: Masonry | None = ask(
        LABELS["masonry"],
        _KINDS,
        MASONRY,
        "brick_cement",
        picture="img/questions/masonry.svg",
        help=Message("Scratch deep into a joint with a nail. Mud behind cement pointing is mud."),
    )
    wall_height_m: float | None = ask(
        LABELS["wall_height_m"],
        number(0.5, 20, "m"),
        MASONRY,
        "3",
        repeats=True,
        shown_when=_NOT_IN_CONCRETE,
        picture="img/questions/wall_height_m.svg",
        help=Message(
            "From the top storey's floor to the eaves. "
            "If the floors are not anchored to the walls, measure from the ground."
        ),
    )
    panel_length_m: float | None = ask(
        LABELS["panel_length_m"],
        number(0.5, 200, "m"),
        MASONRY,
        "6",
        bears_on_safety=False,
        repeats=True,
        shown_when=IN_MASONRY,
        picture="img/questions/panel_length_m.svg",
        help=Message(
            "Between bonded, full-height cross walls. "
            "A pier counts only if it sticks out a third of the wall's height. Enter 2 if shorter."
        ),
    )
    openings_pct: float | None = ask(
        LABELS["openings_pct"],
        number(0, 100, "%"),
        MASONRY,
        "40",
        bears_on_safety=False,
        repeats=True,
        shown_when=IN_MASONRY,
        picture="img/questions/openings_pct.svg",
        help=Message(
            "Add their widths in the most open wall of one room. 2.4 m in a wall of 6 m is 40."
        ),
    )
    wall_top: WallTop | None = ask(
        LABELS["wall_top"],
        choice(WallTop),
        MASONRY,
        "ring_beam",
        bears_on_safety=False,
        shown_when=IN_MASONRY,
        picture="img/questions/wall_top.svg",
        help=Message(
            "A ring beam runs unbroken round every wall, at lintel level or above. "
            "It is tied if the roof is anchored to it and has diagonal braces."
        ),
    )
    gable_height_m: float | None = ask(
        LABELS["gable_height_m"],
        number(0, 12, "m"),
        MASONRY,
        "1.5",
        repeats=True,
        picture="img/questions/gable_height_m.svg",
        help=Message(
            "Masonry above the eaves. Enter 0 if there is none, "
            "or a concrete band anchors it to a braced roof."
        ),
    )
    walls_tied: bool | None = ask(
        Message("Every low or free wall is tied at its top"),
        YES_NO,
        MASONRY,
        "no",
        shown_when=_NOT_IN_MASONRY,
        help=Message(
            "Yes only if a concrete band or steel ties join the top of each such wall to the columns or posts."
        ),
    )
    plan_m: tuple[float, ...] = ask(
        Message("Length and width (m)"),
        size(Number(1, 200, "m"), "18x6"),
        MASONRY,
        "18x6",
        repeats=True,
        bears_on_safety=False,
        shown_when=IN_MASONRY,
        picture="img/questions/plan_m.svg",
        help=Message("Of the whole block, outside the walls. It is used only to price the work."),
    )
    parapet_height_m: float | None = ask(
        Message("Parapet height (m)"),
        number(0, 3, "m"),
        Section.HAZARDS,
        "0.9",
        shown_when=_WITH_A_PARAPET,
        picture="img/questions/parapet.svg",
        help=Message("Masonry that stands free above the roof."),
    )
    parapet_mm: float | None = ask(
        Message("Parapet thickness (mm)"),
        number(60, 900, "mm", read_thickness_mm),
        Section.HAZARDS,
        "115",
        shown_when=_WITH_A_PARAPET,
    )
