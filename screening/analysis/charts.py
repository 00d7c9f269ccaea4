"""The charts of a result, as SVG that pages and PDFs share."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from fragility.demand.spectra import Spectrum
from fragility.performance.damage import DamageState, exceedance
from fragility.scoring.zones import Zone
from screening.core.translation import say
from screening.kit.drawings.charts import Marker, Series, bar_chart, line_chart

Part = Mapping[str, Any]
_MM_PER_M = 1000


class Chart(NamedTuple):
    title: str
    svg: SafeString


def state_name(code: str) -> str:
    return say(DamageState(code).label)


def percent(share: float) -> str:
    """A small chance is never shown as none."""
    return "<0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def charts_of(part: Part) -> list[Chart]:
    """For one direction or an uploaded curve. A frame that failed has less to draw."""
    if not part["capacity"]:
        return [_pushover(part)] if len(part["pushover"]["roof_m"]) > 1 else []
    return [
        _pushover(part),
        _capacity_and_demand(part),
        fragility_chart(part["fragility"]),
        _damage(part["damage_probabilities"]),
    ]


def _mm(metres: Sequence[float]) -> list[float]:
    return [_MM_PER_M * each for each in metres]


def _lines(
    title: str, x_label: str, y_label: str, series: list[Series], markers: Sequence[Marker] = ()
) -> Chart:
    return Chart(title, line_chart(title, x_label, y_label, series, markers))


def _pushover(part: Part) -> Chart:
    curve, shear = part["pushover"], _("Base shear (kN)")
    return _lines(
        _("Pushover and damage states"),
        _("Roof displacement (mm)"),
        shear,
        [Series(shear, _mm(curve["roof_m"]), curve["shear_kn"])],
        [
            Marker(state_name(each["state"]), _MM_PER_M * each["roof_m"], each["shear_kn"])
            for each in part["damage_states"]
        ],
    )


def _capacity_and_demand(part: Part) -> Chart:
    capacity, demand, point = part["capacity"], part["demand"], part.get("point", part)
    # The spectrum runs on to long periods, which would squeeze the building into a corner.
    reach_m = 1.5 * capacity["sd_m"][-1]
    series = [Series(_("Capacity"), _mm(capacity["sd_m"]), capacity["sa_g"])]
    for label, curve in (
        (_("Demand"), demand["elastic"]),
        (_("Demand, reduced by damping"), demand["reduced"]),
    ):
        if curve:
            series.append(Series(label, *_cut(curve["sd_m"], curve["sa_g"], reach_m)))
    markers = []
    if point["sd_m"] is not None:
        markers.append(Marker(_("Performance point"), _MM_PER_M * point["sd_m"], point["sa_g"]))
    return _lines(
        _("Capacity against demand"),
        _("Spectral displacement (mm)"),
        _("Spectral acceleration (g)"),
        series,
        markers,
    )


def _cut(sd_m: list[float], sa_g: list[float], reach_m: float) -> tuple[list[float], list[float]]:
    past = next((place for place, each in enumerate(sd_m) if each > reach_m), None)
    if past is None:
        return _mm(sd_m), sa_g
    last_g = np.interp(reach_m, sd_m[past - 1 : past + 1], sa_g[past - 1 : past + 1])
    return _mm([*sd_m[:past], reach_m]), [*sa_g[:past], float(last_g)]


def fragility_chart(states: Sequence[Part]) -> Chart:
    reach_m = 2 * max(each["sd_m"]["p95"] or 0.01 for each in states)
    sd_m = reach_m * np.linspace(0.01, 1, 50) ** 2

    def reached(percentile: str) -> Any:
        """A median of None fell on a failed sample, which has no capacity at all."""
        medians_m = [each["sd_m"][percentile] or 1e-12 for each in states]
        return (100 * exceedance(sd_m, medians_m, [each["beta"] for each in states])).T.tolist()

    curves = zip(states, reached("median"), reached("p95"), reached("p5"), strict=True)
    return _lines(
        _("Fragility, with its band"),
        _("Spectral displacement (mm)"),
        _("Chance of this damage or worse (per cent)"),
        [
            Series(state_name(each["state"]), _mm(list(sd_m)), median, (low, high))
            for each, median, low, high in curves
        ],
    )


def _damage(shares: Mapping[str, float]) -> Chart:
    title = _("Damage probabilities")
    bars = [(state_name(state), shares[state], percent(shares[state])) for state in DamageState]
    return Chart(title, bar_chart(title, bars))


def spectra_chart(by_zone: Mapping[Zone, Spectrum]) -> Chart:
    periods_s = np.linspace(0, 3, 301)
    return _lines(
        _("Zone spectra"),
        _("Period (s)"),
        _("Spectral acceleration (g)"),
        [
            Series(f"{_('Zone')} {zone}", list(periods_s), list(by_zone[zone].sa_g(periods_s)))
            for zone in Zone
        ],
    )
