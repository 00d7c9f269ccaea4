"""Declaring an earthquake, giving it a ShakeMap, and closing it."""

from collections.abc import Collection
from datetime import date, timedelta
from uuid import UUID

import numpy as np
from django.db.models import UUIDField, Value
from django.shortcuts import get_object_or_404
from django.utils import timezone

from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.countries.folder import home_country
from screening.database.bulk import insert_selected
from screening.earthquakes.models import Earthquake, Prediction
from screening.register.models import COUNTED, Building, District, School
from screening.register.write_lock import register_write_lock
from screening.sheets.engineering.shakemap import ShakeMap, read_shakemap
from screening.values.errors import Explained
from screening.values.text import tidy

STRONG_PGA_G = 0.05
"""Assumed. From this shaking up, a building must be inspected before it is used."""
_FROZEN = (
    *("pupils", "occupancy", "capacity_pga_g", "collapse_median_g", "collapse_dispersion"),
    *("collapse_probability", "collapse_probability_from", "pga_g"),
)


def earthquake_or_404(pk: UUID) -> Earthquake:
    """Everyone may know of an earthquake. Its schools and inspections are limited to their area."""
    return get_object_or_404(Earthquake.objects.defer("pga_g"), pk=pk)


def declare_earthquake(
    name: str,
    occurred_on: date,
    districts: Collection[District] = (),
    shakemap: bytes | None = None,
    *,
    by: User,
) -> Earthquake:
    """With no districts, it covers the administrator's whole area."""
    districts = districts or list(District.objects.visible_to(by))
    require(_may_manage(by, districts))
    if not (name := " ".join(tidy(name).split())):
        raise Explained(Message("Give the earthquake a name."))
    # A day's grace, for a caller in another time zone.
    if occurred_on > timezone.localdate() + timedelta(1):
        raise Explained(Message("That date has not yet come."))
    earthquake = Earthquake(name=name, occurred_on=occurred_on, author=by)
    if shakemap is not None:
        _read_shaking(earthquake, shakemap, districts)
    with register_write_lock() as now:
        earthquake.created_at = now
        earthquake.save()
        earthquake.districts.set(districts)
        insert_selected(
            Prediction,
            Building.objects.filter(COUNTED, district__in=districts),
            earthquake_id=Value(earthquake.pk, UUIDField()),
            building_id="pk",
            structure="survey__shown_score__revision__structure",
            masonry="survey__shown_score__revision__masonry",
            **{name: name for name in _FROZEN},
        )
        log(
            by,
            "earthquake",
            Message("Declared an earthquake: %(name)s, %(date)s", name=name, date=occurred_on),
        )
    return earthquake


def set_shakemap(earthquake: Earthquake, content: bytes, *, by: User) -> None:
    """A ShakeMap often comes late, and is revised. The curves stay as they were frozen."""
    require(may_manage(by, earthquake))
    _read_shaking(earthquake, content, list(earthquake.districts.all()))
    with register_write_lock():
        earthquake.save(update_fields=["shakemap", "pga_g"])
        message = Message(
            "Gave %(name)s a ShakeMap: %(event)s", name=earthquake.name, event=earthquake.shakemap
        )
        log(by, "earthquake", message)


def set_closed(earthquake: Earthquake, closed: bool, *, by: User) -> None:
    require(may_manage(by, earthquake))
    with register_write_lock():
        if Earthquake.objects.filter(pk=earthquake.pk, closed=not closed).update(closed=closed):
            ended = Message("Ended the inspections after %(name)s", name=earthquake.name)
            resumed = Message("Resumed the inspections after %(name)s", name=earthquake.name)
            log(by, "earthquake", ended if closed else resumed)
    earthquake.closed = closed


def may_manage(user: User, earthquake: Earthquake) -> bool:
    return user.can_administer and _may_manage(user, earthquake.districts.all())


def _may_manage(user: User, districts: Collection[District]) -> bool:
    ids = {each.pk for each in districts}
    return user.can_administer and bool(ids) and ids <= user.district_ids


def square_of(longitude: float, latitude: float) -> str:
    """About a kilometre a side. Shaking is kept by place too, since positions and schools change."""
    return f"{longitude:.2f} {latitude:.2f}"


def _read_shaking(earthquake: Earthquake, content: bytes, districts: Collection[District]) -> None:
    """Every place is looked up now, so that no copy of the map need be kept."""
    shakemap, placed = (
        read_shakemap(content),
        {"district__in": districts, "latitude__isnull": False},
    )
    sites = [
        *Building.objects.filter(**placed).values_list("pk", "school", "longitude", "latitude"),
        *School.objects.filter(**placed).values_list("pk", "id", "longitude", "latitude"),
    ]
    positions = np.array([site[2:] for site in sites], float).reshape(-1, 2).T
    on_map = shakemap.pga_at(*positions)
    if np.isnan(on_map).all():
        raise Explained(Message("No building of your area lies on this ShakeMap."))
    # Beyond an edge that still shakes strongly, nothing is known.
    is_beyond = np.isnan(on_map) & (shakemap.nearest_pga_at(*positions) < STRONG_PGA_G)
    found = np.where(is_beyond, 0, on_map).round(4).tolist()
    pga_g = {each.code: 0.0 for each in districts if _is_spared(each, shakemap)}
    for (pk, school, *_), position, each in zip(sites, positions.T, found, strict=True):
        if not np.isnan(each):
            # A school takes its strongest, so that one wrong position cannot excuse a building.
            for key in (pk.hex, school.hex, square_of(*position)):
                pga_g[key] = max(each, pga_g.get(key, 0))
    earthquake.shakemap, earthquake.pga_g = tidy(shakemap.event)[:200] or "ShakeMap", pga_g


def _is_spared(district: District, shakemap: ShakeMap) -> bool:
    """No part of it shook strongly, which settles its schools that have no position."""
    rings = home_country().outlines.get(district.code, ())
    if not (outline := np.array([point for ring in rings for point in ring])).size:
        return False
    is_near = (
        (shakemap.points >= outline.min(axis=0)) & (shakemap.points <= outline.max(axis=0))
    ).all(axis=1)
    pga_g = np.concatenate([shakemap.pga_g[is_near], shakemap.nearest_pga_at(*outline.T)])
    return bool((pga_g < STRONG_PGA_G).all())
