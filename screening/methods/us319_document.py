"""The US 319 calculation sheet as a PDF, with every input so that it can be checked."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from fragility.codes.us319 import Sheet
from fragility.codes.us319.sheet import figure
from screening.core.translation import say
from screening.kit.document import Document, Picture
from screening.methods.charts import storey_shears
from screening.methods.inputs import Values
from screening.methods.us319 import GROUPS, TABLES
from screening.values.text import tidy

InputTable = tuple[str, list[str], list[list[str]]]


def input_pairs(values: Values) -> list[tuple[str, str]]:
    return [
        (str(field.label), _shown(field, values[name]))
        for group in GROUPS
        for name, field in group.base_fields.items()
        if name != "name" and values[name] is not None
    ]


def input_tables(values: Values) -> list[InputTable]:
    """Each has a title, a header and rows."""
    return [
        (
            str(kind.title),
            [str(field.label) for field in kind.base_fields.values()],
            [[_shown(f, row[n]) for n, f in kind.base_fields.items()] for row in values[name]],
        )
        for name, (kind, _most) in TABLES.items()
        if values[name]
    ]


def sheet_document(values: Values, sheet: Sheet, assumptions: Sequence[str] = ()) -> Document:
    document = Document(_("US 319:2003 calculation sheet"), tidy(values["name"] or ""))
    document.heading(f"{_('Result')}: {say(sheet.outcome.label)}")
    document.pairs(input_pairs(values))
    for title, header, rows in input_tables(values):
        document.heading(title)
        document.table([1] * len(header), rows, header)
    if assumptions:
        document.paragraph(f"{_('Assumed')}: {'; '.join(assumptions)}", small=True)
    header = [_("Quantity"), _("Formula"), _("Value"), _("Clause"), _("Check")]
    for section in sheet.sections:
        document.heading(say(section.title))
        rows = [
            [
                say(line.label),
                line.formula,
                "–" if line.value is None else f"{figure(line.value)} {line.unit}",
                line.clause,
                say(line.check.label) if line.check else "",
            ]
            for line in section.lines
        ]
        document.table([5, 7, 2.4, 1.8, 3.8], rows, header, right=[2])
        for note in section.notes:
            document.paragraph(say(note), small=True)
    document.pictures([Picture(storey_shears(sheet))], across=1, height_mm=75)
    document.signature()
    return document


def _shown(field: forms.Field, value: Any) -> str:
    if isinstance(field, forms.ChoiceField):
        listed: Any = field.choices
        return str(dict(listed)[value])
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, str):
        return tidy(value)
    return "–" if value is None else f"{value:.10g}"
