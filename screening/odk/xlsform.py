"""The rows of an XLSForm, and writing them as a workbook in each of the country's languages."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.conf import settings
from django.utils import translation
from django_stubs_ext import StrOrPromise

from screening.core.translation import say
from screening.sheets.writing import write_xlsx

# pyxform expands ${name} and instance(...) in a label. Phones read Markdown and HTML there.
_MARKUP = re.compile(r"[<>*_#`\\\[\]]|\$(?=\{)|&(?=#?\w+;)|(?<=instance)\(")
_TO_FULL_WIDTH = 0xFEE0


class Choice(NamedTuple):
    name: str
    label: StrOrPromise
    image: str = ""


@dataclass(frozen=True)
class Field:
    """A row of the survey worksheet. Each attribute but `choices` is named for its column."""

    type: str
    name: str
    label: StrOrPromise = ""
    hint: StrOrPromise = ""
    image: str = ""
    required: bool = False
    required_message: StrOrPromise = ""
    relevant: str = ""
    constraint: str = ""
    constraint_message: StrOrPromise = ""
    calculation: str = ""
    default: str = ""
    choice_filter: str = ""
    appearance: str = ""
    parameters: str = ""
    choices: Sequence[Choice] = ()


# An image that is given for one language does not show in the others.
_IN_EACH_LANGUAGE = ("label", "hint", "required_message", "constraint_message", "image")


def plain(text: str) -> str:
    """Marks give way to their full-width twins, since no one escape works in every app."""
    return _MARKUP.sub(lambda mark: chr(ord(mark[0]) + _TO_FULL_WIDTH), " ".join(text.split()))


def workbook(fields: Sequence[Field], form_settings: Mapping[str, str]) -> bytes:
    first_language = next(iter(_languages().values()))
    worksheets = {
        "survey": map(_survey_row, fields),
        "choices": (
            {"list_name": field.name, **choice._asdict()}
            for field in fields
            for choice in field.choices
        ),
        "settings": [{**form_settings, "default_language": first_language}],
    }
    file = io.BytesIO()
    write_xlsx(file, {title: _table(rows) for title, rows in worksheets.items()})
    return file.getvalue()


def _languages() -> dict[str, str]:
    return {code: f"{name} ({code})" for code, name in settings.LANGUAGES}


def _survey_row(field: Field) -> dict[str, object]:
    row = {column: cell for column, cell in vars(field).items() if column != "choices"}
    return row | {
        "type": f"{field.type} {field.name}" if field.choices else field.type,
        "required": "yes" if field.required else "",
    }


def _table(rows: Iterable[Mapping[str, object]]) -> list[list[str]]:
    translated = [dict(_cells(row)) for row in rows]
    return [list(translated[0]), *(list(row.values()) for row in translated)]


def _cells(row: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    for column, cell in row.items():
        if column not in _IN_EACH_LANGUAGE:
            yield column, str(cell)
            continue
        for code, language in _languages().items():
            with translation.override(code):
                yield f"{column}::{language}", str(cell) if column == "image" else plain(say(cell))
