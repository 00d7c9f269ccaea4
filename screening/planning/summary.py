"""A plan in words and pictures, for its page, its files and comparing it with another."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fragility.assessment.assessor import EARLIER_RULES, RULES_VERSION
from fragility.consequences.retrofit.costs import UnitCosts
from fragility.consequences.retrofit.options import (
    ILLUSTRATIVE,
    PROPOSAL,
    SIZE_ASSUMED,
    STILL_REFERRED,
)
from screening.core.translation import say
from screening.kit.drawings.charts import Series, line_chart
from screening.kit.drawings.districts import Shaded, district_map, shade
from screening.kit.tags import count
from screening.planning import proposals
from screening.planning.costs import RATES
from screening.planning.models import Plan
from screening.register.models import District, Province

_SHARE_LIMITS = (0, 0.02, 0.05, 0.1)
MAP_KEY = ("0%", "≤ 2%", "≤ 5%", "≤ 10%", "> 10%")
Pairs = list[tuple[str, str]]


def money_title(title: str, plan: Plan) -> str:
    marks = [plan.currency, *[_("illustrative")] * plan.illustrative]
    return f"{title} ({', '.join(marks)})"


def risk(value: float | None) -> str:
    return "–" if value is None else f"{value:,.1f}"


def area_of(plan: Plan) -> str:
    """Prefetch `districts__province` when reading many."""
    if plan.inputs["whole_country"]:
        return _("Whole country")
    districts = list(plan.districts.all())
    province = districts[0].province
    return str(province) if province.code == plan.inputs["area"] else ", ".join(map(str, districts))


def surveys_used(plan: Plan) -> str:
    return _("Approved surveys only") if plan.inputs["approved_only"] else _("Approved and pending")


def inputs_of(plan: Plan) -> Pairs:
    given, rates = plan.inputs, UnitCosts.from_dict(plan.inputs["costs"]).rates
    provinces = Province.objects.filter(code__in=given["minimum_shares"])
    shares = (f"{each} {given['minimum_shares'][each.code]}%" for each in provinces)
    return [
        (_("Area"), area_of(plan)),
        (_("Surveys"), surveys_used(plan)),
        (f"{_('Budget')} ({plan.currency})", " + ".join(map(count, given["budgets"]))),
        (_("Not-safe buildings first"), _("Yes") if given.get("not_safe_first") else _("No")),
        (_("Share kept for repairs (per cent)"), count(given.get("repairs_percent", 0))),
        (_("Minimum shares"), ", ".join(shares) or "–"),
        (_("Pinned in"), ", ".join(given["pinned_in"].values()) or "–"),
        (_("Pinned out"), ", ".join(given["pinned_out"].values()) or "–"),
        *(
            (money_title(say(title), plan), count(rates[rate]) if rate in given["costs"] else "–")
            for rate, title in RATES.items()
        ),
        (_("Pupils assumed where none are recorded"), count(given["assumed_pupils"])),
    ]


def results_of(plan: Plan) -> Pairs:
    found = plan.outcome
    return [
        (money_title(_("Cost"), plan), count(found["spent"])),
        (_("Buildings chosen"), count(found["buildings"])),
        (_("Pupils protected"), count(found["pupils"])),
        (_("Buildings cured"), count(found.get("cured"))),
        (_("Buildings replaced"), count(found.get("replaced"))),
        (_("Buildings only repaired"), count(found.get("repaired"))),
        (_("Pupil risk before any work"), risk(found.get("risk_before"))),
        (_("Pupil risk removed"), risk(found["risk_removed"])),
        (_("Likeliest to collapse first"), risk(found["worst_first_risk_removed"])),
        (_("Most that a better choice could add"), f"{found['gap']:.3%}"),
        (_("Still not safe"), f"{found['not_safe_after']:,} / {found['not_safe_before']:,}"),
        (_("Buildings screened"), count(found["surveyed"])),
        (_("Score table"), found["table_version"]),
        (_("Cut-off"), str(found["cut_off"])),
    ]


def gain_of(plan: Plan) -> str:
    """The plan against "likeliest to collapse first", which may win because it obeys fewer constraints."""
    ours, usual = plan.outcome["risk_removed"], plan.outcome["worst_first_risk_removed"]
    if not usual:
        return ""
    return _(
        "Risk removed, against fixing the likeliest to collapse first: %(change)s. "
        "That rule ignores shares and years."
    ) % {"change": f"{round(ours / usual - 1, 3) + 0:+.1%}"}


def caveats_of(plan: Plan) -> list[str]:
    found = plan.outcome
    assumed = ngettext(
        "%(pupils)s pupils are assumed for %(buildings)s building where nobody counted them.",
        "%(pupils)s pupils are assumed for each of %(buildings)s buildings where nobody counted them.",
        found["pupils_assumed"],
    ) % {
        "pupils": count(plan.inputs["assumed_pupils"]),
        "buildings": count(found["pupils_assumed"]),
    }
    waiting = _(
        "Buildings that were not yet calculated: %(buildings)s. Make the plan again when they are."
    ) % {"buildings": count(found.get("uncalculated"))}
    unrepaired = _(
        "Buildings whose repairs are left unfunded: %(buildings)s. A share kept for repairs would reach them."
    ) % {"buildings": count(found.get("repairs_left"))}
    said = {
        say(EARLIER_RULES): found.get("rules_version") != RULES_VERSION,
        say(ILLUSTRATIVE): plan.illustrative,
        assumed: found["pupils_assumed"],
        say(SIZE_ASSUMED): found["sizes_assumed"] - found.get("masonry_sizes_assumed", 0),
        say(proposals.PLAN_ASSUMED): found.get("masonry_sizes_assumed"),
        say(proposals.MASONRY_PROVISIONAL): found.get("masonry"),
        say(PROPOSAL): True,
        say(STILL_REFERRED if plan.by_table_alone else proposals.STILL_REFERRED): found["referred"],
        say(proposals.NEW_BUILDING_ASSUMED): found.get("replaced"),
        unrepaired: found.get("repairs_left"),
        waiting: found.get("uncalculated"),
    }
    return [sentence for sentence, applies in said.items() if applies]


def warnings_of(plan: Plan) -> list[str]:
    """The caveats, for a page or a file."""
    old = _(
        "This plan was made from the school table alone. Its options were never calculated, "
        "and some may not help. Copy it to make a new one."
    )
    return [old] * plan.by_table_alone + caveats_of(plan)


def risk_meaning() -> str:
    return _("Pupil risk is pupils times the chance of collapse in a strong, rare earthquake.")


def total_titles(plan: Plan) -> list[str]:
    return [_("Buildings"), _("Pupils"), _("Pupil risk removed"), money_title(_("Cost"), plan)]


def _total_cells(totals: dict[str, Any]) -> list[str]:
    counts = (count(totals[name]) for name in ("buildings", "pupils"))
    return [*counts, risk(totals["risk_removed"]), count(totals["spent"])]


def tables_of(plan: Plan) -> list[tuple[list[str], list[list[str]]]]:
    """By year and by province: each a header and rows."""
    years = [
        [str(each["year"]), *_total_cells(each), count(each["budget"])]
        for each in plan.outcome["years"]
    ]
    districts, sums = _districts(), dict[Province, Counter[str]]()
    for each in plan.outcome["districts"]:
        figures = {name: value for name, value in each.items() if name != "district"}
        sums.setdefault(districts[each["district"]].province, Counter()).update(figures)
    provinces = [
        [str(province), *_total_cells(totals), f"{totals['spent'] / plan.budget:.1%}"]
        for province, totals in sums.items()
    ]
    return [
        ([_("Year"), *total_titles(plan), _("Budget")], years),
        ([_("Province"), *total_titles(plan), _("Share of the budget")], sorted(provinces)),
    ]


def chart_of(plan: Plan, other: Plan | None = None) -> SafeString:
    def series(title: str, points: Sequence[Sequence[float]]) -> Series:
        return Series(title[:60], [point[0] for point in points], [point[1] for point in points])

    lines = [
        series(str(plan) if other else _("This plan"), plan.outcome["curve"]),
        series(str(other), other.outcome["curve"])
        if other
        else series(_("Likeliest to collapse first"), plan.outcome["worst_first_curve"]),
    ]
    least_sure = other if other and other.illustrative else plan
    along = money_title(_("Cost"), least_sure)
    return line_chart(_("Risk removed for the money"), along, _("Pupil risk removed"), lines)


def map_of(plan: Plan, *, linked: bool) -> SafeString:
    districts, spent = _districts(), plan.outcome["spent"] or 1
    shaded = (
        Shaded(
            each["district"],
            shade(each["spent"] / spent, _SHARE_LIMITS),
            f"{districts[each['district']]}: {each['spent'] / spent:.1%}",
            f"?district={each['district']}#buildings" if linked else None,
        )
        for each in plan.outcome["districts"]
    )
    return district_map(shaded, _("Share of the spending"), alone=True)


def _districts() -> dict[str, District]:
    return District.objects.select_related("province").in_bulk(field_name="code")
