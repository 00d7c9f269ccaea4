"""Asking for a plan."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.jobs.kinds import Order
from screening.jobs.queueing import enqueue
from screening.planning.costs import Assumptions
from screening.planning.models import Plan
from screening.register.models import COUNTED, Building, District, Listed, OfficialBuilding
from screening.values.errors import RowRefused, quoted
from screening.values.text import id_key

PLAN = "plan"
MOST_REPAIRS_PERCENT = 90
MOST_YEARS, MOST_BUDGET, MOST_PINS, MOST_NAME = 10, 10**13, 500, 120


def buildings_in(district_ids: Sequence[int], *, approved_only: bool) -> QuerySet[Listed]:
    """`approved_only` gives the official list: each building as it was last approved."""
    listed: QuerySet[Listed] = (OfficialBuilding if approved_only else Building).objects.all()
    return listed.filter(district__in=district_ids).filter(COUNTED)


@transaction.atomic
def order_plan(
    *,
    name: str,
    area: str,
    budgets: Sequence[int],
    approved_only: bool,
    minimum_shares: Mapping[str, int],
    pinned_in: Sequence[str],
    pinned_out: Sequence[str],
    by: User,
    not_safe_first: bool = True,
    repairs_percent: int = 0,
) -> Plan:
    """`area` is a district's or province's code, or empty for all of the person's area.

    Shares are percentages of the whole budget, by province code. A refusal names its input.
    """
    require(by.can_analyse)
    districts = _districts(area, by)
    shares = {code: percent for code, percent in minimum_shares.items() if percent}
    if not set(shares) <= {district.province.code for district in districts}:
        outside = Message("A minimum share is given to a province outside the plan.")
        raise RowRefused.because("minimum_shares", outside)
    if sum(shares.values()) > 100:
        too_much = Message("The minimum shares add up to more than the whole budget.")
        raise RowRefused.because("minimum_shares", too_much)
    district_ids = [district.pk for district in districts]
    buildings = buildings_in(district_ids, approved_only=approved_only)
    ins, outs = _pins("pinned_in", pinned_in, buildings), _pins("pinned_out", pinned_out, buildings)
    if both := sorted(ins[key] for key in ins.keys() & outs.keys()):
        twice = Message("%(building)s is pinned both in and out.", building=quoted(both[0]))
        raise RowRefused.because("pinned_out", twice)
    assumed = Assumptions.current()
    inputs = {
        "name": name,
        "area": area,
        "whole_country": by.whole_country and not area,
        "districts": district_ids,
        "budgets": list(budgets),
        "approved_only": approved_only,
        "not_safe_first": not_safe_first,
        "repairs_percent": repairs_percent,
        "minimum_shares": shares,
        "pinned_in": ins,
        "pinned_out": outs,
        "costs": assumed.costs.as_dict(),
        "assumed_pupils": assumed.pupils,
    }
    plan, is_new = Plan.objects.get_or_create(job=enqueue(Order(PLAN, inputs), by=by))
    if is_new:
        plan.districts.set(districts)
        log(by, "plan", Message("Ordered the plan %(name)s", name=name))
    return plan


def _districts(area: str, user: User) -> list[District]:
    districts = District.objects.select_related("province").order_by("pk")
    named = Q(code=area) | Q(province__code=area) if area else Q(pk__in=user.district_ids)
    found = list(districts.filter(named))
    if not found or any(district.pk not in user.district_ids for district in found):
        raise RowRefused.because("area", Message("Choose a district or province in your area."))
    return found


def _pins(field: str, typed: Sequence[str], buildings: QuerySet[Listed]) -> dict[str, str]:
    """What was typed, by the UUID of the building that it names."""
    uuids = []
    for text in typed:
        with suppress(ValueError):
            uuids.append(UUID(text))
    named = buildings.filter(Q(code_key__in=[id_key(text) for text in typed]) | Q(pk__in=uuids))
    matches = defaultdict(set)
    for pk, key in named.values_list("pk", "code_key"):
        for spelling in (key, id_key(str(pk))):
            matches[spelling].add(str(pk))
    pins = {}
    for text in typed:
        found = matches[id_key(text)]
        if len(found) != 1:
            unknown = Message(
                "%(building)s is not among this plan's surveys.", building=quoted(text)
            )
            shared = Message(
                "Several buildings have the ID %(building)s. Use the long ID in its page's address.",
                building=quoted(text),
            )
            raise RowRefused.because(field, shared if found else unknown)
        pins[next(iter(found))] = text
    return pins


def plans_for(user: User) -> QuerySet[Plan]:
    plans = Plan.objects.visible_to(user).select_related("job__owner", "adoption")
    return plans.prefetch_related("districts__province")


def plan_or_404(user: User, pk: UUID | str, *, finished: bool = False) -> Plan:
    plans = plans_for(user).filter(outcome__isnull=False) if finished else plans_for(user)
    try:
        return get_object_or_404(plans, pk=pk)
    except ValidationError:
        raise Http404 from None
