"""The US 319 calculation sheet."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse

from screening.accounts.access import SignedInRequest
from screening.core.translation import say
from screening.kit.downloads import PDF_TYPE, download
from screening.methods import charts, us319
from screening.methods.inputs import Inputs, Rows, flat_rows
from screening.methods.subjects import is_irregular
from screening.methods.us319_document import input_pairs, input_tables, sheet_document
from screening.methods.views.page import show, survey_if_any
from screening.surveys.records import built_record_of

_SPARE_ROWS, _MORE_ROWS = 2, 10


def calculation_sheet(request: SignedInRequest, pk: UUID | None = None) -> HttpResponse:
    survey = survey_if_any(request, pk)
    known: dict[str, Any] = {}
    assumed, rows, basis = (
        us319.suggested(built_record_of(survey.revision)) if survey else ({}, {}, [])
    )
    if survey:
        known = {"name": survey.building.code, "irregular": is_irregular(survey)}
    data: Any = None
    if request.method == "POST":
        data = rows = request.POST
    elif "example" in request.GET:
        data, rows = us319.EXAMPLE, flat_rows("storeys", us319.EXAMPLE_STOREYS)
    action, assumptions = request.POST.get("action"), [say(each) for each in basis]
    inputs = Inputs(us319.GROUPS, data, known=known, assumed=assumed)
    tables = {
        name: Rows(kind, name, rows, most, _MORE_ROWS if action == name else _SPARE_ROWS)
        for name, (kind, most) in us319.TABLES.items()
    }
    context: dict[str, Any] = {"tables": tables, "assumptions": assumptions, "action": action}
    context["rows_wrong"] = not all(table.is_valid for table in tables.values())
    if action not in tables and inputs.is_valid and not context["rows_wrong"]:
        values = inputs.values | {name: table.values for name, table in tables.items()}
        with inputs.explained():
            sheet = us319.calculate(values)
            if action == "pdf":
                pdf = sheet_document(values, sheet, assumptions).pdf()
                return download(pdf, PDF_TYPE, f"us319-{values['name']}", "pdf")
            context |= {
                "sheet": sheet,
                "title": values["name"],
                "pairs": input_pairs(values),
                "given": input_tables(values),
                "chart": charts.storey_shears(sheet),
            }
    return show(request, "us319", inputs, survey, is_example=data is us319.EXAMPLE, **context)
