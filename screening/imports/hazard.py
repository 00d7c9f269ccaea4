"""Taking in a hazard map. It is kept as a draft until `put_in_force` puts it in force."""

from datetime import timedelta

import numpy as np
from django.utils import timezone

from fragility.assessment.answers import rank_of_action
from fragility.assessment.serialise import action_of
from fragility.demand.hazard import Extent, HazardMap, Polygons
from fragility.messages import Message
from fragility.quantities import BadInput
from screening.accounts.access import require
from screening.accounts.models import User
from screening.countries.folder import home_country
from screening.register.models import Building
from screening.sheets.engineering.hazard_maps import SWAPPED, read_hazard_map
from screening.sheets.engineering.hazard_meaning import HazardOptions
from screening.surveys.models import StoredHazardMap
from screening.surveys.rule_changes import (
    ChangedAnswer,
    Effect,
    RuleChange,
    apply_change,
    preview_change,
)
from screening.surveys.scorer import Scorer
from screening.values.errors import Explained, UnusableSheet
from screening.values.text import tidy

_DRAFTS_KEPT = timedelta(days=1)


class Unconfirmed(Explained):
    """A map that is misread, or is not what it seems, shows itself by making answers better."""

    def __init__(self, better: list[ChangedAnswer]) -> None:
        super().__init__(
            Message(
                "Buildings whose answer would get better: %(count)s. Check that the map gives "
                "the 475-year PGA, in the right unit and place. Nothing has changed yet.",
                count=len(better),
            )
        )
        self.better = better


def made_better(effect: Effect) -> list[ChangedAnswer]:
    return [
        turn
        for turn in effect.turns
        if rank_of_action(action_of(turn.after)) > rank_of_action(action_of(turn.before))
    ]


def put_in_force(
    change: RuleChange, previewed: str | None, *, confirmed: bool, by: User | None
) -> Effect:
    if not confirmed and (better := made_better(preview_change(change, by=by))):
        raise Unconfirmed(better)
    return apply_change(change, previewed, by=by)


def draft_hazard_map(
    content: bytes,
    name: str,
    options: HazardOptions,
    source: str,
    *,
    may_lower: bool,
    by: User | None,
) -> tuple[StoredHazardMap, list[str]]:
    """The draft, and notes on how it was read. `by` is None only for the server's own command."""
    require(by is None or by.can_set_policy)
    south, north, west, east = home_country().bounds
    found, notes = read_hazard_map(content, options, name, Extent(west, south, east, north))
    _check_place(found)
    if isinstance(found, Polygons) and found.says[0].zone and not Scorer().has_zones:
        raise UnusableSheet(Message("The zones have no shaking yet. Set the zone spectra first."))
    try:
        placed = Building.objects.exclude(latitude=None).values_list("longitude", "latitude")
        outside = found.at(*np.array(list(placed), float).reshape(-1, 2).T).count(None)
    except BadInput as fault:
        raise UnusableSheet(fault.message) from None
    if outside:
        notes.append(
            Message("Buildings outside the map: %(count)s. It says nothing of them.", count=outside)
        )
    if unplaced := Building.objects.filter(latitude=None).count():
        notes.append(
            Message(
                "Buildings with no position: %(count)s. Each takes its school's, "
                "or else the strongest shaking in its district.",
                count=unplaced,
            )
        )
    StoredHazardMap.objects.filter(
        applied_at=None, created_at__lt=timezone.now() - _DRAFTS_KEPT
    ).delete()
    draft = StoredHazardMap.objects.create(
        source=tidy(source)[:200] or "-", content=found.as_dict(), may_lower=may_lower
    )
    return draft, notes


def _check_place(found: HazardMap) -> None:
    west, south, east, north = found.extent
    if _is_of_use(west, south, east, north):
        return
    if _is_of_use(south, west, north, east):
        raise UnusableSheet(SWAPPED)
    raise UnusableSheet(
        Message(
            "The map covers no part of %(country)s, and no stored building.",
            country=home_country().name,
        )
    )


def _is_of_use(west: float, south: float, east: float, north: float) -> bool:
    home = home_country().bounds
    if west <= home.east and east >= home.west and south <= home.north and north >= home.south:
        return True
    return Building.objects.filter(
        longitude__range=(west, east), latitude__range=(south, north)
    ).exists()
