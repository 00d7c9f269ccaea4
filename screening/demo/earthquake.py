"""An invented earthquake. Only buildings that were never screened are damaged, so no answer changes."""

import math
import uuid
from itertools import product

from django.utils import timezone

from fragility.assessment.tags import Conditions
from screening.accounts.models import User
from screening.earthquakes.declaring import declare_earthquake
from screening.earthquakes.inspections import Report, store_inspection
from screening.register.models import District

_UNDAMAGED = dict.fromkeys(Conditions._fields, "none")
_AT_SCHOOL_E = {"school": "Invented School E", "pupils": "120"}
_SEEN = {
    "INVENTED/M1": {"damage_grade": "2"},
    "INVENTED/M3": {"damage_grade": "2"},
    "INVENTED/F1": {},
    "INVENTED/E1": _AT_SCHOOL_E | {"structural_damage": "severe", "damage_grade": "4"},
    "INVENTED/E2": _AT_SCHOOL_E | {"falling_hazards": "moderate", "keep_clear": "corridors"},
    "INVENTED/E3": _AT_SCHOOL_E,
}


def shake_colombo(note: str, *, admin: User, inspector: User) -> None:
    colombo = District.objects.filter(name="Colombo")
    earthquake = declare_earthquake(
        "Invented earthquake", timezone.localdate(), colombo, _shakemap(), by=admin
    )
    for code, seen in _SEEN.items():
        report = Report.read(_UNDAMAGED | seen | {"building": code, "comments": note})
        store_inspection(earthquake, uuid.uuid4(), report, by=inspector)


def _shakemap() -> bytes:
    """A fifth of g between the two invented schools, fading with distance."""
    places = [(79.7 + x / 50, 6.6 + y / 50) for x, y in product(range(30), repeat=2)]
    rows = (
        f"{x:.2f} {y:.2f} {20 / (1 + (20 * math.dist((x, y), (79.91, 6.89))) ** 2):.2f}\n"
        for x, y in places
    )
    return (
        '<shakemap_grid><event magnitude="5.5" event_description="Invented"/>'
        '<grid_field index="1" name="LON"/><grid_field index="2" name="LAT"/>'
        f'<grid_field index="3" name="PGA" units="pctg"/><grid_data>\n{"".join(rows)}</grid_data></shakemap_grid>'
    ).encode()
