"""What can be done to a concrete frame: first to its walls, and then to add strength."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

from fragility.consequences.retrofit.costs import BRICKWORK, Item, wall_work
from fragility.consequences.retrofit.remedies import Ladder, Remedy, Scheme
from fragility.messages import Message
from fragility.quantities import BadInput
from fragility.scoring.layout import Layout
from fragility.scoring.walls import PART_HEIGHT, Opening, Thickness, Wall
from fragility.structure import concrete_walls
from fragility.structure.building import (
    ENDS,
    JACKET_BARS,
    JACKET_LINKS,
    JACKET_MM,
    Jacket,
    SurveyedBuilding,
    usual_inner_walls,
)
from fragility.structure.frame import Frame, Infill
from fragility.structure.modelling import WALL_MM, model_building

_JACKET = Message(
    "Assumed: jackets %(thickness)s mm thick, with %(bars)s bars of %(bar)s mm on each face "
    "and %(link)s mm links at %(spacing)s mm.",
    thickness=JACKET_MM,
    bars=JACKET_BARS.number,
    bar=JACKET_BARS.diameter_mm,
    link=JACKET_LINKS.diameter_mm,
    spacing=JACKET_LINKS.spacing_mm,
)
_CONCRETE_WALL = Message(
    "Assumed: walls %(length)s m long and %(thickness)s mm thick, with %(bars)s bars of %(bar)s mm "
    "at each end, tied to every floor, on footings that do not rock.",
    length=concrete_walls.LENGTH_M,
    thickness=concrete_walls.THICKNESS_MM,
    bars=concrete_walls.END_BARS.number,
    bar=concrete_walls.END_BARS.diameter_mm,
)
_WINDOW = Message("Assumed: each new wall has one central window, clear of the columns.")
ASSUMED_DESIGNS = {
    **dict.fromkeys((Remedy.INFILL, Remedy.WING_WALLS), _WINDOW),
    **dict.fromkeys((Remedy.GROUND_JACKETS, Remedy.JACKETS), _JACKET),
    **dict.fromkeys((Remedy.ONE_CONCRETE_WALL, Remedy.TWO_CONCRETE_WALLS), _CONCRETE_WALL),
}
_MIDDLE_ROW = 1
_Work = dict[Item, float]

REAR_ROW, FRONT_ROW = 0, -1


def wall_schemes(
    building: SurveyedBuilding, matched: Callable[[Layout], Layout]
) -> Iterator[Scheme]:
    """The walls as they are come first. `matched` gives the nearest walls that the table passes."""
    as_it_is, layout, frame = Scheme(building), building.layout, _frame(building)
    yield as_it_is
    braced, walled = as_it_is, _with_cross_walls(building, frame)
    if work := _cross_wall_work(walled, frame):
        yield (braced := as_it_is.then(walled, (Remedy.NEW_CROSS_WALLS,), work))
    if building.dimensions.wall_gap:
        return
    closed = _with_wing_walls(braced.building, frame)
    if closed != braced.building:
        yield _rebuilt(building, closed, frame)
        freed = replace(building, dimensions=replace(braced.building.dimensions, wall_gap=True))
        yield braced.then(freed, (Remedy.GAPS,), _gap_work(frame))
    alike = matched(closed.layout)
    shortens_columns = any(wall.opening in PART_HEIGHT for wall in alike.front + alike.rear)
    if alike not in (layout, closed.layout) and not shortens_columns:
        scheme = _rebuilt(building, with_walls(closed, alike.front, alike.rear), frame)
        yield scheme._replace(remedies=(*scheme.remedies, Remedy.MATCHING_WALLS))


def ladders(scheme: Scheme) -> list[Ladder]:
    """Each rung adds to any jackets and concrete walls that the building already has."""
    building, frame = scheme.building, _frame(scheme.building)
    heights = dict.fromkeys((1, building.layout.storeys))
    jackets = [_jacketed(scheme, frame, each) for each in heights if each > _jackets_on(building)]
    if frame.light_roof:  # with no rigid floor, a wall would brace only its own line
        return [jackets]
    room = concrete_walls.MOST_ON_A_FACE - frame.concrete_walls
    return [
        list(_thick_cross_walls(scheme, frame)),
        jackets,
        [_with_concrete_walls(scheme, frame, each) for each in (1, 2) if each <= room],
    ]


@lru_cache(maxsize=16)
def _frame(building: SurveyedBuilding) -> Frame:
    return model_building(building).frame


def _holds_columns(frame: Frame, row: int, level: int) -> bool:
    infill = frame.storeys[level].long_walls[row]
    return bool(infill and infill.height_m)


def _with_cross_walls(building: SurveyedBuilding, frame: Frame) -> SurveyedBuilding:
    """Where they were counted: at both ends, between classrooms, and alike in every storey."""
    sizes, usual = building.dimensions, usual_inner_walls(len(frame.bays_x_m))
    ends = sizes.end_wall_count and (ENDS,)
    inner = sizes.cross_wall_count and (max(usual, *sizes.cross_wall_count),)
    return replace(building, dimensions=replace(sizes, end_wall_count=ends, cross_wall_count=inner))


def _cross_wall_work(new: SurveyedBuilding, frame: Frame) -> _Work:
    added_m2 = _cross_walls_m2(_frame(new)) - _cross_walls_m2(frame)
    brickwork = BRICKWORK[Thickness.from_mm(new.dimensions.cross_wall_mm or 0)]
    return {brickwork: added_m2} if added_m2 > 0 else {}


def _with_wing_walls(building: SurveyedBuilding, frame: Frame) -> SurveyedBuilding:
    """Every open or part-height wall gets a central window. An open top storey may stay open."""
    layout, sides = building.layout, []
    top = layout.storeys - 1
    for row, walls in ((FRONT_ROW, layout.front), (REAR_ROW, layout.rear)):
        side = list(walls)
        for level, wall in enumerate(walls):
            is_ribbon = wall.opening not in PART_HEIGHT and _holds_columns(frame, row, level)
            if is_ribbon:
                building = without_window(building, row)
            if is_ribbon or wall.opening in PART_HEIGHT or (wall.is_open and level < max(top, 1)):
                thickness = wall.thickness or layout.governing_thickness
                side[level] = Wall(Opening.CENTRAL_WINDOW, thickness)
        sides.append(tuple(side))
    if _has_part_height_middle(frame):
        middle = Wall(Opening.CENTRAL_WINDOW, _middle_thickness(frame))
        building = replace(building, dimensions=replace(building.dimensions, middle_wall=middle))
    return with_walls(building, *sides)


def _has_part_height_middle(frame: Frame) -> bool:
    return len(frame.bays_y_m) > 1 and _holds_columns(frame, _MIDDLE_ROW, 0)


def _middle_thickness(frame: Frame) -> Thickness:
    infill = frame.storeys[0].long_walls[_MIDDLE_ROW]
    return Thickness.from_mm(infill.thickness_mm if infill else 0)


def _rebuilt(old: SurveyedBuilding, new: SurveyedBuilding, frame: Frame) -> Scheme:
    """The scheme that turns the walls of `old` into those of `new`.

    If the walls change, a screener's ruling that a flaw is absent is dropped, since it was about
    the old walls.
    """
    work, remedies, length_m = Counter[Item](), dict[Remedy, None](), sum(frame.bays_x_m)
    rows = [
        (FRONT_ROW, old.layout.front, new.layout.front),
        (REAR_ROW, old.layout.rear, new.layout.rear),
    ]
    if (middle := new.dimensions.middle_wall) and _has_part_height_middle(frame):
        was = old.dimensions.middle_wall or Wall(Opening.HALF_OPEN, middle.thickness)
        rows.append((_MIDDLE_ROW, (was,) * old.layout.storeys, (middle,) * old.layout.storeys))
    for row, before, after in rows:
        for level, (was, now) in enumerate(zip(before, after, strict=True)):
            holds = _holds_columns(frame, row, level)
            if was == now and not holds:
                continue
            if was.is_open or holds or was.opening in PART_HEIGHT:
                remedies[Remedy.INFILL if was.is_open else Remedy.WING_WALLS] = None
            if holds and was.opening is Opening.FULL:  # its ribbon window belies the code
                was = was._replace(opening=Opening.CENTRAL_WINDOW)
            side_m2 = length_m * frame.storeys[level].height_m
            work.update({item: side_m2 * share / 100 for item, share in wall_work(was, now)})
    # The calculation credits a closed ground storey with more cross walls, so they are paid for.
    if added := _cross_wall_work(new, frame):
        remedies[Remedy.NEW_CROSS_WALLS] = None
        work.update(added)
    if new.layout != old.layout:
        new = replace(new, overrides=tuple(each for each in new.overrides if each.applies))
    return Scheme(old).then(new, tuple(each for each in Remedy if each in remedies), work)


def _cross_walls_m2(frame: Frame) -> float:
    walls_m = sum(storey.height_m * len(storey.cross_wall_lines) for storey in frame.storeys)
    return walls_m * frame.bays_y_m[0]


def _gap_work(frame: Frame) -> _Work:
    gaps_m = walls_m2 = 0.0
    for storey in frame.storeys:
        for infill in filter(None, storey.long_walls):
            high_m = infill.height_m or storey.height_m
            gaps_m += 2 * high_m * len(frame.bays_x_m)
            walls_m2 += high_m * sum(frame.bays_x_m) * (1 - infill.opening_ratio)
    return {Item.GAP: gaps_m, Item.RESTRAINT: walls_m2}


def _thick_cross_walls(scheme: Scheme, frame: Frame) -> Iterator[Scheme]:
    """The work of making the cross walls double brick. Walls that nobody measured may be thin."""
    sizes = scheme.building.dimensions
    is_thin = Thickness.from_mm(sizes.cross_wall_mm or 0) is Thickness.SINGLE_BRICK
    if is_thin and _cross_walls_m2(frame):
        thick = replace(sizes, cross_wall_mm=WALL_MM[Thickness.DOUBLE_BRICK])
        work = dict.fromkeys((Item.CUTTING, Item.DOUBLE_BRICK), _cross_walls_m2(frame))
        building = replace(scheme.building, dimensions=thick)
        yield scheme.then(building, (Remedy.THICK_CROSS_WALLS,), work)


def _jackets_on(building: SurveyedBuilding) -> int:
    """How many storeys have them."""
    return building.jacket.storeys if building.jacket else 0


def _jacketed(scheme: Scheme, frame: Frame, storeys: int) -> Scheme:
    columns = (len(frame.bays_x_m) + 1) * (len(frame.bays_y_m) + 1)
    jacket, done = (
        Jacket(JACKET_MM, JACKET_BARS, JACKET_LINKS, storeys),
        _jackets_on(scheme.building),
    )
    if old := scheme.building.jacket:
        # The model has one design for all storeys, so neither part is credited with the other's.
        jacket = Jacket(
            min(old.thickness_mm, JACKET_MM),
            min(old.bars_per_face, JACKET_BARS, key=lambda bars: bars.number * bars.each_mm2),
            min(old.links, JACKET_LINKS, key=lambda links: links.area_per_length_mm),
            storeys,
        )
    remedy = Remedy.JACKETS if storeys == len(frame.storeys) else Remedy.GROUND_JACKETS
    work: _Work = {
        Item.JACKET: columns * float(frame.heights_m[done:storeys].sum()),
        Item.COLUMN_FOOTING: 0 if done else columns,
    }
    return scheme.then(replace(scheme.building, jacket=jacket), (remedy,), work)


def _with_concrete_walls(scheme: Scheme, frame: Frame, on_each_face: int) -> Scheme:
    walls = concrete_walls.FACES * on_each_face
    remedy = Remedy.ONE_CONCRETE_WALL if on_each_face == 1 else Remedy.TWO_CONCRETE_WALLS
    work: _Work = {
        Item.CONCRETE_WALL: walls * concrete_walls.LENGTH_M * float(frame.heights_m.sum()),
        Item.WALL_FOOTING: walls,
    }
    walled = replace(scheme.building, concrete_walls=frame.concrete_walls + on_each_face)
    return scheme.then(walled, (remedy,), work)


def with_walls(
    building: SurveyedBuilding, front: tuple[Wall, ...], rear: tuple[Wall, ...]
) -> SurveyedBuilding:
    """The building with other long walls. A measured window is kept only if its wall is kept."""
    old, changed = (
        building.layout,
        replace(building, layout=replace(building.layout, front=front, rear=rear)),
    )
    for row, was, now in ((FRONT_ROW, old.front, front), (REAR_ROW, old.rear, rear)):
        if was != now:
            kept = [level for level, wall in enumerate(was) if now[level : level + 1] == (wall,)]
            unmeasured = without_window(changed, row)
            before, keeping, dropping = (
                _infills(each, row, kept) for each in (building, changed, unmeasured)
            )
            changed = changed if dropping != before == keeping else unmeasured
    return changed


def without_window(building: SurveyedBuilding, row: int) -> SurveyedBuilding:
    sizes = building.dimensions
    if row == FRONT_ROW:
        return replace(building, dimensions=replace(sizes, front_opening_m=()))
    return replace(building, dimensions=replace(sizes, rear_opening_m=()))


def _infills(building: SurveyedBuilding, row: int, levels: list[int]) -> list[Infill | None]:
    try:
        storeys = _frame(building).storeys
    except BadInput:  # its calculation will say why
        return []
    return [storeys[level].long_walls[row] for level in levels]
