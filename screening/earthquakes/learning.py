"""Observed damage against what was predicted beforehand. Nothing here changes a constant."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple, TypedDict

import numpy as np

from fragility.assessment.chance import RAISED_BY
from fragility.assessment.tags import Extent, Tag, worst_tag
from fragility.consequences.curve import collapse_chances
from fragility.consequences.hindsight import Fit, area_under_roc, fit_medians
from fragility.masonry.block import Masonry
from fragility.scoring.layout import Structure
from screening.accounts.models import User
from screening.core.translation import say
from screening.earthquakes.models import Earthquake, Inspection, Prediction

BAND_LIMITS_G = (0.1, 0.2, 0.4, 0.6)
_COLLAPSE_GRADE = 5


class _Case(NamedTuple):
    before: Prediction
    pga_g: float
    chance: float
    """This and the PGA are NaN where the shaking is not known."""
    collapsed: bool
    tags: set[str]


class Compared(TypedDict):
    """The predicted share covers the buildings of known shaking, which are `with_shaking`."""

    buildings: int
    with_shaking: int
    predicted: float | None
    collapsed: float
    unsafe: float
    restricted: float
    auc_collapse: float | None
    auc_unsafe: float | None


class Kind(Compared):
    structure: str
    masonry: str | None
    name: str
    calculated: bool
    factor: float | None
    factor_range: list[float | None]
    reserve: float | None
    reserve_fitted: float | None


class Band(Compared):
    from_g: float | None
    to_g: float | None


class Comparison(TypedDict):
    predicted_buildings: int
    not_predicted: int
    total: Compared | None
    by_kind: list[Kind]
    by_shaking: list[Band]


def compare_with_prediction(earthquake: Earthquake, user: User) -> Comparison:
    """Each building counts once, at the worst that was seen after this earthquake, lifted or not."""
    tags, collapsed = defaultdict(set), set()
    seen = Inspection.objects.visible_to(user).filter(earthquake=earthquake)
    for building, subject, tag, collapse, grade in seen.values_list(
        "subject__building", "subject", "tag", "collapse", "damage_grade"
    ):
        tags[building or subject].add(tag)
        # The curves were set on grade 5.
        if grade == _COLLAPSE_GRADE or (grade is None and collapse == Extent.SEVERE):
            collapsed.add(building)
    frozen = Prediction.objects.visible_to(user).filter(earthquake=earthquake)
    inspected = list(frozen.filter(building__in=seen.values("subject__building")).order_by("pk"))
    pga_g = np.array([earthquake.pga_g.get(each.building_id.hex) or np.nan for each in inspected])
    cases = [
        _Case(each, own_g, chance, each.building_id in collapsed, tags[each.building_id])
        for each, own_g, chance in zip(inspected, pga_g, _chances(inspected, pga_g), strict=True)
    ]
    kinds = _grouped(cases, lambda case: _kind_of(case.before)).values()
    bands = _grouped(
        cases, lambda case: -1 if np.isnan(case.pga_g) else bisect(BAND_LIMITS_G, case.pga_g)
    )
    ends = [*pairwise((0, *BAND_LIMITS_G, None)), (None, None)]
    return {
        "predicted_buildings": frozen.count(),
        "not_predicted": len(tags) - len(cases),
        "total": _compared(cases) if cases else None,
        "by_kind": sorted((_kind(some) for some in kinds), key=lambda each: -each["buildings"]),
        "by_shaking": [
            {"from_g": ends[band][0], "to_g": ends[band][1], **_compared(bands[band])}
            for band in sorted(bands)
        ],
    }


def _column(rows: Iterable[Any], name: str) -> Any:
    return np.array([getattr(each, name) for each in rows], float)


def _chances(frozen: Sequence[Prediction], pga_g: Any) -> Any:
    """As a scenario gives them."""
    is_raised = [each.collapse_probability_from in RAISED_BY.values() for each in frozen]
    floor = np.where(is_raised, _column(frozen, "collapse_probability"), np.nan)
    curves = _column(frozen, "collapse_median_g"), _column(frozen, "collapse_dispersion")
    return collapse_chances(pga_g, *curves, floor, _column(frozen, "pga_g"))


def _grouped(cases: Iterable[_Case], key: Callable[[_Case], Any]) -> dict[Any, list[_Case]]:
    groups = defaultdict(list)
    for case in cases:
        groups[key(case)].append(case)
    return groups


def _kind_of(before: Prediction) -> tuple[str, str, bool]:
    is_stated = before.structure == Structure.MASONRY and before.masonry != Masonry.UNKNOWN
    return before.structure, before.masonry if is_stated else "", before.capacity_pga_g is not None


def _with_shaking(cases: Sequence[_Case]) -> list[_Case]:
    return [case for case in cases if not np.isnan(case.pga_g)]


def _compared(cases: Sequence[_Case]) -> Compared:
    """With no shaking known, the curves alone rank the buildings."""
    shaken = _with_shaking(cases)
    ranked = shaken or cases
    risk = (
        _column(shaken, "chance")
        if shaken
        else -_column((each.before for each in cases), "collapse_median_g")
    )
    return {
        "buildings": len(cases),
        "with_shaking": len(shaken),
        "predicted": float(risk.mean()) if shaken else None,
        "collapsed": sum(each.collapsed for each in ranked) / len(ranked),
        "unsafe": sum(Tag.UNSAFE in each.tags for each in ranked) / len(ranked),
        "restricted": sum(worst_tag(each.tags) is Tag.RESTRICTED for each in ranked) / len(ranked),
        "auc_collapse": area_under_roc(risk, np.array([each.collapsed for each in ranked])),
        "auc_unsafe": area_under_roc(risk, np.array([Tag.UNSAFE in each.tags for each in ranked])),
    }


def _kind(cases: Sequence[_Case]) -> Kind:
    structure, masonry, calculated = _kind_of(cases[0].before)
    fit, reserve = Fit(None, None, None), None
    if shaken := _with_shaking(cases):
        median_g, dispersion = (
            _column([each.before for each in shaken], name)
            for name in ("collapse_median_g", "collapse_dispersion")
        )
        fit = fit_medians(
            _column(shaken, "pga_g"), median_g, dispersion, _column(shaken, "collapsed") > 0
        )
    if reserves := [
        each.before.collapse_median_g / capacity
        for each in cases
        if (capacity := each.before.capacity_pga_g)
    ]:
        reserve = median(reserves)
    return {
        "structure": structure,
        "masonry": masonry or None,
        "name": say(Masonry(masonry).label if masonry else Structure(structure).label),
        "calculated": calculated,
        **_compared(cases),
        "factor": fit.best,
        "factor_range": [fit.low, fit.high],
        "reserve": reserve,
        "reserve_fitted": reserve and fit.best and reserve * fit.best,
    }
