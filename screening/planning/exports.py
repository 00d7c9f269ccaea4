"""A plan as XLSX and PDF."""

import io
from collections.abc import Iterator
from typing import Any

from django.core.files.storage import default_storage
from django.http import HttpResponse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from fragility.assessment.answers import Answer
from screening.accounts.models import User
from screening.core.translation import say
from screening.desk.documents.letterhead import official_document
from screening.jobs.kinds import Order
from screening.jobs.models import Job, State
from screening.jobs.queueing import enqueue
from screening.kit.document import Aside, Badge, Cell, Picture, Strong
from screening.kit.downloads import PDF_TYPE, download
from screening.kit.drawings.districts import key_of
from screening.kit.tags import chance, count, not_checked, table_verdict, walls_in_a_line
from screening.planning import summary
from screening.planning.models import Group, Plan, PlanRow
from screening.register.models import District
from screening.sheets.writing import XLSX_TYPE, write_xlsx

WORKBOOK = "plan_workbook"
EXPORTED_AT_ONCE, MOST_PDF_ROWS = 1000, 300
_FACTS = (
    *("year", "building_id", "school", "score", "verdict", "needs_detailed_evaluation"),
    *("referred", "zone_assumed", "pupils", "pupils_assumed", "size_assumed"),
)
_OPTION = {
    **{name: f"new_{name}" for name in ("front_walls", "rear_walls", "score", "verdict")},
    "needs_detailed_evaluation": "still_needs_detailed_evaluation",
    "zone_decides": "new_verdict_rests_on_assumed_zone",
    "risk_removed": "risk_removed",
    "cost": "cost",
}
_AFTER = {
    "assessment": "new_assessment",
    "collapse_probability": "new_collapse_probability",
    "cure": "cure",
}


def workbook_download(plan: Plan, user: User) -> HttpResponse | Job:
    """The file, or the job that is writing it. A plan never changes, so a long one is kept."""
    if sum(plan.outcome["groups"].values()) <= EXPORTED_AT_ONCE:
        return download(workbook(plan), XLSX_TYPE, str(plan), "xlsx")
    inputs = {"plan": str(plan.pk), "language": get_language()}
    same = {f"inputs__{name}": value for name, value in inputs.items()}
    for job in Job.objects.filter(kind=WORKBOOK, state=State.DONE, **same):
        if default_storage.exists(job.result["path"]):
            with default_storage.open(job.result["path"]) as file:
                return download(file.read(), XLSX_TYPE, str(plan), "xlsx")
    return enqueue(Order(WORKBOOK, inputs), by=user)


def workbook(plan: Plan) -> bytes:
    notes = [*summary.warnings_of(plan), summary.gain_of(plan), summary.risk_meaning()]
    about: list[Any] = [
        (_("Retrofit plan"), str(plan)),
        *((note,) for note in notes),
        *summary.results_of(plan),
        *summary.inputs_of(plan),
    ]
    for header, rows in summary.tables_of(plan):
        about += [(), header, *rows]
    file = io.BytesIO()
    write_xlsx(file, {**{group.value: _sheet(plan, group) for group in Group}, "about": about})
    return file.getvalue()


def _sheet(plan: Plan, group: Group) -> Iterator[list[Any]]:
    districts, marks = (
        District.objects.in_bulk(),
        [plan.currency, plan.illustrative],
    )
    yield [
        "position",
        *_FACTS,
        "district",
        *_OPTION.values(),
        "currency",
        "cost_illustrative",
        "why",
        # Last, because scripts may count the columns above.
        *("assessment", "main_reason", "unchecked", "collapse_probability", "works"),
        *_AFTER.values(),
    ]
    for row in plan.rows.filter(group=group).order_by("position").iterator():
        option = row.facts["option"] or {}
        yield [
            row.position,
            *(row.facts[name] for name in _FACTS),
            districts[row.district_id].name,
            *(option.get(name) for name in _OPTION),
            *(marks if option else [None, None]),
            say(row.why),
            row.assessment,
            say(row.facts.get("main_reason", "")),
            " ".join(row.facts.get("unchecked", ())),
            row.facts.get("collapse_probability"),
            "; ".join(map(say, row.works)),
            *(option.get(name) for name in _AFTER),
        ]


def pdf_download(plan: Plan) -> HttpResponse:
    subtitle = [_("Retrofit plan"), summary.area_of(plan), summary.surveys_used(plan)]
    document = official_document(str(plan), " · ".join(subtitle), landscape=True)
    found = plan.outcome
    document.figures(
        [
            (count(found["spent"]), summary.money_title(_("Cost"), plan)),
            (count(found["buildings"]), _("Buildings chosen")),
            (count(found["pupils"]), _("Pupils protected")),
            (f"{found['not_safe_after']:,} / {found['not_safe_before']:,}", _("Still not safe")),
        ]
    )
    key = key_of(summary.MAP_KEY)
    pictures = (
        Picture(summary.chart_of(plan), summary.risk_meaning()),
        Picture(summary.map_of(plan, linked=False), _("Share of the spending"), key),
    )
    document.pictures((each for each in pictures if each.content), height_mm=84)
    document.heading(_("Where the money goes"))
    for header, rows in summary.tables_of(plan):
        document.table([2, 2, 2, 3, 3, 3], rows, header, right=range(1, 6))
    document.heading(_("Read this before you decide"))
    document.bullets(summary.warnings_of(plan))
    document.heading(_("Buildings chosen"))
    if plan.outcome["buildings"] > MOST_PDF_ROWS:
        document.paragraph(
            _("These are the first %(most)s. The XLSX file lists all.") % {"most": MOST_PDF_ROWS}
        )
    header = [
        *("#", _("Year"), _("Building"), _("As it is"), _("Works"), _("After")),
        *(_("Pupils"), summary.money_title(_("Cost"), plan)),
    ]
    chosen = plan.rows.filter(group=Group.CHOSEN).select_related("district").order_by("position")
    widths = [1, 1.4, 5, 4.2, 11, 4.2, 2, 2.8]
    document.table(widths, map(_cells, chosen[:MOST_PDF_ROWS]), header, right=[0, 1, 6, 7])
    odds = _("Under each answer is the chance of collapse in a strong, rare earthquake.")
    document.paragraph(f"{odds} * {_('Assumed')}.", small=True)
    document.signature()
    document.heading(_("Inputs"))
    document.pairs(summary.inputs_of(plan))
    return download(document.pdf(), PDF_TYPE, str(plan), "pdf")


def _cells(row: PlanRow) -> list[Cell]:
    facts, option = row.facts, row.facts["option"]
    if "cure" in option:
        remarks = [] if option["cure"] else [f"{_('Not a cure')}."]
        remarks += [not_checked(facts["unchecked"])] * (option["assessment"] == Answer.SAFE)
    else:  # the first release's, which changed only walls
        remarks = [f"{say(name)}: {walls_in_a_line(walls)}." for name, walls in row.sides]
    zone = _("The zone is assumed, and another zone could change the answer. Confirm the zone.")
    remarks = [f"{say(row.why)}.", *remarks, *[zone] * option["zone_decides"]]
    before, after = (Aside(chance(each.get("collapse_probability"))) for each in (facts, option))
    return [
        str(row.position),
        str(facts["year"]),
        [Strong(f"{facts['school']}, {row.district}"), facts["building_id"]],
        [Badge(row.action), before],
        ["\n".join(f"• {say(work)}" for work in row.works), Aside(" ".join(remarks).strip())],
        [Badge(row.action_after) if row.action_after else table_verdict(option["verdict"]), after],
        count(facts["pupils"]) + "*" * facts["pupils_assumed"],
        count(option["cost"]),
    ]
