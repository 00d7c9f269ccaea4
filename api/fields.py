"""Fields that several routes share."""

from collections.abc import Callable
from functools import cached_property
from operator import attrgetter
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from screening.core.translation import say
from screening.questions.columns import COLUMNS

_CELL = {"oneOf": [{"type": "string", "nullable": True}, {"type": "number"}]}
ROW_PROPERTIES = {
    name: _CELL | {"description": f"{column.label}, as in {column.example}"}
    for name, column in COLUMNS.items()
}
EXAMPLE_ROW = {
    "building_id": "TR/01/01/S03",
    "school": "Example Vidyalaya",
    "district": "Trincomalee",
    "storeys": 3,
    "column_rows": 2,
    "front_walls": "HO",
    "rear_walls": "QO",
    "wall_mm": 115,
}
ROW_SCHEMA = {
    "type": "object",
    "properties": ROW_PROPERTIES,
    "required": ["building_id", "storeys"],
    "example": EXAMPLE_ROW,
}


@extend_schema_field({"type": "number"})
class Tenths(serializers.Field[int, Any, float, Any]):
    def to_representation(self, value: int) -> float:
        return value / 10


# For rows whose every source is a plain attribute, in half of DRF's time.
# A docstring would appear in the schema.
class Listable(serializers.Serializer[Any]):
    @cached_property
    def _steps(self) -> list[tuple[str, Callable[[Any], Any], Callable[[Any], Any]]]:
        return [
            (
                name,
                field.get_attribute if field.source == "*" else attrgetter(str(field.source)),
                field.to_representation,
            )
            for name, field in self.fields.items()
        ]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return {
            name: None if (value := read(instance)) is None else shown(value)
            for name, read, shown in self._steps
        }


class Sentence(serializers.CharField):
    """A stored message, in the caller's language."""

    def to_representation(self, value: Any) -> str:
        return say(value)


class OrNull(serializers.CharField):
    def to_representation(self, value: Any) -> Any:
        return value or None


def validated(
    serializer: type[serializers.Serializer[Any]], data: Any, request: Request | None = None
) -> Any:
    checked = serializer(data=data, context={"request": request})
    checked.is_valid(raise_exception=True)
    return checked.validated_data
