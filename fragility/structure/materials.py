"""Material laws and their scatter. Compression is positive."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from fragility.messages import Message
from fragility.quantities import BadInput, Floats, whole, within

KPA_PER_MPA = 1000.0
STEEL_MODULUS_KPA = 200e6
STEEL_HARDENING = 0.005
MASONRY_MODULUS_PER_STRENGTH = 550.0  # FEMA 356

CONCRETE_COV, STEEL_COV, MASONRY_COV = 0.15, 0.05, 0.30
TRUNCATED_AT_SIGMAS = 2.5
MOST_SAMPLES = 5000
MOST_SEED = 2**53


class CrushingLaw(NamedTuple):
    """Kent, Scott and Park: a parabola, a straight fall, then a residue; nothing in tension.

    Stresses are multiples of the material's strength. The figures are the thesis's model's.
    """

    peak: float
    peak_strain: float
    residue: float
    residue_strain: float


CORE = CrushingLaw(1.1, 0.003, 0.075, 0.0132)
COVER = CrushingLaw(1.0, 0.0025, 0.075, 0.0062)
MASONRY = CrushingLaw(1.0, 0.003, 0.8, 0.0038)
FAILING_MASONRY = CrushingLaw(1.0, 0.003, 0.2, 0.015)
"""For a surveyed building. Assumed: the thesis's wall keeps 80% for ever, and a tested one does not."""


def steel_stress_kpa(strain: Floats, fy_mpa: Floats) -> Floats:
    elastic, limit = STEEL_MODULUS_KPA * strain, KPA_PER_MPA * fy_mpa
    return STEEL_HARDENING * elastic + (1 - STEEL_HARDENING) * np.clip(elastic, -limit, limit)


def concrete_modulus_mpa(fc_mpa: Floats) -> Floats:
    return np.asarray(22000 * (fc_mpa / 20) ** 0.3)


@dataclass(frozen=True)
class Strengths:
    """Mean strengths of concrete, steel and masonry."""

    fc_mpa: float = 20.0
    fy_mpa: float = 460.0
    fm_mpa: float = 1.5

    def __post_init__(self) -> None:
        within("fc_mpa", self.fc_mpa, 5, 80)
        within("fy_mpa", self.fy_mpa, 150, 700)
        within("fm_mpa", self.fm_mpa, 0.1, 20)


@dataclass(frozen=True, eq=False)
class Samples:
    """One entry for each set of materials to analyse."""

    fc_mpa: Floats
    fy_mpa: Floats
    fm_mpa: Floats
    bar_factor: Floats = field(default_factory=lambda: np.ones(1))
    """On the area of the columns' bars. Like the next, one value may stand for every sample."""
    strut_factor: Floats = field(default_factory=lambda: np.ones(1))
    """On the walls' strength."""

    def __post_init__(self) -> None:
        columns = (self.fc_mpa, self.fy_mpa, self.fm_mpa)
        if not all(
            each.shape == (len(self),) and len(self) and np.all(np.isfinite(each) & (each > 0))
            for each in columns
        ):
            raise BadInput(Message("Every sample needs three strengths above zero."))
        for name in ("bar_factor", "strut_factor"):
            object.__setattr__(self, name, getattr(self, name) * np.ones(len(self)))

    def __len__(self) -> int:
        return len(self.fc_mpa)

    def __getitem__(self, rows: slice) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    @classmethod
    def of(cls, *strengths: Strengths) -> Self:
        rows = [(each.fc_mpa, each.fy_mpa, each.fm_mpa) for each in strengths]
        return cls(*np.array(rows, dtype=float).T)


def draw_samples(means: Strengths, count: int, seed: int) -> Samples:
    """A Latin hypercube: truncated normal concrete and masonry, and lognormal steel."""
    # SciPy is slow to import, and the commands `score` and `pushover` do not need it.
    from scipy.special import ndtr, ndtri
    from scipy.stats import qmc

    count, seed = whole("samples", count, 1, MOST_SAMPLES), whole("seed", seed, 0, MOST_SEED)
    shares = qmc.LatinHypercube(3, seed=np.random.default_rng(seed)).random(count).T
    tail = ndtr(-TRUNCATED_AT_SIGMAS)
    concrete, masonry = ndtri(tail + (1 - 2 * tail) * shares[:2])
    sigma = np.sqrt(np.log1p(STEEL_COV**2))
    return Samples(
        means.fc_mpa * (1 + CONCRETE_COV * concrete),
        means.fy_mpa * np.exp(sigma * ndtri(shares[2]) - sigma**2 / 2),
        means.fm_mpa * (1 + MASONRY_COV * masonry),
    )
