"""A result in words, pictures and checkable figures, the same on the page and in the PDF."""

import math
from collections.abc import Mapping
from functools import cached_property
from statistics import NormalDist
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from fragility.analysis.recalculate import Supposition
from fragility.analysis.scatter import Source
from fragility.demand.spectra import spectrum_from_dict
from fragility.performance.damage import HAZUS_BETAS
from fragility.performance.points import Status
from fragility.scoring.walls import storey_name
from fragility.structure.checks import CheckKind
from fragility.structure.damage_states import Failure
from fragility.structure.frame import Direction, Frame, Infill
from fragility.structure.frame_json import frame_from_dict
from screening.analysis.charts import Chart, charts_of, percent
from screening.analysis.forms import short_notation
from screening.analysis.orders import CURVE, building_from_dict
from screening.analysis.results import (
    SHEAR_BEFORE_YIELD,
    SHORT_COLUMNS_FAIL,
    Finding,
    Recalculation,
    finding_of,
    short_columns_fail,
    shown_score,
)
from screening.core.translation import say
from screening.jobs.kinds import KINDS
from screening.kit.tags import score as written
from screening.surveys.models import Survey

Pairs = list[tuple[str, str]]
_NO_WALL = "–"


def curve_to_chance(side: Mapping[str, Any]) -> Pairs:
    """Of one direction, for the frame as described."""
    oscillator, demand_m = side.get("oscillator"), side["point"]["sd_m"]
    if not oscillator or not side.get("damage_states"):
        return []
    mode = f"{oscillator['participation_factor']:.2f} / {oscillator['mass_ratio']:.2f}"
    pairs = [
        (_("Peak base shear (kN)"), f"{max(side['pushover']['shear_kn']):.0f}"),
        (_("Participation factor / share of the mass"), mode),
    ]
    if demand_m:
        complete_m, beta = side["damage_states"][-1]["sd_m"], HAZUS_BETAS[-1]
        chance = NormalDist().cdf(math.log(demand_m / complete_m) / beta)
        sways = f"{1000 * demand_m:.3g} / {1000 * complete_m:.3g}"
        pairs += [
            (_("Sd demanded / at complete damage (mm)"), sways),
            (_("Complete damage, as described"), f"Φ(ln({sways}) / {beta}) = {chance:.2g}"),
        ]
    return pairs


def storey_titles() -> list[str]:
    return [
        "",
        _("Height (m)"),
        _("Weight (kN)"),
        _("Column size (mm)"),
        _("Long walls, from the rear"),
        _("Cross walls"),
    ]


def storey_rows(frame: Frame) -> list[list[str]]:
    """From the top down, as a building is drawn."""
    rows = [
        [
            say(storey_name(level)),
            f"{storey.height_m:g}",
            f"{storey.weight_kn:.0f}",
            f"{column.depth_mm:g} × {column.width_mm:g}",
            "\n".join(map(_long_wall, storey.long_walls)),
            _cross_walls(storey.cross_wall, storey.cross_wall_lines),
        ]
        for level, (storey, column) in enumerate(zip(frame.storeys, frame.columns, strict=True))
    ]
    return rows[::-1]


def _long_wall(wall: Infill | None) -> str:
    if wall is None:
        return _NO_WALL
    sizes = {"mm": f"{wall.thickness_mm:g}"}
    if wall.gap:
        return _("%(mm)s mm, parted from the columns") % sizes
    if wall.height_m:
        return _("%(mm)s mm, up to %(height)s m") % (sizes | {"height": f"{wall.height_m:.2f}"})
    return _("%(mm)s mm, %(share)s open") % (sizes | {"share": f"{wall.opening_ratio:.0%}"})


def _cross_walls(wall: Infill | None, lines: tuple[int, ...]) -> str:
    if wall is None or not lines:
        return _NO_WALL
    return _("%(mm)s mm, on grid lines %(lines)s") % {
        "mm": f"{wall.thickness_mm:g}",
        "lines": ", ".join(str(line + 1) for line in lines),
    }


_LEAST_SHARE = 0.01


class Side(NamedTuple):
    """One direction of push."""

    title: str
    facts: Pairs
    charts: list[Chart]


def score_in_words(part: Mapping[str, Any]) -> str:
    score = shown_score(part)
    if score is None:
        return say(Status(part["status"]).label)
    if not isinstance(score, dict):
        return written(score)
    return f"{written(score['median'])} ({band_in_words(score)})"


def band_in_words(score: Mapping[str, float]) -> str:
    return _("%(low)s to %(high)s") % {"low": written(score["p5"]), "high": written(score["p95"])}


class Reading:
    def __init__(self, found: Recalculation, survey: Survey) -> None:
        self.found, self.job, self.result = found, found.job, found.in_words
        self.table = survey.score.result
        self.is_curve = self.job.kind == CURVE
        self.title = say(KINDS[self.job.kind].title)
        self.stale = [say(reason) for reason in found.why_stale(survey)]
        score = shown_score(self.result)
        self.band = band_in_words(score) if isinstance(score, dict) else ""
        self.median: float | None = score["median"] if self.band else score
        self.failure: str = self.result["summary"] if score is None else ""
        self.finding: Finding = finding_of(self.result["status"], self.median, self.table["score"])

    @property
    def second_opinion(self) -> str:
        other = self.result["second_opinion"]
        return score_in_words(other) if other else ""

    @property
    def band_note(self) -> str:
        if "range_sources" not in self.result:
            return _(
                "The band holds 9 in 10 material samples. It leaves out doubt about the model and spectrum."
            )
        return _(
            "The band holds 9 in 10 outcomes, given the materials, the hidden steel and the "
            "scatter of laboratory tests. It leaves out doubt about the spectrum."
        )

    @property
    def range_sources(self) -> Pairs:
        """The largest first. A building that fails in most draws has no range to explain."""
        shares = self.result.get("range_sources", {}) if self.band else {}
        return [
            (say(Source(source).label), f"{shares[source]:.0%}")
            for source in sorted(shares, key=lambda source: -shares[source])
            if shares[source] >= _LEAST_SHARE
        ]

    @property
    def measure_next(self) -> str:
        if not (source := self.result.get("measure_next")):
            return ""
        return _("The measurement that would narrow the band most: %(item)s.") % {
            "item": say(Source(source).label)
        }

    @property
    def suppositions(self) -> Pairs:
        return [
            (say(Supposition(each["supposing"]).label), score_in_words(each))
            for each in self.result.get("suppositions", ())
        ]

    @cached_property
    def cautions(self) -> list[str]:
        """What a person must read before trusting the score."""
        found, least = [], self.table["minimum_score"]
        if self.median is not None and least is not None and self.median <= least:
            found.append(
                _("The score of %(score)s is not above the minimum of %(least)s.")
                % {"score": written(self.median), "least": written(least)}
            )
        if "shear_before_yield" not in self.result and short_columns_fail(self.result):
            found.append(say(SHORT_COLUMNS_FAIL))
        if self.result.get("shear_before_yield"):
            found.append(say(SHEAR_BEFORE_YIELD))
        return found + list(self.result["warnings"])

    @cached_property
    def sides(self) -> list[Side]:
        """The worse direction first."""
        if self.is_curve:
            return [Side(self.title, _facts(self.result), charts_of(self.result))]
        by_way, worse = self.result["directions"], self.result["governing_direction"]
        return [
            Side(
                say(Direction(way).label),
                _facts(by_way[way]) + curve_to_chance(by_way[way]),
                charts_of(by_way[way]),
            )
            for way in sorted(by_way, key=lambda way: (way != worse, way))
        ]

    @property
    def checks(self) -> list[tuple[str, str, bool]]:
        return [
            (
                f"{say(CheckKind(each['kind']).label)} · {say(Direction(each['direction']).label)}",
                each["text"],
                each["passes"],
            )
            for each in sorted(self.result["checks"], key=lambda each: each["passes"])
        ]

    @cached_property
    def storeys(self) -> list[list[str]]:
        """The frame that was pushed, under a row of titles."""
        frame = self.result.get("frame")
        return [storey_titles(), *storey_rows(frame_from_dict(frame))] if frame else []

    @property
    def how_scored(self) -> str:
        if not self.result["collapse_factor"]:
            return _(
                "The score is minus the logarithm of the chance of collapse, at the median capacity of all the draws."
            )
        return _(
            "The chance of collapse is the collapse factor times the chance of complete damage. "
            "The score is minus its logarithm, at the median of all the draws."
        )

    @property
    def assumptions(self) -> list[str]:
        return [each["text"] for each in self.result["assumptions"]]

    @property
    def basis(self) -> Pairs:
        """What it was calculated from."""
        about, inputs = self.job.about, self.job.inputs
        spectrum = short_notation(spectrum_from_dict(inputs["spectrum"]))
        pairs = [(_("Spectrum"), spectrum + f" ({_('provisional')})" * self.found.provisional)]
        if not about["own_spectrum"]:
            zone = about["zone"] or _("Unknown, so the worst is assumed")
            assumed = bool(about["zone"] and about["zone_assumed"])
            pairs.append((_("Seismic zone"), zone + f" ({_('assumed')})" * assumed))
        if factor := self.result["collapse_factor"]:
            pairs.append((_("Collapse factor"), str(factor)))
        if self.is_curve:
            return [
                *pairs,
                (_("File"), about["file"]),
                (_("Floor masses (t)"), ", ".join(f"{each:g}" for each in inputs["masses_t"])),
                (_("Mode shape"), ", ".join(f"{each:g}" for each in inputs["mode_shape"])),
            ]
        if self.found.is_trial:
            building = building_from_dict(inputs["building"])
            for side, walls in (
                (_("Front"), building.layout.front),
                (_("Rear"), building.layout.rear),
            ):
                pairs.append((side, " / ".join(wall.code for wall in walls)))
            if building.jacket:
                pairs.append((_("Column jacket (mm)"), f"{building.jacket.thickness_mm:g}"))
        return [
            *pairs,
            (_("Material samples"), str(inputs["samples"])),
            (_("Random seed"), str(inputs["seed"])),
            (_("Solver"), inputs["solver_version"]),
        ]


def _facts(part: Mapping[str, Any]) -> Pairs:
    pairs = [
        (_("Score"), score_in_words(part)),
        (_("Chance of complete damage"), percent(part["damage_probabilities"]["complete"])),
    ]
    if isinstance(capacity_g := part.get("capacity_g"), float):
        pairs.insert(1, (_("Capacity (g)"), f"{capacity_g:.2f}"))
    if mode := part.get("mode"):
        pairs += [
            (_("Period (s)"), f"{mode['period_s']:.2f}"),
            (_("Weakest storey"), say(storey_name(part["weak_level"]))),
            (_("What ends the push"), say(Failure(part["failure"]).label)),
        ]
    if column := part.get("column"):
        shears = f"{column['flexural_shear_kn']:.0f} / {column['shear_strength_kn']:.0f}"
        rotations = f"{column['strength_loss_rad']:.4f} / {column['gravity_loss_rad']:.4f}"
        pairs += [
            (_("Frailest column: free height (m)"), f"{column['free_height_m']:.2f}"),
            (_("Its axial force (kN)"), f"{column['axial_kn']:.0f}"),
            (_("Its shear at yield / shear strength (kN)"), shears),
            (_("Its plastic rotations a / b (rad)"), rotations),
        ]
    return pairs
