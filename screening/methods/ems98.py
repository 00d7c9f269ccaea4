"""EMS-98: what an engineer enters, and what a survey suggests."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from fragility.messages import Message
from fragility.quantities import BadInput
from fragility.scoring import ems98
from fragility.scoring.ems98 import Assessment, Category, Shaking, Structure, Vulnerability
from screening.core.translation import choices, say
from screening.methods.inputs import Group, Values, choice, number

EARTHQUAKES = {"design": _("Design earthquake"), "maximum": _("Maximum earthquake")}
ALMATY = {"measure": "pga_g"} | {
    name: shaking.pga_g for name, shaking in ems98.ALMATY_EARTHQUAKES.items()
}
MAXIMUM_OVER_DESIGN = 1.5  # as in the Almaty study
_TYPES = {
    Structure.RC_FRAME: ("C1", "C3", "PC2"),
    Structure.RC_WALLS: ("C2", "PC1"),
    Structure.UNREINFORCED_MASONRY: ("URM",),
    Structure.CONFINED_MASONRY: ("RM1", "RM2"),
    Structure.STEEL: ("S1", "S2", "S3", "S4", "S5"),
    Structure.TIMBER: ("W1", "W1A", "W2"),
}


class VulnerabilityForm(Group):
    title = _("Building")
    hint = _("The class overrides the structure, and V and Q override the class.")
    structure = choice(_("Structure"), choices(Structure))
    vulnerability_class = choice(_("Vulnerability class"), [(c, c) for c in ems98.classes()])
    v = number(_("Vulnerability index, V"), *ems98.V_RANGE)
    q = number(_("Ductility index, Q"), *ems98.Q_RANGE)


class ShakingForm(Group):
    title = _("Earthquake")
    measure = choice(
        _("Given as"), [("pga_g", "PGA (g)"), ("intensity", _("EMS-98 intensity"))], "pga_g"
    )
    design = number(EARTHQUAKES["design"], 0, 12, required=True)
    maximum = number(EARTHQUAKES["maximum"], 0, 12)


def assess_inventory(categories: Sequence[Category], values: Values) -> Assessment:
    given = (name for name in EARTHQUAKES if values[name] is not None)
    return ems98.assess(
        categories, {name: Shaking(**{values["measure"]: values[name]}) for name in given}
    )


def assess_building(values: Values) -> Assessment:
    """The building comes first. With a structure, the ends of its range of classes follow."""
    span = ems98.class_range(Structure(values["structure"])) if values["structure"] else None
    name = values["vulnerability_class"] or (span.likely if span else None)
    indices = {index: values[index] for index in "vq" if values[index] is not None}
    if name:
        usual = Vulnerability.of_class(name)
        own = Vulnerability(**{"v": usual.v, "q": usual.q, **indices}) if indices else usual
    elif len(indices) == 2:
        own = Vulnerability(**indices)
    else:
        raise BadInput(Message("Give a structure, a class, or both V and Q."))
    categories = [Category(say(Message("This building")), own)]
    if span:
        categories += [
            Category(say(label), Vulnerability.of_class(end), count=0)
            for label, end in (
                (Message("Worst of its kind"), span.worst),
                (Message("Best of its kind"), span.best),
            )
        ]
    return assess_inventory(categories, values)


def suggested(building_type: str, is_irregular: bool, pga_g: float | None) -> dict[str, Any]:
    """The likely class of the structure, or the next worse one for an irregular building."""
    values: dict[str, Any] = {}
    if pga_g is not None:
        values |= {"design": pga_g, "maximum": round(MAXIMUM_OVER_DESIGN * pga_g, 4)}
    for structure, codes in _TYPES.items():
        if building_type in codes:
            span = ems98.class_range(structure)
            name = max(span.worst, chr(ord(span.likely) - is_irregular))
            values |= {"structure": structure.value, "vulnerability_class": name}
    return values
