"""The remedies, and a scheme of them: what it would make of a building, and how much work it takes."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from fragility.consequences.retrofit.costs import Item
from fragility.messages import Labelled, Message
from fragility.structure.building import SurveyedBuilding


class Remedy(Labelled):
    """Saved plans and API clients rely on these codes."""

    INFILL = "infill", Message("Fill the open bays with brick walls that have a central window")
    WING_WALLS = (
        "wing_walls",
        Message("Build brick wing walls beside the columns, up to the beams"),
    )
    MATCHING_WALLS = (
        "matching_walls",
        Message("Rebuild walls so that the sides and storeys match"),
    )
    NEW_CROSS_WALLS = (
        "new_cross_walls",
        Message("Build the solid walls that are missing at the ends or between the rooms"),
    )
    GAPS = (
        "gaps",
        Message("Cut gaps between the long walls and the columns, and brace the walls"),
    )
    THICK_CROSS_WALLS = "thick_cross_walls", Message("Rebuild the cross walls in double brick")
    GROUND_JACKETS = (
        "ground_jackets",
        Message("Cast concrete jackets round the ground-floor columns"),
    )
    JACKETS = "jackets", Message("Cast concrete jackets round every column")
    ONE_CONCRETE_WALL = (
        "one_concrete_wall",
        Message("Add a concrete wall, on its own footing, to each face of the building"),
    )
    TWO_CONCRETE_WALLS = (
        "two_concrete_walls",
        Message("Add two concrete walls, on their own footings, to each face of the building"),
    )
    RING_BEAM = "ring_beam", Message("Brace the roof, and tie it to a ring beam on every wall")
    LIGHT_GABLE = "light_gable", Message("Replace the gables with sheeting")
    BUTTRESSES = "buttresses", Message("Build buttresses every 3 m")
    MESH_JACKET = (
        "mesh_jacket",
        Message(
            "Jacket both faces of the walls with mesh, tied through and unbroken round the top"
        ),
    )
    REPLACEMENT = "replacement", Message("Replace it with a building designed for earthquakes")
    REPAIRS = "repairs", Message("Make the repairs that screening lists")


class Scheme(NamedTuple):
    """A set of remedies, with the building that they would make and the quantities of work."""

    building: SurveyedBuilding
    """As it would be."""
    remedies: tuple[Remedy, ...] = ()
    quantities: tuple[tuple[Item, float], ...] = ()

    def then(
        self,
        building: SurveyedBuilding,
        remedies: tuple[Remedy, ...],
        quantities: Mapping[Item, float],
    ) -> "Scheme":
        total = Counter(dict(self.quantities))
        total.update(quantities)
        measured = tuple((item, round(total[item], 2)) for item in Item if total[item])
        return Scheme(building, (*self.remedies, *remedies), measured)


Ladder = list[Scheme]
"""Ever more of one remedy. No rung above a cure is offered."""
