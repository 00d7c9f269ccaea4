"""Reading the XML in a workbook as a stream, with its prefixes left off."""

import zipfile
from collections.abc import Callable
from functools import lru_cache
from xml.parsers import expat

Attributes = dict[str, str]
_MOST_ELEMENTS = 100_000
_DEEPEST = 200


@lru_cache(maxsize=256)
def local(name: str) -> str:
    return name.rpartition(":")[2]


def parse(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] = lambda _: None,
    text: Callable[[str], None] | None = None,
) -> None:
    depth = 0

    def on_start(name: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST:
            raise ValueError("no workbook nests this deeply")
        start(local(name), attributes)

    def on_end(name: str) -> None:
        nonlocal depth
        depth -= 1
        end(local(name))

    def on_doctype(*_: object) -> None:
        raise ValueError("no workbook declares entities, which could multiply its text")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, on_doctype
    with archive.open(part) as file:
        # Large reads, because expat scans an unfinished tag again after each one.
        while chunk := file.read(2**22):
            parser.Parse(chunk)
        parser.Parse(b"", True)


def elements(archive: zipfile.ZipFile, part: str, wanted: str) -> list[Attributes]:
    found: list[Attributes] = []

    def keep(name: str, attributes: Attributes) -> None:
        if name == wanted and len(found) < _MOST_ELEMENTS:
            found.append({local(key): value for key, value in attributes.items()})

    parse(archive, part, keep)
    return found
