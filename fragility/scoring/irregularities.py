"""From walls to irregularities, by the rules in docs/methods/schools.md."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from fragility.messages import Labelled, Message
from fragility.scoring.explanations import Explanation
from fragility.scoring.layout import Layout, Typology
from fragility.scoring.walls import PART_HEIGHT, Wall


class Irregularity(Labelled):
    OPEN_GROUND_STOREY = "open_ground_storey", Message("Open ground storey")
    VERTICAL = "vertical", Message("Vertical irregularity")
    PLAN = "plan", Message("Plan irregularity")
    SHORT_COLUMN = "short_column", Message("Short columns")


@dataclass(frozen=True)
class Override:
    """A screener's own judgement, which replaces the rule for one irregularity."""

    irregularity: Irregularity
    applies: bool
    reason: str

    def __post_init__(self) -> None:
        if not self.reason.strip():
            raise ValueError("an override needs a written reason")


@dataclass(frozen=True)
class Findings:
    reasons: dict[Irregularity, str]
    notes: tuple[str, ...]
    """What was seen but takes nothing off the score, and why."""


def find_irregularities(layout: Layout, overrides: Iterable[Override] = ()) -> Findings:
    """For a layout that the method covers."""
    notes = []
    found = dict(seen_in_walls(layout))
    open_ground = found[Irregularity.OPEN_GROUND_STOREY]
    if open_ground and layout.typology is Typology.T02:
        notes.append(
            Message(
                Explanation.NO_DEDUCTION_WITH_THREE_ROWS,
                finding=open_ground,
            )
        )
        found[Irregularity.OPEN_GROUND_STOREY] = None
    insisted = set()
    for override in overrides:
        kind = override.irregularity
        if override.applies:
            insisted.add(kind)
            found[kind] = Message(Explanation.SET_BY_SCREENER, reason=override.reason)
        elif found[kind]:
            notes.append(
                Message(
                    Explanation.RULED_OUT_BY_SCREENER,
                    finding=found[kind],
                    reason=override.reason,
                )
            )
            found[kind] = None
    short = found[Irregularity.SHORT_COLUMN]
    both = found[Irregularity.PLAN] and found[Irregularity.VERTICAL]
    if short and both and Irregularity.SHORT_COLUMN not in insisted:
        notes.append(
            Message(
                Explanation.SHORT_COLUMNS_NOT_DEDUCTED,
                finding=short,
            )
        )
        found[Irregularity.SHORT_COLUMN] = None
    return Findings({kind: reason for kind, reason in found.items() if reason}, tuple(notes))


def seen_in_walls(layout: Layout) -> Mapping[Irregularity, str | None]:
    """What the walls show, at any height, before the method's exceptions."""
    if not (layout.front and layout.rear):
        return {}
    return {
        Irregularity.OPEN_GROUND_STOREY: _open_ground_storey(layout),
        Irregularity.VERTICAL: _vertical(layout),
        Irregularity.PLAN: _plan(layout),
        Irregularity.SHORT_COLUMN: _short_column(layout),
    }


def _open_ground_storey(layout: Layout) -> str | None:
    sides = _SIDES.get((layout.front[0].is_open, layout.rear[0].is_open))
    return sides and Message(Explanation.NO_GROUND_WALL, sides=sides)


def _vertical(layout: Layout) -> str | None:
    def changes(walls: tuple[Wall, ...]) -> bool:
        return len(set(walls[1:] if walls[0].is_open else walls)) > 1

    sides = _SIDES.get((changes(layout.front), changes(layout.rear)))
    return sides and Message(Explanation.WALLS_CHANGE_WITH_HEIGHT, sides=sides)


def _plan(layout: Layout) -> str | None:
    floors = _floors_where(layout, lambda front, rear: front != rear)
    return floors and Message(Explanation.WALLS_DIFFER_IN_PLAN, floors=floors)


def _short_column(layout: Layout) -> str | None:
    floors = _floors_where(layout, lambda front, rear: {front.opening, rear.opening} <= PART_HEIGHT)
    return floors and Message(Explanation.WALLS_SHORTEN_COLUMNS, floors=floors)


def _floors_where(layout: Layout, test: Callable[[Wall, Wall], bool]) -> str | None:
    pairs = enumerate(zip(layout.front, layout.rear, strict=True))
    levels = tuple(level for level, pair in pairs if test(*pair))
    return (_FLOORS.get(levels) or Message("on an upper floor")) if levels else None


_SIDES = {
    (True, False): Message("at the front"),
    (False, True): Message("at the rear"),
    (True, True): Message("at the front and rear"),
}
_FLOORS: dict[tuple[int, ...], str] = {
    (0,): Message("on the ground floor"),
    (1,): Message("on the first floor"),
    (2,): Message("on the second floor"),
    (0, 1): Message("on the ground and first floors"),
    (0, 2): Message("on the ground and second floors"),
    (1, 2): Message("on the first and second floors"),
    (0, 1, 2): Message("on all three floors"),
}
