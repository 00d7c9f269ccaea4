"""An uploaded ground-motion record."""

from fragility.demand.record_text import FORMS_READ, MOST_CHARACTERS, parse_record
from fragility.demand.record_units import Units
from fragility.demand.records import Record
from fragility.messages import Message
from fragility.quantities import BadInput
from screening.sheets.formats.files import text_of
from screening.values.errors import UnusableSheet

UNITS_ASSUMED = Message("The file does not state its units, so g was assumed.")


def read_record(
    content: bytes,
    name: str = "",
    units: Units | None = None,
    *,
    step_s: float | None = None,
    column: int | None = None,
) -> Record:
    if len(content) > MOST_CHARACTERS:
        most = MOST_CHARACTERS >> 20
        raise UnusableSheet(Message("The record is larger than %(most)s MB.", most=most))
    text = text_of(content, None, FORMS_READ).text
    try:
        return parse_record(text, name, units, step_s=step_s, column=column)
    except BadInput as fault:
        raise UnusableSheet(fault.message) from None
