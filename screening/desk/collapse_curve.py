"""A building's collapse curve in words and a picture, for its Analysis tab and its report."""

from typing import NamedTuple

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from fragility.assessment.chance import RAISED_BY
from fragility.assessment.serialise import AssessedDict
from fragility.collapse import CollapseCurve, pga_at_return_period_g
from screening.countries.folder import home_country
from screening.kit.document import Document, Picture
from screening.kit.drawings.charts import Marker, Series, line_chart
from screening.kit.tags import chance

RETURN_PERIODS_YEARS = (95, 475, 975, 2475)
_LEAST_REACH_G = 0.4


class CurveInWords(NamedTuple):
    figures: list[tuple[str, str]]
    """Each is a number and what it measures."""
    chart: SafeString
    return_periods: list[tuple[str, str, str]]
    """The years, the PGA and the chance of collapse. Empty where no shaking is known."""
    mechanics: str
    calibration: str
    notes: list[str]


def curve_in_words(result: AssessedDict) -> CurveInWords | None:
    """Results of earlier releases have no curve."""
    if "collapse_median_g" not in result:
        return None
    curve = CollapseCurve(
        result["collapse_median_g"], result["collapse_dispersion"], result["capacity_pga_g"]
    )
    pga_g, notes = result["pga_g"], []
    if pga_g:
        notes.append(_("Assumed: the PGA grows as the cube root of the return period."))
    if result["collapse_probability_from"] in RAISED_BY.values():
        notes.append(
            _(
                "It is not safe for another reason, so lists raise its chance to the limit. "
                "That is no part of this curve."
            )
        )
    periods = ((years, pga_at_return_period_g(pga_g or 0, years)) for years in RETURN_PERIODS_YEARS)
    return CurveInWords(
        _figures(curve, pga_g),
        _chart(curve, pga_g),
        [(f"{years:,}", f"{g:.2f}", chance(curve.chance(g))) for years, g in periods if g],
        _mechanics(curve, result["calculation_due"]),
        _calibration(curve),
        notes,
    )


def _figures(curve: CollapseCurve, pga_g: float | None) -> list[tuple[str, str]]:
    capacity_g = curve.capacity_g
    return [
        ("–" if capacity_g is None else f"{capacity_g:.2f} g", _("Capacity")),
        (f"{pga_g:.2f} g" if pga_g else "–", _("Demand: the 475-year PGA")),
        (
            f"{capacity_g / pga_g:.2f}" if pga_g and capacity_g is not None else "–",
            _("Capacity over demand"),
        ),
        (chance(curve.chance(pga_g) if pga_g else None), _("Chance of collapse")),
    ]


def _mechanics(curve: CollapseCurve, is_due: bool) -> str:
    if curve.capacity_g is None and is_due:
        return _(
            "It has yet to be calculated. Until then it takes the capacity of the standard frame most like it."
        )
    if curve.capacity_g is None:
        return _("Nothing was calculated for this building, so it has the curve of its kind.")
    words = _(
        "The capacity is the strongest PGA that its calculation survives, on the shape of this site's spectrum."
    )
    most_g = home_country().calibration.most_capacity_g
    if curve.capacity_g == most_g:
        words += " " + _("It counts only up to %(most)s g.") % {"most": most_g}
    return words


def _calibration(curve: CollapseCurve) -> str:
    figures = {"median": f"{curve.median_g:.2f}", "dispersion": curve.dispersion}
    words = _(
        "Half of such buildings collapse at %(median)s g, with a dispersion of %(dispersion)s."
    )
    if not curve.capacity_g:
        return words % figures
    reserve = _(
        "That is %(reserve)s times the capacity. This reserve and the dispersion are not calculated: "
        "they were set beside real earthquakes, and are the same for every building of its kind."
    )
    return f"{words % figures} {reserve % {'reserve': f'{curve.median_g / curve.capacity_g:.2g}'}}"


def _chart(curve: CollapseCurve, pga_g: float | None) -> SafeString:
    named = ((_("This site"), pga_g), (_("Capacity"), curve.capacity_g))
    markers = [Marker(name, g, 100 * curve.chance(g)) for name, g in named if g]
    reach_g = max(_LEAST_REACH_G, 2 * (pga_g or 0), 1.15 * (curve.capacity_g or 0))
    along_g = np.linspace(0.005, 1, 60) * reach_g
    title = _("Chance of collapse")
    series = Series(title, along_g.tolist(), [100 * curve.chance(g) for g in along_g])
    return line_chart(title, _("PGA (g)"), _("Chance of collapse (per cent)"), [series], markers)


def add_collapse_curve(document: Document, result: AssessedDict) -> None:
    if not (curve := curve_in_words(result)):
        return
    document.heading(_("From capacity to a chance of collapse"))
    document.figures(curve.figures)
    document.paragraph(f"{_('Mechanics')}: {curve.mechanics}")
    document.paragraph(f"{_('Calibration')}: {curve.calibration}")
    document.pictures([Picture(curve.chart)], across=1, height_mm=76)
    if curve.return_periods:
        header = [_("Return period (years)"), _("PGA (g)"), _("Chance of collapse")]
        document.table([1, 1, 1], curve.return_periods, header, right=[1, 2])
    document.paragraph(" ".join(curve.notes), small=True)
