"""A document as a list of blocks. Text goes to Typst as JSON data, so it can never be markup."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from screening.kit.drawings.lettering import lift_words
from screening.kit.drawings.svg import BAD, CAUTION, GOOD
from screening.kit.tags import badge_words
from screening.kit.typesetting import typeset
from screening.language import say
from screening.surveys.backlog import BEHIND, is_behind


class Picture(NamedTuple):
    content: bytes | str
    """JPEG bytes, or SVG text."""
    caption: str = ""


class Badge(NamedTuple):
    assessment: str
    by_an_engineer: bool = False


class Ticks(NamedTuple):
    """Empty boxes, for a form that is filled in by hand."""

    labels: Sequence[str]


Cell = str | Picture | Badge | Ticks


class Letterhead(NamedTuple):
    lines: str = ""
    logo: bytes = b""
    signatory: str = ""
    """The post of whoever signs."""


class Document:
    def __init__(
        self,
        title: str,
        subtitle: str = "",
        *,
        landscape: bool = False,
        letterhead: Letterhead | None = None,
        one_page: bool = False,
    ) -> None:
        self._files: dict[str, bytes] = {}
        self._parts: list[dict[str, Any]] = []
        self._letterhead = letterhead = letterhead or Letterhead()
        logo = self._cell(Picture(letterhead.logo))["file"] if letterhead.logo else ""
        self._head = {
            "title": title,
            "landscape": landscape,
            "letterhead": letterhead.lines.splitlines(),
            "logo": logo,
        }
        self.begin_part(title, subtitle, one_page=one_page)

    def begin_part(self, title: str, subtitle: str = "", *, one_page: bool = False) -> None:
        """On a new page, in the current language. `one_page` shrinks it to fit, if it must."""
        self._blocks: list[dict[str, Any]] = []
        self._parts.append(
            {
                "title": title,
                "subtitle": subtitle,
                "one_page": one_page,
                "language": (get_language() or "en")[:2],
                "banner": _("Demonstration data") if settings.DEMO else "",
                "footer": _("A screening result sets priorities. It is no certificate."),
                "blocks": self._blocks,
            }
        )
        if is_behind():
            self.paragraph(say(BEHIND))

    def bullets(self, lines: Iterable[str]) -> None:
        self._blocks.append({"type": "bullets", "lines": [*filter(None, lines)]})

    def figures(self, figures: Sequence[tuple[str, str]]) -> None:
        """Each is a number and what it counts."""
        self._blocks.append({"type": "figures", "figures": figures})

    def signature(self) -> None:
        lines = [_("Signature"), self._letterhead.signatory or _("Name and post"), _("Date")]
        self._blocks.append({"type": "signature", "lines": lines})

    def heading(self, text: str) -> None:
        self._blocks.append({"type": "heading", "text": text})

    def paragraph(self, text: str, *, small: bool = False) -> None:
        self._blocks.append({"type": "paragraph", "text": text, "small": small})

    def callout(self, badge: Badge, lines: Iterable[str]) -> None:
        block = {"type": "callout", "badge": self._cell(badge), "lines": [*filter(None, lines)]}
        self._blocks.append(block)

    def table(
        self,
        widths: Sequence[float],
        rows: Iterable[Sequence[Cell]],
        header: Sequence[str] = (),
        *,
        right: Sequence[int] = (),
        row_mm: float = 0,
    ) -> None:
        """`widths` are shares of the page. `row_mm` rules the table for writing in by hand."""
        self._blocks.append(
            {
                "type": "table",
                "widths": list(widths),
                "header": list(header),
                "cells": [self._cell(cell) for row in rows for cell in row],
                "right": list(right),
                "row_mm": row_mm,
            }
        )

    def pairs(self, pairs: Sequence[tuple[str, str]]) -> None:
        self._blocks.append({"type": "pairs", "pairs": [list(pair) for pair in pairs]})

    def pictures(self, pictures: Iterable[Picture], across: int = 2, height_mm: float = 0) -> None:
        cells = [self._cell(picture) for picture in pictures]
        self._blocks.append(
            {"type": "pictures", "cells": cells, "across": across, "height_mm": height_mm}
        )

    def page_break(self) -> None:
        self._blocks.append({"type": "page_break"})

    def pdf(self) -> bytes:
        head = self._head | {"date": str(timezone.localdate())}
        return typeset(head, self._parts, self._files | _icons())

    def _cell(self, cell: Cell) -> Any:
        if isinstance(cell, Badge):
            return {"badge": str(cell.assessment), "words": badge_words(*cell)}
        if isinstance(cell, Ticks):
            return {"ticks": list(cell.labels)}
        if not isinstance(cell, Picture):
            return str(cell)
        content, lettering, name = cell.content, None, f"{len(self._files)}.jpg"
        if isinstance(content, str):
            (content, lettering), name = lift_words(content), f"{len(self._files)}.svg"
        self._files[name] = content
        return {"file": name, "caption": cell.caption, "lettering": lettering}


@cache
def _icons() -> dict[str, bytes]:
    """The pages' own icons, each as a file in its assessment's colour."""
    sprite = (settings.ASSETS / "static/img/icons.svg").read_text(encoding="utf-8")
    shapes = dict(re.findall(r'<symbol id="(\w+)"[^>]*>(.*?)</symbol>', sprite))
    colours = {"safe": GOOD, "not_safe": BAD, "needs_engineer": CAUTION}
    return {
        f"{name}.svg": (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" '
            f'stroke="{colour}" stroke-width="2.3" stroke-linecap="round">{shapes[name]}</svg>'
        ).encode()
        for name, colour in colours.items()
    }
