"""One earthquake over a person's area, as a job."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypedDict
from uuid import UUID

import numpy as np
from django import forms
from django.http import Http404
from django.utils.translation import gettext_lazy as _

from fragility.assessment.assessor import RULES_VERSION
from fragility.consequences.scenario import run_scenario
from fragility.demand.spectra import ASSUMED_SOIL, IS1893, MOST_PGA_G
from fragility.messages import Message
from fragility.quantities import BadInput, Floats
from fragility.scoring.zones import Zone
from screening.accounts.access import require
from screening.accounts.models import User
from screening.jobs.kinds import Order, Progress
from screening.jobs.models import Job, State
from screening.jobs.queueing import enqueue
from screening.methods.earthquakes import SOILS, ZONES
from screening.methods.inputs import Group, Values, choice, number
from screening.methods.stock import BASES, StockRow, read_stock
from screening.register.models import Building, District
from screening.register.tallies import pupils_in
from screening.sheets.engineering.shakemap import read_shakemap
from screening.values.errors import Explained, quoted
from screening.values.text import tidy

MOST_LISTED = 500


class SchoolToInspect(TypedDict):
    school_id: str
    school: str
    pga_g: float
    buildings: int
    pupils_at_risk: float
    """Pupils times the chance of collapse in this earthquake, over its buildings."""


class _Shaken(NamedTuple):
    row: StockRow
    pga_g: float
    chance: float


def schools_to_inspect(
    rows: Sequence[StockRow], pgas_g: Mapping[str, float], chances: Floats
) -> list[SchoolToInspect]:
    shaken = [
        _Shaken(row, pgas_g[row.pk.hex], chance)
        for row, chance in zip(rows, chances.tolist(), strict=True)
        if row.pk.hex in pgas_g
    ]
    by_school: dict[UUID, list[_Shaken]] = defaultdict(list)
    for each in shaken:
        by_school[each.row.school_id].append(each)
    schools = (_summed(buildings) for buildings in by_school.values())
    return sorted(schools, key=lambda each: (-each["pupils_at_risk"], -each["pga_g"]))[:MOST_LISTED]


def _summed(buildings: list[_Shaken]) -> SchoolToInspect:
    first = buildings[0].row
    pupils = (pupils_in(each.row) for each in buildings)
    return {
        "school_id": str(first.school_id),
        "school": first.school_name,
        "pga_g": max(each.pga_g for each in buildings),
        "buildings": len(buildings),
        "pupils_at_risk": sum(
            count * each.chance for count, each in zip(pupils, buildings, strict=True)
        ),
    }


SCENARIO = "scenario"
_SEARCHED = 200


class ScenarioForm(Group):
    title = _("Earthquake")
    name = forms.CharField(label=_("Name"), max_length=120, required=False)
    soil = choice(
        _("Soil, where none was surveyed"), SOILS, help_text=_("Left empty, it is the zone's.")
    )
    design_earthquake = forms.BooleanField(
        label=_("Give each building its own design earthquake, in place of its zone's PGA"),
        required=False,
    )


class ZonesForm(Group):
    title = _("PGA by zone (g)")
    zone_i_g, zone_ii_g, zone_iii_g = (number(label, 0, MOST_PGA_G) for _zone, label in ZONES)


class ValueForm(Group):
    title = _("Repair cost")
    value_per_m2 = number(_("Replacement value per m²"), 0.01, 1e9)
    assumed_storey_m2 = number(_("Area of a storey, where none was surveyed (m²)"), 1, 1e5)


def zone_field(zone: Zone) -> str:
    return f"zone_{zone.lower()}_g"


def districts_form(user: User) -> type[Group]:
    """Each field is named for its district's code, after `in_`."""
    fields = {
        f"in_{district.code}": number(str(district), 0, MOST_PGA_G)
        for district in District.objects.visible_to(user)
    }
    heading = {"title": _("PGA by district (g)"), "hint": _("These override the zones.")}
    return type("DistrictsForm", (Group,), {**fields, **heading, "folded": True})


def start_scenario(values: Values, by_district: Values, *, by: User) -> Job:
    require(by.can_analyse)
    codes = sorted(District.objects.visible_to(by).values_list("code", flat=True))
    for code in by_district.keys() - set(codes):
        raise BadInput(Message("%(value)s is not a district of your area.", value=quoted(code)))
    by_zone = {zone.value: values[zone_field(zone)] for zone in Zone}
    inputs = {
        "districts": codes,
        "by_zone": {zone: pga_g for zone, pga_g in by_zone.items() if pga_g is not None},
        "by_district": dict(by_district),
        **{name: values[name] for name in ("soil", "design_earthquake", *ValueForm.base_fields)},
    }
    if not (inputs["by_zone"] or by_district or inputs["design_earthquake"]):
        raise BadInput(Message("Give a PGA for at least one zone or district."))
    return enqueue(Order(SCENARIO, inputs, about={"name": tidy(values["name"] or "")}), by=by)


def start_from_shakemap(content: bytes, *, by: User) -> Job:
    """Each building's shaking is looked up now, so the job holds no copy of the map."""
    require(by.can_analyse)
    shakemap, districts = read_shakemap(content), District.objects.visible_to(by)
    placed = Building.objects.filter(district__in=districts).exclude(latitude=None)
    sites = list(placed.values_list("pk", "longitude", "latitude"))
    pgas_g = shakemap.pga_at(*np.array([site[1:] for site in sites], float).reshape(-1, 2).T)
    shaken = zip(sites, pgas_g.round(4).tolist(), strict=True)
    by_building = {site[0].hex: pga_g for site, pga_g in shaken if not math.isnan(pga_g)}
    if not by_building:
        raise Explained(Message("No building of your area lies on this ShakeMap."))
    inputs = {
        "districts": sorted(districts.values_list("code", flat=True)),
        "by_building": by_building,
        "by_zone": {},
        "by_district": {},
        **dict.fromkeys(("soil", *ValueForm.base_fields)),
    }
    about = {"name": tidy(shakemap.event)[:120], "is_simulated": shakemap.is_simulated}
    return enqueue(Order(SCENARIO, inputs, about=about), by=by)


def compute(asked: Values) -> dict[str, Any]:
    districts = list(District.objects.filter(code__in=asked["districts"]))
    shape = IS1893(1.0, asked["soil"] or ASSUMED_SOIL)
    stock, bases, rows = read_stock(districts, asked, shape)
    found = run_scenario(stock, shape)
    result, measured = found.as_dict(), asked.get("by_building")

    def counted(counts: Counter[str]) -> dict[str, int]:
        return {name: counts[name] for name in BASES}

    return {
        "total": result["total"] | counted(sum(bases, Counter())),
        "districts": [
            {"district": district.code, **totals, **counted(counts)}
            for district, totals, counts in zip(districts, result["groups"], bases, strict=True)
        ],
        "rules_version": RULES_VERSION,
        "table_version": result["table_version"],
        "inspect_first": schools_to_inspect(rows, measured, found.collapse_probability)
        if measured
        else [],
    }


def result_of(job: Job) -> dict[str, Any]:
    """The first release counted fewer of BASES."""
    none, result = dict.fromkeys(BASES, 0), dict(job.result)
    districts = [none | each for each in result["districts"]]
    return (
        {"inspect_first": []} | result | {"total": none | result["total"], "districts": districts}
    )


def run_job(job: Job, _progress: Progress) -> dict[str, Any]:
    return compute(job.inputs)


def readable_scenarios(user: User, pk: UUID | None = None) -> list[Job]:
    """Newest first. A finished one is for anyone whose area covers all of its districts."""
    area = set(
        District.objects.filter(pk__in=user.districts_in_full).values_list("code", flat=True)
    )
    jobs = Job.objects.filter(kind=SCENARIO, **({"pk": pk} if pk else {}))
    newest = jobs.select_related("owner").defer("own_result").order_by("-created_at")
    return [
        job
        for job in newest[:_SEARCHED]
        if area >= set(job.inputs["districts"])
        and (job.state == State.DONE or job.owner_id == user.pk)
    ]


def scenario_or_404(user: User, pk: UUID) -> Job:
    for job in readable_scenarios(user, pk):
        return job
    raise Http404
