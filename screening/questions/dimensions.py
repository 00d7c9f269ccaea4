"""From a survey to the building that the solver analyses."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from fragility.scoring.layout import Roof
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure.building import (
    JACKET_BARS,
    JACKET_LINKS,
    JACKET_MM,
    Dimensions,
    Jacket,
    SurveyedBuilding,
)
from fragility.structure.frame import Links
from screening.questions.masonry_block import block_of
from screening.questions.record import QUESTIONS, SurveyRecord
from screening.values.errors import Unreadable

# Heaviest first. Concrete tiles are tiles.
FRAME_ROOF_WORDS = (
    (Roof.SLAB, r"slab|\brcc?\b|concrete(?! (roof )?tile)"),
    (Roof.TILES, r"tile|slate"),
    (Roof.SHEET, r"sheet|metal|asbestos|zinc|alumin|corrugated|\bcgi\b"),
)


def building_from_survey(record: SurveyRecord) -> SurveyedBuilding:
    dimensions = Dimensions(
        storey_height_m=record.storey_height_m,
        bays=record.bays,
        bay_m=record.bay_m,
        plan_m=record.plan_m,
        span_m=record.span_m,
        column_mm=record.column_mm,
        beam_long_mm=record.beam_long_mm,
        beam_cross_mm=record.beam_cross_mm,
        slab_mm=record.slab_mm,
        wall_mm=record.wall_mm,
        cross_wall_mm=record.cross_wall_mm,
        end_wall_count=record.end_wall_count,
        cross_wall_count=record.cross_wall_count,
        middle_wall=_middle_wall(record.middle_wall) if record.middle_wall else None,
        front_opening_m=record.front_opening_m,
        rear_opening_m=record.rear_opening_m,
        roof=roof_from_text(record.roof),
        wall_gap=bool(record.wall_gap),
        column_bar_mm=_or_least(record, "column_bar_mm"),
        column_bars=record.column_bars,
        column_links=_links(record),
        half_of_links_assumed=(record.link_mm is None) != (record.link_spacing_mm is None),
        lap_mm=_or_least(record, "lap_mm"),
        beam_long_steel_mm2=record.beam_long_steel_mm2,
        beam_cross_steel_mm2=record.beam_cross_steel_mm2,
        fc_mpa=_or_least(record, "fc_mpa"),
        fy_mpa=_or_least(record, "fy_mpa"),
        fm_mpa=_or_least(record, "fm_mpa"),
    )
    jacketed = min(record.jacketed_storeys or 0, record.storeys)
    return SurveyedBuilding(
        record.layout,
        dimensions,
        Jacket(JACKET_MM, JACKET_BARS, JACKET_LINKS, jacketed) if jacketed else None,
        record.overrides,
        record.concrete_walls or None,
        block_of(record),
    )


def _or_least(record: SurveyRecord, name: str) -> float | None:
    """A measurement under its question's range counts as the range's edge, and not as the default."""
    if name in record.unread and (covered := QUESTIONS[name].kind.number):
        with suppress(Unreadable):
            if replace(covered, least=0)(record.unread[name]) > 0:
                return covered.least
    measured: float | None = getattr(record, name)
    return measured


def _middle_wall(opening: Opening) -> Wall:
    """Its thickness is not asked, and the thinner is assumed."""
    return Wall(opening, None if opening is Opening.NO_WALL else Thickness.SINGLE_BRICK)


def _links(record: SurveyRecord) -> Links | None:
    """Half an answer takes the thesis's usual links for the other half."""
    if record.link_mm is None and record.link_spacing_mm is None:
        return None
    usual = Links()
    return Links(record.link_mm or usual.diameter_mm, record.link_spacing_mm or usual.spacing_mm)


@lru_cache
def roof_from_text(text: str) -> Roof | None:
    """None for "sheets on concrete beams": either may be the worse, and both are then tried."""
    named = [roof for roof, words in FRAME_ROOF_WORDS if re.search(words, text.lower())]
    return None if not named or (Roof.SLAB in named and named[1:]) else named[0]
