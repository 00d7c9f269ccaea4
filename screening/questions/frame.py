"""The structure: what it is, and a frame's walls and sizes."""

from dataclasses import dataclass

from fragility.messages import Message
from fragility.scoring.layout import Structure
from fragility.scoring.walls import Opening, Wall
from screening.questions.kinds import (
    YES_NO,
    Kind,
    Shape,
    choice,
    count,
    number,
    numbers,
    size,
    text,
)
from screening.questions.question import Section, ask
from screening.values.numbers import Number
from screening.values.storeys import MOST_STOREYS, read_storeys
from screening.values.wall_codes import read_thickness_mm, read_thicknesses_mm, read_walls

STRUCTURE, WALLS, ENGINEER = Section.STRUCTURE, Section.WALLS, Section.ENGINEER
IN_A_FRAME = {"structure": (Structure.RC_FRAME.value,)}

_EACH_STOREY = range(1, MOST_STOREYS + 1)
_STRUCTURE = choice(
    Structure,
    {
        Structure.RC_FRAME: "RC,RCC,concrete,concrete frame,reinforced concrete,"
        "reinforced concrete frame,RCC frame",
        Structure.MASONRY: "brick,URM,load-bearing masonry,load-bearing brick,brick masonry,"
        "unreinforced masonry,load-bearing,load-bearing wall,load-bearing walls",
        Structure.STEEL: "steel frame",
        Structure.TIMBER: "wood",
    },
)
_WALLS = Kind(Shape.WALLS, read_walls)
_THICKNESSES = Kind(Shape.NUMBERS, read_thicknesses_mm, Number(60, 900, "mm"), _EACH_STOREY)
_STEEL = numbers(Number(50, 10_000), "+", r"(?<!e)\+", range(2, 3), "402+402")
_STEEL_HELP = Message("The area of the top bars, then of the bottom bars, at the columns.")
_MEMBER = size(Number(75, 2000, "mm"), "225x450")
_OPENING = size(Number(0, 15, "m"), "1.8x1.2")
_OPENING_HELP = Message("Width, then height, of the widest window in one bay.")


@dataclass(kw_only=True)
class FrameAnswers:
    structure: Structure = ask(
        Message("Structure"),
        _STRUCTURE,
        STRUCTURE,
        "rc_frame",
        blank=Structure.RC_FRAME,
        aliases="structural system,structure type,system",
        decides_score=True,
        repeats=True,
        help=Message(
            "In a frame, concrete columns carry the beams. In masonry, the walls carry the roof."
        ),
    )
    storeys: int = ask(
        Message("Storeys"),
        count(1, MOST_STOREYS, read_storeys),
        STRUCTURE,
        "2",
        aliases="stories,no of storeys,number of storeys,no of stories,number of stories",
        decides_score=True,
        repeats=True,
        picture="img/questions/storeys.svg",
        help=Message("Count the ground floor as one."),
    )
    column_rows: int | None = ask(
        Message("Rows of columns"),
        count(1, 30),
        STRUCTURE,
        "2",
        decides_score=True,
        repeats=True,
        shown_when=IN_A_FRAME,
        help=Message("Stand at one end and count the columns from front to rear."),
    )
    front_walls: tuple[Wall, ...] = ask(
        Message("Front walls"),
        _WALLS,
        WALLS,
        "OPEN/TO",
        aliases="front wall",
        decides_score=True,
        repeats=True,
        shown_when=IN_A_FRAME,
        help=Message("The front is the long side with the doors."),
    )
    rear_walls: tuple[Wall, ...] = ask(
        Message("Rear walls"),
        _WALLS,
        WALLS,
        "HO",
        aliases="rear wall,back walls,back wall",
        decides_score=True,
        repeats=True,
        shown_when=IN_A_FRAME,
    )
    wall_mm: tuple[float, ...] = ask(
        Message("Wall thickness (mm)"),
        _THICKNESSES,
        WALLS,
        "225",
        aliases="wall thickness",
        repeats=True,
        picture="img/questions/wall_mm.svg",
        help=Message(
            "Measure at a window or door, without the plaster. "
            "In masonry, take the thinnest outer or bearing wall."
        ),
    )
    storey_height_m: tuple[float, ...] = ask(
        Message("Storey height (m)"),
        numbers(Number(1.8, 12, "m"), "/", "/", _EACH_STOREY, "3.6/3.2"),
        STRUCTURE,
        "3.6/3.2",
        aliases="storey height,story height m",
        repeats=True,
        help=Message("From floor to floor. If they differ, list them from the ground up."),
    )
    bays: int | None = ask(
        Message("Bays"),
        count(1, 100),
        STRUCTURE,
        "9",
        aliases="no of bays,number of bays",
        repeats=True,
        shown_when=IN_A_FRAME,
        help=Message("The spaces between the columns along the front."),
    )
    bay_m: float | None = ask(
        Message("Bay length (m)"),
        number(1, 15, "m"),
        STRUCTURE,
        "3",
        repeats=True,
        shown_when=IN_A_FRAME,
        help=Message("From the middle of one column to the middle of the next, along the front."),
    )
    span_m: tuple[float, ...] = ask(
        Message("Span (m)"),
        numbers(Number(0.3, 40, "m"), "+", r"(?<!e)\+", range(1, 9), "7.75+2.4"),
        STRUCTURE,
        "7.75+2.4",
        aliases="span",
        repeats=True,
        help=Message("From front to rear: the classroom, plus any corridor."),
    )
    column_mm: tuple[float, ...] = ask(
        Message("Column size (mm)"),
        _MEMBER,
        STRUCTURE,
        "225x225",
        repeats=True,
        shown_when=IN_A_FRAME,
        help=Message("Both sides of the thinnest column on the ground floor, without the plaster."),
    )
    beam_long_mm: tuple[float, ...] = ask(
        Message("Long beam size (mm)"),
        _MEMBER,
        STRUCTURE,
        "225x300",
        repeats=True,
        shown_when=IN_A_FRAME,
    )
    beam_cross_mm: tuple[float, ...] = ask(
        Message("Cross beam size (mm)"),
        _MEMBER,
        STRUCTURE,
        "225x450",
        repeats=True,
        shown_when=IN_A_FRAME,
    )
    slab_mm: float | None = ask(
        Message("Slab thickness (mm)"),
        number(50, 600, "mm"),
        STRUCTURE,
        "150",
        repeats=True,
        shown_when=IN_A_FRAME,
    )
    end_wall_count: tuple[float, ...] = ask(
        Message("Ends with a solid wall"),
        numbers(Number(0, 2, whole=True), "/", "/", _EACH_STOREY, "0/2"),
        WALLS,
        "2",
        repeats=True,
        shown_when=IN_A_FRAME,
        picture="img/questions/end_walls.svg",
        help=Message(
            "0, 1 or 2. A solid wall is masonry from column to column and up to the beam, "
            "with no opening but a door. If storeys differ, list them from the ground up."
        ),
    )
    cross_wall_count: tuple[float, ...] = ask(
        Message("Solid walls between the rooms"),
        numbers(Number(0, 99, whole=True), "/", "/", _EACH_STOREY, "0/2"),
        WALLS,
        "2",
        repeats=True,
        shown_when=IN_A_FRAME,
        picture="img/questions/cross_walls.svg",
        help=Message(
            "Count them in one storey, without the two ends. Knock on each: "
            "a screen, a board or a wall that stops below the beam does not count."
        ),
    )
    cross_wall_mm: float | None = ask(
        Message("Cross wall thickness (mm)"),
        number(60, 900, "mm", read_thickness_mm),
        WALLS,
        "225",
        repeats=True,
        shown_when=IN_A_FRAME,
        help=Message("The walls at the two ends, and between classrooms."),
    )
    middle_wall: Opening | None = ask(
        Message("Middle wall"),
        choice(Opening, {each: f"{each}-SW" for each in Opening}),
        WALLS,
        "CW",
        repeats=True,
        shown_when=IN_A_FRAME,
        help=Message(
            "With three or more rows of columns, the long wall between classrooms and corridor. "
            "If any storey's stops below the beam, choose that one."
        ),
    )
    front_opening_m: tuple[float, ...] = ask(
        Message("Front opening (m)"),
        _OPENING,
        WALLS,
        "1.8x1.2",
        repeats=True,
        shown_when=IN_A_FRAME,
        help=_OPENING_HELP,
    )
    rear_opening_m: tuple[float, ...] = ask(
        Message("Rear opening (m)"),
        _OPENING,
        WALLS,
        "1.8x1.2",
        repeats=True,
        shown_when=IN_A_FRAME,
        help=_OPENING_HELP,
    )
    wall_gap: bool | None = ask(
        Message("A gap parts every long wall from its columns"),
        YES_NO,
        WALLS,
        "no",
        shown_when=IN_A_FRAME,
        help=Message(
            "A gap that was cut or built on purpose, right through the wall. A crack is not one."
        ),
    )
    roof: str = ask(
        Message("Roof"),
        text(80),
        STRUCTURE,
        "tiles",
        aliases="roof type",
        repeats=True,
        picture="img/questions/roof.svg",
        help=Message("Sheeting, tiles, or a concrete slab. A slab must bear on every wall."),
    )

    fc_mpa: float | None = ask(
        Message("Concrete strength (MPa)"),
        number(5, 80, "MPa"),
        ENGINEER,
        "20",
        shown_when=IN_A_FRAME,
        help=Message("The mean cylinder strength, from cores or tests."),
    )
    fy_mpa: float | None = ask(
        Message("Steel strength (MPa)"),
        number(150, 700, "MPa"),
        ENGINEER,
        "460",
        shown_when=IN_A_FRAME,
    )
    fm_mpa: float | None = ask(
        Message("Masonry strength (MPa)"),
        number(0.1, 20, "MPa"),
        ENGINEER,
        "1.5",
        shown_when=IN_A_FRAME,
    )
    column_bar_mm: float | None = ask(
        Message("Column bars (mm)"),
        number(4, 50, "mm"),
        ENGINEER,
        "20",
        shown_when=IN_A_FRAME,
        help=Message("The diameter of the main bars."),
    )
    column_bars: tuple[float, ...] = ask(
        Message("Bars on a column's two faces"),
        size(Number(2, 10, whole=True), "3x2"),
        ENGINEER,
        "2x2",
        shown_when=IN_A_FRAME,
        help=Message("Corner bars count on both: four bars are 2 × 2, and six are 3 × 2."),
    )
    lap_mm: float | None = ask(
        Message("Lap of the column bars (mm)"),
        number(50, 3000, "mm"),
        ENGINEER,
        "1000",
        shown_when=IN_A_FRAME,
        help=Message("The shortest, just above a floor. Halve it for plain bars."),
    )
    jacketed_storeys: int | None = ask(
        Message("Storeys whose columns have concrete jackets"),
        count(0, 6),
        ENGINEER,
        "1",
        shown_when=IN_A_FRAME,
        help=Message("Count from the ground up. Every column of the storey must have one."),
    )
    concrete_walls: int | None = ask(
        Message("New concrete walls on each face"),
        count(0, 4),
        ENGINEER,
        "1",
        shown_when=IN_A_FRAME,
        help=Message("Walls that were added on their own footings, and tied to every floor."),
    )
    link_mm: float | None = ask(
        Message("Link diameter (mm)"), number(3, 20, "mm"), ENGINEER, "6", shown_when=IN_A_FRAME
    )
    link_spacing_mm: float | None = ask(
        Message("Link spacing (mm)"),
        number(30, 1000, "mm"),
        ENGINEER,
        "150",
        shown_when=IN_A_FRAME,
        help=Message("The widest in a column."),
    )
    beam_long_steel_mm2: tuple[float, ...] = ask(
        Message("Long beam steel (mm²)"),
        _STEEL,
        ENGINEER,
        "402+402",
        shown_when=IN_A_FRAME,
        help=_STEEL_HELP,
    )
    beam_cross_steel_mm2: tuple[float, ...] = ask(
        Message("Cross beam steel (mm²)"),
        _STEEL,
        ENGINEER,
        "402+1473",
        shown_when=IN_A_FRAME,
        help=_STEEL_HELP,
    )
