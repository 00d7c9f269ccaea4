"""The columns of the survey sheet: one for each question, and a few that only a sheet has."""

import re
from functools import partial

from fragility.assessment.answers import Reason
from fragility.messages import Message
from fragility.scoring.irregularities import Irregularity, Override
from fragility.scoring.layout import Typology
from screening.questions.question import Column
from screening.questions.record import QUESTIONS
from screening.values.errors import Unreadable
from screening.values.text import line, one_of

OTHER_TYPOLOGY = "other"
# These hold doubts that the reader raised. A record keeps them as text, among its unread cells.
NOT_UNDERSTOOD, SERVER_REVIEW = DOUBT_COLUMNS = ("not_understood", "server_review")


def _read_override(irregularity: Irregularity, text: str) -> Override:
    match = re.fullmatch(r"(yes|no)\b[\s:,;.\-–]*([^\s:,;.\-–].*)", text, re.IGNORECASE | re.DOTALL)
    if not match:
        raise Unreadable(Message("Write yes or no, then the reason, as in 'yes: L-shaped plan'."))
    return Override(irregularity, match[1].lower() == "yes", line(500)(match[2]))


def _read_doubt(reason: Reason, text: str) -> None:
    if text.lower() != "none":
        raise Unreadable(Message(reason, content=in_one_line(text)))


def in_one_line(doubts: str) -> str:
    return doubts.replace("\n", "; ")


_typology = one_of(
    {
        Typology.T01: "T1,TO1,type 1,type 01",
        Typology.T02: "T2,TO2,type 2,type 02",
        OTHER_TYPOLOGY: "",
    }
)
OVERRIDE_COLUMNS = {f"override_{kind}": kind for kind in Irregularity}
_OF_SHEETS_ALONE = (
    Column("typology", Message("Typology"), _typology, "T01", decides_score=True),
    *(
        Column(
            name,
            Message("Override: %(irregularity)s", irregularity=kind.label),
            partial(_read_override, kind),
            "yes: the reason",
            decides_score=True,
        )
        for name, kind in OVERRIDE_COLUMNS.items()
    ),
    Column(
        NOT_UNDERSTOOD,
        Message("Content that was not understood"),
        partial(_read_doubt, Reason.NOT_UNDERSTOOD),
        "none",
    ),
    Column(
        SERVER_REVIEW,
        Message("Objection on the form's server"),
        partial(_read_doubt, Reason.SERVER_REVIEW),
        "none",
    ),
)
COLUMNS: dict[str, Column] = {**QUESTIONS, **{each.name: each for each in _OF_SHEETS_ALONE}}

PLACE_COLUMNS = frozenset({"district", "latitude", "longitude"})
HARMLESS_IF_UNREAD = frozenset(name for name, each in QUESTIONS.items() if not each.bears_on_safety)

ACTION_OUTPUT_COLUMNS = (
    *("action", "repairs", "capacity_pga_g", "collapse_median_g", "collapse_dispersion"),
    "calculated_score",
)
# QuakeScreen writes these into exports and refused rows, and passes over them on the way back.
OUTPUT_COLUMNS = (
    "assessment",
    "assessment_reasons",
    "next_step",
    "unchecked",
    "collapse_probability",
    "collapse_probability_from",
    "pga_g",
    "calculation_provisional",
    "verdict",
    "score",
    "minimum_score",
    "needs_detailed_evaluation",
    "irregularities",
    "scored_zone",
    "zone_assumed",
    "table_version",
    "status",
    "screened",
    *("roster", "closed", "due_on", "building_count", "not_safe_count"),
    *("needs_engineer_count", "pupils_at_risk", "at_risk_uncounted"),
    *("evaluate_count", "repair_count", *ACTION_OUTPUT_COLUMNS),
    "p154_score",
    "awaited",
    "tag",
    "problem",
    "original_row",
)
# These end an export of buildings. In a list of schools, the first three are read.
PLACE_OUTPUT_COLUMNS = ("province", "education_zone", "education_division")
STATE_OUTPUT_COLUMNS = ("state", "occupancy", "works")
