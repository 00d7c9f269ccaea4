"""Uganda's seismic code, US 319:2003, as a calculation sheet for one direction of loading."""

from fragility.codes.us319.building import (
    Building,
    CoefficientTable,
    Form,
    Frame,
    Importance,
    Method,
    Neighbour,
    Part,
    Storey,
    StructuralType,
    Use,
)
from fragility.codes.us319.calculate import calculate
from fragility.codes.us319.sheet import Check, Section, Sheet, SheetLine

__all__ = [
    "Building",
    "Check",
    "CoefficientTable",
    "Form",
    "Frame",
    "Importance",
    "Method",
    "Neighbour",
    "Part",
    "Section",
    "Sheet",
    "SheetLine",
    "Storey",
    "StructuralType",
    "Use",
    "calculate",
]
