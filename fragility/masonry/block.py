"""The nine answers that describe a masonry block, and what stands in for a blank."""

from typing import NamedTuple

from fragility.messages import Labelled, Message
from fragility.quantities import BadInput, one_of, whole, within
from fragility.scoring.layout import Roof


class Masonry(Labelled):
    """Unit and mortar, the best first. The last three have no figures of their own."""

    JACKETED = "jacketed", Message("Jacketed with mesh on both faces")
    BRICK_CEMENT = "brick_cement", Message("Brick in cement")
    BLOCK_CEMENT = "block_cement", Message("Concrete block in cement")
    STONE_CEMENT = "stone_cement", Message("Stone in cement")
    BRICK_MUD = "brick_mud", Message("Brick or cabook in mud")
    STONE_MUD = "stone_mud", Message("Stone in mud")
    DRY_STONE = "dry_stone", Message("Dry stone")
    ADOBE = "adobe", Message("Adobe or earth")
    CONFINED = "confined", Message("Confined by concrete posts")
    REINFORCED = "reinforced", Message("Reinforced with bars")
    UNKNOWN = "unknown", Message("Could not tell")


class WallTop(Labelled):
    """The worst first."""

    NONE = "none", Message("No ring beam")
    RING_BEAM = "ring_beam", Message("Ring beam")
    RING_BEAM_TIED = "ring_beam_tied", Message("Ring beam, tied to a braced roof")


class Material(NamedTuple):
    sound_share: float
    """k: the share of the thickness that still acts as one block."""
    bond_m: float
    """c: the pull of the cross walls, as an acceleration in g times a panel's length."""
    yield_g: float
    """Ay, in plane."""
    ductility_g_s: float
    """B: what yielding adds to Ay, times the spectrum's corner period."""


MATERIALS = {
    Masonry.JACKETED: Material(1.00, 0.56, 0.71, 0.43),
    Masonry.BRICK_CEMENT: Material(0.95, 0.28, 0.46, 0.35),
    Masonry.BLOCK_CEMENT: Material(0.85, 0.21, 0.39, 0.34),
    Masonry.STONE_CEMENT: Material(0.85, 0.21, 0.39, 0.34),
    Masonry.BRICK_MUD: Material(0.80, 0.14, 0.39, 0.34),
    Masonry.STONE_MUD: Material(0.65, 0.07, 0.39, 0.34),
    Masonry.DRY_STONE: Material(0.60, 0.07, 0.34, 0.31),
    Masonry.ADOBE: Material(0.60, 0.07, 0.34, 0.31),
}
WEAK = (Masonry.BRICK_MUD, Masonry.STONE_MUD, Masonry.DRY_STONE, Masonry.ADOBE)
WITH_STEEL = (Masonry.CONFINED, Masonry.REINFORCED)
MOST_STOREYS = 3
RANGES = {
    "wall_mm": (75, 900),
    "wall_height_m": (1.8, 9),
    "panel_length_m": (2, 60),
    "openings_pct": (0, 90),
    "gable_height_m": (0, 5),
}
_CHOICES = {"masonry": tuple(MATERIALS), "roof": tuple(Roof), "wall_top": tuple(WallTop)}


class Block(NamedTuple):
    """Fields are named for their sheet columns. The defaults are the poor values of a blank."""

    masonry: Masonry = Masonry.ADOBE
    wall_mm: float = 100
    wall_height_m: float = 4.5
    panel_length_m: float = 30
    openings_pct: float = 70
    gable_height_m: float = 2.5
    roof: Roof = Roof.TILES
    wall_top: WallTop = WallTop.NONE
    storeys: int = MOST_STOREYS
    assumed: tuple[str, ...] = ()
    """The fields that nobody answered."""

    @property
    def is_tied(self) -> bool:
        return self.roof == Roof.SLAB or self.wall_top != WallTop.NONE


QUESTIONS = Block._fields[:-1]
UNKNOWN = Block()
LABELS = {
    "masonry": Message("Kind of masonry"),
    "wall_mm": Message("Wall thickness (mm)"),
    "wall_height_m": Message("Wall height (m)"),
    "panel_length_m": Message("Longest unsupported wall (m)"),
    "openings_pct": Message("Doors and windows (percent of length)"),
    "gable_height_m": Message("Gable height (m)"),
    "roof": Message("Roof"),
    "wall_top": Message("Top of the walls"),
    "storeys": Message("Storeys"),
}


def block_from(**answers: float | str | None) -> Block:
    """Makes a masonry block from a survey's answers, and checks them.

    Args:
        **answers: Any of the fields of `Block` but `assumed`. Each name ends in its unit, and
            `RANGES` gives the limits. An answer that is left out, or None, takes a poor value.

    Returns:
        The block. Its `assumed` names the answers that were not given.

    Raises:
        BadInput: If a name or a value is not valid, or the masonry is confined or reinforced.
    """
    for name in answers:
        if name not in LABELS:
            one_of(name, name, QUESTIONS)
    if answers.get("masonry") in WITH_STEEL:
        raise BadInput(Message("The calculation covers only unreinforced masonry."))
    if answers.get("masonry") == Masonry.UNKNOWN:
        del answers["masonry"]
    given = {name: _checked(name, value) for name, value in answers.items() if value is not None}
    assumed = tuple(name for name in QUESTIONS if name not in given)
    return Block(**given, assumed=assumed)  # type: ignore[arg-type]


def _checked(name: str, value: float | str) -> float | str:
    if name in RANGES:
        return within(name, value, *RANGES[name])
    if name == "storeys":
        return whole(name, value, 1, MOST_STOREYS)
    choices = _CHOICES[name]
    one_of(name, value, choices)
    return choices[choices.index(value)]
