"""A calculation sheet that a page can print without knowing the code."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from fragility.messages import Labelled, Message


class Check(Labelled):
    """Worst first."""

    FAIL = "fail", Message("Fails")
    NOT_CHECKED = "not_checked", Message("Not checked")
    PASS = "pass", Message("Passes")


def at_most(value: float | None, limit: float | None) -> Check:
    """Rounded, so that float noise cannot fail a value that is exactly on its limit."""
    if value is None or limit is None:
        return Check.NOT_CHECKED
    return Check.PASS if round(value - limit, 9) <= 0 else Check.FAIL


def figure(value: float) -> str:
    """A number as a formula shows it."""
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def at_level(label: str, index: int) -> str:
    return Message("%(what)s, level %(level)s", what=label, level=index + 1)


@dataclass(frozen=True)
class SheetLine:
    """One step of the calculation, with the clause that it comes from."""

    key: str
    """A stable name for programs, such as `force_2`."""
    label: str
    formula: str
    value: float | None
    unit: str
    clause: str
    check: Check | None = None


@dataclass(frozen=True)
class Section:
    title: str
    lines: tuple[SheetLine, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Sheet:
    """A whole calculation. `lines` gives each step by its key, and `outcome` the worst check."""

    sections: tuple[Section, ...]
    profile: Mapping[str, list[float] | None]
    """Values by level, from the lowest up, for a chart."""

    @property
    def lines(self) -> dict[str, SheetLine]:
        return {line.key: line for section in self.sections for line in section.lines}

    @property
    def outcome(self) -> Check:
        """The worst of the checks, so a missing input never reads as a pass."""
        found = {line.check for line in self.lines.values()}
        return next(check for check in Check if check in found)

    def as_dict(self, text: Callable[[str], Any] = str) -> dict[str, Any]:
        return {
            "code": "US 319:2003",
            "outcome": self.outcome,
            "sections": [
                {
                    "title": text(section.title),
                    "lines": [{**vars(line), "label": text(line.label)} for line in section.lines],
                    "notes": [text(note) for note in section.notes],
                }
                for section in self.sections
            ],
            "profile": dict(self.profile),
        }
