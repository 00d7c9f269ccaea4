"""The building's condition, its site, and what FEMA P-154 asks of any building."""

from dataclasses import dataclass

from fragility.assessment.inspection import Addition, Condition, Defect, FallingHazard, NotEntered
from fragility.messages import Labelled, Message
from fragility.scoring.explanations import Referral
from fragility.scoring.p154 import BuildingType, Modifier, Region, Soil
from fragility.scoring.p154_survey import STATED_MODIFIERS
from screening.questions.kinds import YES_NO, choice, long_text, several
from screening.questions.question import About, Section, ask

HAZARDS, GENERAL = Section.HAZARDS, Section.GENERAL


class PlanShape(Labelled):
    RECTANGLE = "rectangle", Message("Rectangle")
    L = "l_shape", Message("L shape")
    T = "t_shape", Message("T shape")
    U = "u_shape", Message("U shape")
    OTHER = "irregular", Message("Another irregular shape")


# The other referrals follow from the condition, so nobody ticks them.
SITE_REFERRALS = tuple(r for r in Referral if r not in (Referral.POOR_CONDITION, Referral.UNCLEAR))
_CONDITION = choice(
    Condition,
    {
        Condition.EXCELLENT: "very good",
        Condition.FAIR: "average",
        Condition.POOR: "very poor,bad,dilapidated",
    },
)
_PLAN_SHAPE = choice(
    PlanShape,
    {
        PlanShape.RECTANGLE: "rectangular,square,regular",
        PlanShape.L: "L,L-shaped",
        PlanShape.T: "T,T-shaped",
        PlanShape.U: "U,U-shaped,C",
        PlanShape.OTHER: "other,E,H",
    },
)
# FEMA 310 and ASCE 41 add a letter for flexible floors, and Hazus one for height. W1A is a type.
# P-154's own form prints a few letters under the code, as in "C3 (URM INF)".
_ON_THE_FORM = {"S1": "MRF", "S2": "BR", "S3": "LM", "S4": "RC SW", "S5": "URM INF", "C1": "MRF"}
_ON_THE_FORM |= {"C2": "SW", "C3": "URM INF", "PC1": "TU", "RM1": "FD", "RM2": "RD"}
_SUBTYPES = {
    kind: ",".join(kind + ending for ending in (*"ALMH", _ON_THE_FORM.get(kind, "")))
    for kind in BuildingType
    if not kind.startswith("W")
}


@dataclass(kw_only=True)
class HazardAnswers:
    plan_shape: PlanShape | None = ask(
        Message("Plan shape"),
        _PLAN_SHAPE,
        Section.STRUCTURE,
        "rectangle",
        aliases="shape in plan,building shape",
        repeats=True,
        picture="img/questions/plan_shape.svg",
        help=Message(
            "As seen from above. Leave out a porch or a stair. "
            "Wings with a gap between them are separate buildings."
        ),
    )
    inside_seen: bool | None = ask(
        Message("Inside seen"),
        YES_NO,
        HAZARDS,
        "no",
        aliases="interior seen",
        help=Message("Yes if you went in, or saw the rooms clearly through doors and windows."),
    )
    not_entered: NotEntered | None = ask(
        Message("Why you could not enter"),
        choice(NotEntered),
        HAZARDS,
        "locked",
        aliases="could not enter",
        shown_when={"inside_seen": ("no",)},
        help=Message("Never go into a building that looks ready to fall."),
    )
    condition: Condition | None = ask(
        Message("Condition"),
        _CONDITION,
        HAZARDS,
        "fair",
        aliases="structural condition",
        picture="img/questions/condition.svg",
        help=Message(
            "Judge the columns, beams and walls, not the paint. Cracks or rust in them make it poor."
        ),
    )
    soil: Soil | None = ask(
        Message("Soil"),
        choice(Soil),
        HAZARDS,
        "D",
        aliases="soil type",
        about=About.SITE,
        picture="img/questions/soil.svg",
        help=Message(
            "Marsh, paddy land and loose fill are soft. Leave it blank if you cannot tell."
        ),
    )
    referrals: tuple[Referral, ...] = ask(
        Message("Referrals"),
        several(Referral, SITE_REFERRALS, read=Referral, none_seen=True),
        HAZARDS,
        "pounding; landslide",
        aliases="referral",
        picture="img/questions/referrals.svg",
        help=Message("Look at the neighbours, and at the ground above and below the building."),
    )
    falling_hazards: tuple[FallingHazard, ...] = ask(
        Message("Falling hazards"),
        several(FallingHazard, none_seen=True),
        HAZARDS,
        "parapet; water_tank",
        aliases="falling hazard",
        picture="img/questions/falling_hazards.svg",
        help=Message("Look up: tick anything heavy that is not tied to the structure."),
    )
    defects: tuple[Defect, ...] = ask(
        Message("Defects"),
        several(Defect, none_seen=True),
        HAZARDS,
        "rusted_bars; settlement",
        aliases="defect",
        help=Message("Leave out hairline cracks that are only in the plaster."),
    )
    additions: tuple[Addition, ...] = ask(
        Message("Additions and alterations"),
        several(Addition, none_seen=True),
        HAZARDS,
        "wing",
        aliases="alterations",
        help=Message("Ask the principal, and look for a change of brick, windows or columns."),
    )
    danger_now: bool | None = ask(
        Message("Dangerous now"),
        YES_NO,
        HAZARDS,
        "no",
        aliases="danger,present danger",
        help=Message(
            "Part of it could fall with no earthquake. Tell the principal before you leave."
        ),
    )

    fema_type: BuildingType | None = ask(
        Message("P-154 building type"),
        choice(BuildingType, _SUBTYPES),
        GENERAL,
        "C3",
        aliases="p154 type,fema building type",
        decides_score=True,
        repeats=True,
        help=Message("Leave it blank if you cannot tell. The structure then decides."),
    )
    p154_modifiers: tuple[Modifier, ...] = ask(
        Message("P-154 modifiers"),
        several(Modifier, STATED_MODIFIERS),
        GENERAL,
        "plan_irregularity; pre_code",
        decides_score=True,
        help=Message("Tick only what the walls and the plan's shape do not already show."),
    )
    p154_region: Region | None = ask(
        Message("P-154 seismicity"),
        choice(Region),
        GENERAL,
        "low",
        decides_score=True,
        about=About.SITE,
        help=Message("Leave it blank unless an engineer has told you. The district then decides."),
    )
    comments: str = ask(
        Message("Comments"),
        long_text(4000),
        Section.NOTES,
        "Cracks at the stair",
        aliases="comment,remarks,notes",
        bears_on_safety=False,
        help=Message("Anything that the reviewer should know, and where in the building it is."),
    )
