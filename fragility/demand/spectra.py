"""Elastic acceleration spectra at 5% damping."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fragility.messages import Message
from fragility.quantities import GRAVITY_M_S2, BadInput, Floats, one_of, within
from fragility.scoring.zones import Zone

LEAST_G = 1e-4
MOST_PGA_G = 3.0
MOST_SA_G = 10.0
MOST_PERIOD_S = 100.0
MOST_TABLE_ROWS = 5000

# The period at which the plateau ends, and Sa x T / PGA beyond it.
_IS1893_SOILS = {"rock": (0.40, 1.00), "medium": (0.55, 1.36), "soft": (0.67, 1.67)}
# S, TB, TC and TD (EN 1998-1, Tables 3.2 and 3.3).
_EC8_GROUNDS = {
    (1, "A"): (1.0, 0.15, 0.4, 2.0),
    (1, "B"): (1.2, 0.15, 0.5, 2.0),
    (1, "C"): (1.15, 0.2, 0.6, 2.0),
    (1, "D"): (1.35, 0.2, 0.8, 2.0),
    (1, "E"): (1.4, 0.15, 0.5, 2.0),
    (2, "A"): (1.0, 0.05, 0.25, 1.2),
    (2, "B"): (1.35, 0.05, 0.25, 1.2),
    (2, "C"): (1.5, 0.1, 0.25, 1.2),
    (2, "D"): (1.8, 0.1, 0.3, 1.2),
    (2, "E"): (1.6, 0.05, 0.25, 1.2),
}
_TBEC_LONG_PERIOD_S = 6.0


@dataclass(frozen=True)
class Spectrum(ABC):
    kind: ClassVar[str]

    @abstractmethod
    def _sa_g(self, period_s: Floats) -> Floats: ...

    @property
    @abstractmethod
    def plateau_g(self) -> float:
        """The highest acceleration."""

    @property
    @abstractmethod
    def plateau_end_s(self) -> float:
        """Where the falling branch starts."""

    @property
    def corner_period_s(self) -> float:
        """Where constant acceleration gives way to constant velocity: Eurocode 8's TC."""
        return self.plateau_end_s

    def sa_g(self, period_s: ArrayLike) -> Floats:
        """The spectral acceleration in g at each period in s. A negative period raises BadInput."""
        periods = np.asarray(period_s, dtype=float)
        if not np.all(np.isfinite(periods) & (periods >= 0)):
            raise BadInput(Message("A period must be a number of seconds, zero or more."))
        return self._sa_g(np.maximum(periods, 1e-12))

    def sd_m(self, period_s: ArrayLike) -> Floats:
        periods = np.asarray(period_s, dtype=float)
        return np.asarray(self.sa_g(periods) * GRAVITY_M_S2 * (periods / (2 * np.pi)) ** 2)

    def as_dict(self) -> dict[str, Any]:
        """Plain JSON, which `spectrum_from_dict` reads back."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        plain = {name: list(v) if isinstance(v, tuple) else v for name, v in values.items()}
        return {"kind": self.kind, **plain}


@dataclass(frozen=True)
class IS1893(Spectrum):
    """The 5%-damped spectrum of IS 1893 (Part 1), anchored at a peak ground acceleration.

    Args:
        pga_g: The peak ground acceleration in g, from 0.0001 to 3.
        soil: "rock", "medium" or "soft".

    Raises:
        BadInput: If either is not valid.
    """

    kind = "is1893"
    pga_g: float
    soil: str

    def __post_init__(self) -> None:
        within("pga", self.pga_g, LEAST_G, MOST_PGA_G)
        one_of("soil", self.soil, tuple(_IS1893_SOILS))

    @property
    def plateau_g(self) -> float:
        return 2.5 * self.pga_g

    @property
    def plateau_end_s(self) -> float:
        return _IS1893_SOILS[self.soil][0]

    def _sa_g(self, period_s: Floats) -> Floats:
        end_s, falling = _IS1893_SOILS[self.soil]
        short = np.minimum(1 + 15 * period_s, 2.5)
        return self.pga_g * np.where(period_s <= end_s, short, falling / period_s)


@dataclass(frozen=True)
class Eurocode8(Spectrum):
    """EN 1998-1, 3.2.2.2. `pga_g` is ag, on ground A."""

    kind = "ec8"
    pga_g: float
    ground: str
    type: int = 1

    def __post_init__(self) -> None:
        within("pga", self.pga_g, LEAST_G, MOST_PGA_G)
        one_of("ground", self.ground, tuple("ABCDE"))
        one_of("type", self.type, (1, 2))

    @property
    def plateau_g(self) -> float:
        return 2.5 * self.pga_g * _EC8_GROUNDS[self.type, self.ground][0]

    @property
    def plateau_end_s(self) -> float:
        return _EC8_GROUNDS[self.type, self.ground][2]

    def _sa_g(self, period_s: Floats) -> Floats:
        _, tb, tc, td = _EC8_GROUNDS[self.type, self.ground]
        return self.plateau_g * _four_branches(period_s, tb, tc, td)


@dataclass(frozen=True)
class TBEC2018(Spectrum):
    """The Turkish Building Earthquake Code of 2018."""

    kind = "tbec"
    sds_g: float
    sd1_g: float

    def __post_init__(self) -> None:
        within("sds", self.sds_g, LEAST_G, MOST_SA_G)
        within("sd1", self.sd1_g, LEAST_G, min(MOST_SA_G, _TBEC_LONG_PERIOD_S * self.sds_g))

    @property
    def plateau_g(self) -> float:
        return self.sds_g

    @property
    def plateau_end_s(self) -> float:
        return self.sd1_g / self.sds_g

    def _sa_g(self, period_s: Floats) -> Floats:
        end_s = self.plateau_end_s
        return self.sds_g * _four_branches(period_s, 0.2 * end_s, end_s, _TBEC_LONG_PERIOD_S)


@dataclass(frozen=True)
class Tabulated(Spectrum):
    """Linear between rows. Past the last row it falls as 1/T, the slower of the codes' decays."""

    kind = "table"
    periods_s: tuple[float, ...]
    accelerations_g: tuple[float, ...]

    def __post_init__(self) -> None:
        rows = len(self.periods_s)
        if not 2 <= rows <= MOST_TABLE_ROWS or len(self.accelerations_g) != rows:
            raise BadInput(
                Message(
                    "A spectrum needs 2 to %(most)s rows, each with a period and an acceleration.",
                    most=MOST_TABLE_ROWS,
                )
            )
        for period_s, sa_g in zip(self.periods_s, self.accelerations_g, strict=True):
            within("period (s)", period_s, 0, MOST_PERIOD_S)
            within("Sa (g)", sa_g, 1e-9, MOST_SA_G)
        if any(later <= earlier for earlier, later in pairwise(self.periods_s)):
            raise BadInput(Message("The periods of a spectrum must rise from row to row."))

    @property
    def plateau_g(self) -> float:
        return max(self.accelerations_g)

    @property
    def plateau_end_s(self) -> float:
        return max(zip(self.accelerations_g, self.periods_s, strict=True))[1]

    @property
    def corner_period_s(self) -> float:
        """Where the highest acceleration meets the highest velocity (Newmark and Hall)."""
        return float(np.multiply(self.periods_s, self.accelerations_g).max()) / self.plateau_g

    def _sa_g(self, period_s: Floats) -> Floats:
        listed = np.interp(period_s, self.periods_s, self.accelerations_g)
        return np.asarray(listed * np.minimum(1, self.periods_s[-1] / period_s))


def _four_branches(period_s: Floats, start_s: float, end_s: float, long_s: float) -> Floats:
    """Rising from 0.4, level at 1, then falling as 1/T and as 1/T squared."""
    rising = np.minimum(0.4 + 0.6 * period_s / start_s, 1)
    return np.asarray(rising * np.minimum(1, end_s / period_s) * np.minimum(1, long_s / period_s))


# Provisional. Zone I is Colombo's published 475-year value; II and III are inferred from the
# thesis's cases. The soil is assumed.
PROVISIONAL_ZONE_PGA_G = {Zone.I: 0.10, Zone.II: 0.077, Zone.III: 0.050}
ASSUMED_SOIL = "medium"


def provisional_zone_spectra(soil: str = ASSUMED_SOIL) -> dict[Zone, Spectrum]:
    """The shaking that is assumed in each of Sri Lanka's zones, on the shape of IS 1893.

    Args:
        soil: "rock", "medium" or "soft". Any other raises BadInput.

    Returns:
        A spectrum for each zone, anchored at its PGA in `PROVISIONAL_ZONE_PGA_G`.
    """
    return {zone: IS1893(pga_g, soil) for zone, pga_g in PROVISIONAL_ZONE_PGA_G.items()}


_KINDS: dict[str, type[Spectrum]] = {
    kind.kind: kind for kind in (IS1893, Eurocode8, TBEC2018, Tabulated)
}
_EXAMPLES = {
    "ec8": "ec8:type=1,ground=C,pga=0.24",
    "is1893": "is1893:soil=medium,pga=0.1",
    "tbec": "tbec:sds=0.799,sd1=0.166",
    "table": "table:0=0.24,0.1=0.48,0.5=0.24,2=0.03",
}


def spectrum_from_dict(plain: Mapping[str, Any]) -> Spectrum:
    kind = plain.get("kind") if isinstance(plain, Mapping) else None
    one_of("spectrum", kind, tuple(_KINDS))
    shape = _KINDS[str(kind)]
    values = {name: tuple(v) if isinstance(v, list) else v for name, v in plain.items()}
    del values["kind"]
    needed = {field.name for field in fields(shape) if field.default is MISSING}
    if not needed <= set(values) <= {field.name for field in fields(shape)}:
        raise _miswritten(shape.kind)
    if shape is Tabulated and not all(isinstance(value, tuple) for value in values.values()):
        raise _miswritten(shape.kind)
    return shape(**values)


def parse_spectrum(notation: str) -> Spectrum:
    """Reads `ec8:type=1,ground=C,pga=0.24` and its like. Accelerations are in g."""
    kind, _, rest = "".join(notation.lower().split()).partition(":")
    one_of("spectrum", kind, tuple(_KINDS))
    pairs = [part.partition("=")[::2] for part in rest.split(",")]
    if len(dict(pairs)) != len(pairs):
        raise _miswritten(kind)
    values: dict[str, object] = {}
    try:
        if kind == Tabulated.kind:
            values["periods_s"] = [float(period) for period, _ in pairs]
            values["accelerations_g"] = [float(sa) for _, sa in pairs]
        else:
            values.update(_setting(name, text) for name, text in pairs)
    except ValueError:
        raise _miswritten(kind) from None
    return spectrum_from_dict({**values, "kind": kind})


def _setting(name: str, text: str) -> tuple[str, object]:
    match name:
        case "type":
            return name, int(text)
        case "ground":
            return name, text.upper()
        case "soil":
            return name, text
    return f"{name}_g", float(text.removesuffix("g"))


def _miswritten(kind: str) -> BadInput:
    return BadInput(Message("Write the spectrum like %(example)s.", example=_EXAMPLES[kind]))
