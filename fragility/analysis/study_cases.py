"""The buildings of the thesis's study, each at the default dimensions."""

from enum import StrEnum
from functools import cache
from itertools import product
from typing import NamedTuple

from fragility.scoring.cases import load_cases
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.layout import Layout, Roof, Typology
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure.building import Dimensions, SurveyedBuilding

_OPENINGS = tuple(Opening(code) for code in ("CW", "QO", "HO", "TO"))
_VARIANTS = {Typology.T01: ("FGS", "OGS"), Typology.T02: ("MCW", "MHO")}
_STOREYS = 3  # of the basic and irregular cases; assumed, as the thesis's tables do not say


class Role(StrEnum):
    TYPICAL = "typical"
    """One of the 64 frames behind the fragility curves."""
    BASIC = "basic"
    """Full walls, for the basic score."""
    IRREGULAR = "irregular"


class StudyCase(NamedTuple):
    name: str
    role: Role
    typology: Typology
    thickness: Thickness
    building: SurveyedBuilding
    irregularity: Irregularity | None = None


@cache
def study_cases() -> tuple[StudyCase, ...]:
    published = dict.fromkeys(
        (case.irregularity, case.typology, case.thickness, case.name) for case in load_cases()
    )
    return (
        *(
            _typical(typology, storeys, variant, thickness, opening)
            for typology in Typology
            for storeys, variant, thickness, opening in product(
                (2, 3), _VARIANTS[typology], Thickness, _OPENINGS
            )
        ),
        *(_basic(typology, thickness) for typology, thickness in product(Typology, Thickness)),
        *(_irregular(*case) for case in published),
    )


def _typical(
    typology: Typology, storeys: int, variant: str, thickness: Thickness, opening: Opening
) -> StudyCase:
    """In T02 only the middle wall reaches the ground, as in the thesis's models."""
    walls = [opening if variant == "FGS" else Opening.NO_WALL] + [opening] * (storeys - 1)
    middle = Wall(Opening(variant[1:]), thickness) if typology is Typology.T02 else None
    name = f"{typology}-S{storeys:02}-{variant}-{thickness}-{opening}"
    building = _building(typology, thickness, walls, walls, middle)
    return StudyCase(name, Role.TYPICAL, typology, thickness, building)


def _basic(typology: Typology, thickness: Thickness) -> StudyCase:
    walls = [Opening.FULL] * _STOREYS
    building = _building(typology, thickness, walls, walls)
    return StudyCase(f"{typology}-basic-{thickness}", Role.BASIC, typology, thickness, building)


def _irregular(
    kind: Irregularity, typology: Typology, thickness: Thickness, code: str
) -> StudyCase:
    """Codes are QO above an open ground storey, RQO-FTO for rear and front, CW-TO-TO upwards."""
    parts = code.split("-")
    if kind is Irregularity.PLAN:
        rear, front = ([Opening(part[1:])] * _STOREYS for part in parts)
    elif kind is Irregularity.VERTICAL:
        rear = front = [Opening(part) for part in parts]
    else:
        rear = front = [Opening.NO_WALL] + [Opening(code)] * (_STOREYS - 1)
    name, building = (
        f"{typology}-{kind}-{thickness}-{code}",
        _building(typology, thickness, front, rear),
    )
    return StudyCase(name, Role.IRREGULAR, typology, thickness, building, kind)


def _building(
    typology: Typology,
    thickness: Thickness,
    front: list[Opening],
    rear: list[Opening],
    middle: Wall | None = None,
) -> SurveyedBuilding:
    def side(openings: list[Opening]) -> tuple[Wall, ...]:
        return tuple(
            Wall(each, None if each is Opening.NO_WALL else thickness) for each in openings
        )

    layout = Layout(len(front), 2 if typology is Typology.T01 else 3, side(front), side(rear))
    return SurveyedBuilding(layout, Dimensions(middle_wall=middle, roof=Roof.TILES))
