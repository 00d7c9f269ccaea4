"""The front or rear of a building. A diagram of the wall types, not a drawing to scale."""

from collections.abc import Iterator, Sequence

from django.utils.safestring import SafeString

from fragility.scoring.walls import Opening, Thickness, Wall, storey_name
from screening.core.translation import say
from screening.kit.drawings.svg import INK, element, line, picture, rect

BAY, STOREY, COLUMN, BEAM = 56, 52, 6, 7
FRAME, AIR, ROOF, MORTAR = "#6f7b86", "#e4f0f8", "#44505b", "#ffffff"
BRICK = {Thickness.SINGLE_BRICK: "#e0a27c", Thickness.DOUBLE_BRICK: "#a8512f"}
_WALLED_SHARE = {
    Opening.FULL: 1.0,
    Opening.CENTRAL_WINDOW: 1.0,
    Opening.QUARTER_OPEN: 0.75,
    Opening.HALF_OPEN: 0.5,
    Opening.THREE_QUARTERS_OPEN: 0.27,
}
_MOST_BAYS, _MARGIN, _ROOF_HEIGHT = 7, 12, 22


def storey_picture(wall: Wall, bays: int = 1) -> SafeString:
    """A row of bays stretches to fill its place; one bay keeps its shape."""
    fit = "none" if bays > 1 else None
    return picture(
        bays * BAY + COLUMN, STOREY, "", *_storey(wall, bays, 0, 0), preserveAspectRatio=fit
    )


def wall_words(walls: Sequence[Wall]) -> list[tuple[str, str]]:
    """From the top down, as they are drawn."""
    return [
        (say(storey_name(level)), ", ".join(say(part.label) for part in wall if part))
        for level, wall in reversed(list(enumerate(walls)))
    ]


def elevation(walls: Sequence[Wall], bays: int | None, label: str) -> SafeString:
    bays = min(bays or _MOST_BAYS, _MOST_BAYS)
    right, ground = _MARGIN + bays * BAY + COLUMN, _ROOF_HEIGHT + len(walls) * STOREY
    eaves = f"2,{_ROOF_HEIGHT} 30,2 {right - 18},2 {right + 10},{_ROOF_HEIGHT}"
    parts = [element("polygon", points=eaves, fill=ROOF)]
    for level, wall in enumerate(walls):
        top = ground - (level + 1) * STOREY
        parts += _storey(wall, bays, _MARGIN, top)
    parts.append(rect(0, ground, right + _MARGIN, 4, INK))
    return picture(right + _MARGIN, ground + 4, label, *parts, class_="elevation")


def _storey(wall: Wall, bays: int, left: float, top: float) -> Iterator[SafeString]:
    width, clear, floor = bays * BAY + COLUMN, STOREY - BEAM, top + STOREY
    yield rect(left, top, width, STOREY, AIR)
    if wall.thickness:
        height = clear * _WALLED_SHARE[wall.opening]
        yield rect(left, floor - height, width, height, BRICK[wall.thickness])
        for course in range(6, int(height), 6):
            yield line(
                left, floor - course, left + width, floor - course, MORTAR, stroke_opacity=0.35
            )
    for bay in range(bays + 1):
        x = left + bay * BAY
        if wall.opening is Opening.CENTRAL_WINDOW and bay < bays:
            yield rect(x + 17, top + BEAM + 10, 28, 21, AIR, stroke=ROOF)
        yield rect(x, top, COLUMN, STOREY, FRAME)
    yield rect(left, top, width, BEAM, FRAME)


def sketch(strokes: Sequence[Sequence[int]], label: str) -> SafeString:
    """A screener's plan, on the 1000 by 600 pad that the tablet offers."""
    # Repeating the first point makes a single tap show as a dot.
    paths = (" ".join(map(str, [*stroke[:2], *stroke])) for stroke in strokes)
    lines = (element("polyline", points=points) for points in paths)
    pen = element(
        "g",
        *lines,
        fill="none",
        stroke=INK,
        stroke_width=5,
        stroke_linecap="round",
        stroke_linejoin="round",
    )
    return picture(1000, 600, label, pen, class_="sketch")
