"""A document as a list of blocks. Text goes to Typst as JSON data, so it can never be markup."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from fragility.messages import Message
from screening.core.translation import say
from screening.kit.drawings.lettering import lift_words
from screening.kit.drawings.svg import ACCENT, BAD, CAUTION, GOOD, MUTED
from screening.kit.tags import badge_words, style
from screening.kit.typesetting import typeset
from screening.surveys.backlog import BEHIND, is_behind

NO_CERTIFICATE = Message("A screening result sets priorities. It is no certificate.")


class Picture(NamedTuple):
    content: bytes | str
    """JPEG bytes, or SVG text."""
    caption: str = ""
    key: Sequence[tuple[str, str]] = ()
    """Each is a colour and what it means."""


class Badge(NamedTuple):
    action: str
    by_an_engineer: bool = False


class Ticks(NamedTuple):
    """Empty boxes, for a form that is filled in by hand."""

    labels: Sequence[str]


class Strong(NamedTuple):
    text: str


class Aside(NamedTuple):
    """Smaller and paler than the text around it."""

    text: str


Cell = str | Strong | Aside | Picture | Badge | Ticks | list["Cell"]
"""The cells of a list stand one above another, without the empty ones."""
INK_OF_STYLE = {
    "safe": GOOD,
    "not_safe": BAD,
    "needs_engineer": CAUTION,
    "repair": ACCENT,
    "await_calculation": MUTED,
}


class Letterhead(NamedTuple):
    lines: str = ""
    logo: bytes = b""
    signatory: str = ""
    """The post of whoever signs."""


class Addressed(NamedTuple):
    """What stands above a letter's subject."""

    to: Sequence[str]
    reference: str
    greeting: str


class Document:
    def __init__(
        self,
        title: str,
        subtitle: str = "",
        *,
        landscape: bool = False,
        letterhead: Letterhead | None = None,
        one_page: bool = False,
        addressed: Addressed | None = None,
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
        self.begin_part(title, subtitle, one_page=one_page, addressed=addressed)

    def begin_part(
        self,
        title: str,
        subtitle: str = "",
        *,
        one_page: bool = False,
        addressed: Addressed | None = None,
    ) -> None:
        """On a new page, in the current language. `one_page` shrinks it a little to fit.

        A part that is `addressed` is a letter, and numbers its own pages.
        """
        letter = addressed and addressed._asdict() | {
            "marks": [(_("Reference"), addressed.reference), (_("Date"), timezone.localdate())]
        }
        self._blocks: list[dict[str, Any]] = []
        self._parts.append(
            {
                "title": title,
                "subtitle": subtitle,
                "one_page": one_page,
                "letter": letter,
                "language": (get_language() or "en")[:2],
                "banner": _("Demonstration data") if settings.DEMO else "",
                "footer": say(NO_CERTIFICATE),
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

    def sign_off(self, farewell: str) -> None:
        """Ends a letter. The paragraph before it stays on the same page."""
        post = self._letterhead.signatory or _("Name and post")
        self._blocks.append({"type": "sign_off", "farewell": farewell, "post": post})

    def heading(self, text: str) -> None:
        self._blocks.append({"type": "heading", "text": text})

    def paragraph(self, text: str, *, small: bool = False) -> None:
        self._blocks.append({"type": "paragraph", "text": text, "small": small})

    def callout(self, badge: Badge, lines: list[Cell]) -> None:
        block = {"type": "callout", "badge": self._cell(badge), "lines": self._cell(lines)}
        self._blocks.append(block)

    def placard(self, style: str, word: str, lines: Sequence[str], footer: str) -> None:
        """A notice to be read from afar, which fills most of a page. `style` is a badge's."""
        self._parts[-1]["footer"] = ""
        self._blocks.append(
            {"type": "placard", "style": style, "word": word, "lines": lines, "footer": footer}
        )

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

    def pdf(self) -> bytes:
        head = self._head | {"date": str(timezone.localdate())}
        return typeset(head, self._parts, self._files | _icons())

    def _cell(self, cell: Cell) -> Any:
        if isinstance(cell, list):
            return [self._cell(each) for each in cell if each not in ("", Aside(""))]
        if isinstance(cell, Strong | Aside):
            return {"strong" if isinstance(cell, Strong) else "aside": cell.text}
        if isinstance(cell, Badge):
            return {"badge": style(cell.action), "words": badge_words(*cell)}
        if isinstance(cell, Ticks):
            return {"ticks": list(cell.labels)}
        if not isinstance(cell, Picture):
            return str(cell)
        content, lettering, name = cell.content, None, f"{len(self._files)}.jpg"
        if isinstance(content, str):
            (content, lettering), name = lift_words(content), f"{len(self._files)}.svg"
        self._files[name] = content
        return {"file": name, "caption": cell.caption, "key": cell.key, "lettering": lettering}


@cache
def _icons() -> dict[str, bytes]:
    """The pages' own icons, each as a file in its assessment's colour."""
    sprite = (settings.ASSETS / "static/img/icons.svg").read_text(encoding="utf-8")
    shapes = dict(re.findall(r'<symbol id="(\w+)"[^>]*>(.*?)</symbol>', sprite))
    return {
        f"{name}.svg": (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" '
            f'stroke="{colour}" stroke-width="2.3" stroke-linecap="round">{shapes[name]}</svg>'
        ).encode()
        for name, colour in INK_OF_STYLE.items()
    }
