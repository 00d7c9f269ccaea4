"""Running Typst. It keeps up to half a megabyte for each row, so a long document is set in pieces."""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import typst
from django.conf import settings

Part = dict[str, Any]
ROWS_AT_ONCE = 300
_ROWS_IN_A_PART = 10  # what its title and paragraphs weigh
_PAGE_COUNT = re.compile(rb"/Type\s*/Pages\s*/Count (\d+)")
# Typst frees little until its process ends.
_SET_APART = (
    "import sys, typst; main, fonts, pdf = sys.argv[1:]; "
    "typst.compile(main, pdf, font_paths=[fonts], ignore_system_fonts=True)"
)


def typeset(head: Mapping[str, Any], parts: Sequence[Part], files: Mapping[str, bytes]) -> bytes:
    pieces, fonts = list(_pieces(parts)), str(settings.ASSETS / "static/fonts")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        template = (settings.ASSETS / "templates/pdf/document.typ").read_bytes()
        for file, content in {**files, "main.typ": template}.items():
            (folder / file).write_bytes(content)

        def main_for(**data: Any) -> str:
            text = json.dumps({**head, **data}, default=str)
            (folder / "data.json").write_text(text, encoding="utf-8")
            return str(folder / "main.typ")

        def set_apart(file: str, **data: Any) -> bytes:
            command = [sys.executable, "-P", "-c", _SET_APART, main_for(**data), fonts]
            subprocess.run([*command, str(folder / file)], check=True)
            return (folder / file).read_bytes()

        if len(pieces) == 1:
            main = main_for(parts=parts, numbered=True, pages=[])
            return bytes(typst.compile(main, font_paths=[fonts], ignore_system_fonts=True))
        pages = []
        for place, piece in enumerate(pieces):
            file = f"piece-{place}.pdf"
            [count] = _PAGE_COUNT.findall(set_apart(file, parts=piece, numbered=False, pages=[]))
            pages += [(file, page + 1) for page in range(int(count))]
        numbered = not all(part["letter"] for part in parts)
        return set_apart("whole.pdf", parts=[], numbered=numbered, pages=pages)


def _pieces(parts: Sequence[Part]) -> Iterator[list[Part]]:
    """Each starts on a new page."""
    piece: list[Part] = []
    weight = 0
    for part in (each for whole in parts for each in _cut(whole)):
        rows = _ROWS_IN_A_PART + sum(map(_rows_in, part["blocks"]))
        if piece and weight + rows > ROWS_AT_ONCE:
            yield piece
            piece, weight = [], 0
        piece.append(part)
        weight += rows
    yield piece


def _cut(part: Part) -> Iterator[Part]:
    """Inside any long table, which goes on under its own header."""
    blocks: list[Part] = []
    for block in part["blocks"]:
        while _rows_in(block) > ROWS_AT_ONCE:
            end = ROWS_AT_ONCE * len(block["widths"])
            yield part | {"blocks": [*blocks, block | {"cells": block["cells"][:end]}]}
            part, blocks = part | {"title": ""}, []
            block = block | {"cells": block["cells"][end:]}
        blocks.append(block)
    yield part | {"blocks": blocks}


def _rows_in(block: Mapping[str, Any]) -> int:
    return len(block["cells"]) // len(block["widths"]) if block["type"] == "table" else 0
