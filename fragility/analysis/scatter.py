"""What is unsure about a building, drawn at random: its materials, its hidden steel, and the models.

A sample is one set of materials, bars and walls, and needs its own push. What only bears on how
columns fail is drawn many times over for each sample, since that needs no further push.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from fragility.messages import Labelled, Message
from fragility.quantities import Floats
from fragility.structure.building import Dimensions
from fragility.structure.collapse_push import ColumnDraws
from fragility.structure.materials import (
    CONCRETE_COV,
    MASONRY_COV,
    STEEL_COV,
    TRUNCATED_AT_SIGMAS,
    Samples,
    Strengths,
)

DRAWS_PER_SAMPLE = 64
# Standard deviations of logarithms. These four are measured; see docs/validation.md.
SHEAR_STRENGTH_SCATTER, STRENGTH_LOSS_SCATTER, GRAVITY_LOSS_SCATTER = 0.23, 0.46, 0.59
WALL_SCATTER = 0.27
# Assumed. Nine in ten unknown columns have 2/3 to 3/2 of the usual steel and link spacing.
BAR_SCATTER = LINK_SCATTER = 0.25
TESTED_SHARE = 0.5  # assumed: of a strength's scatter, left once it has been measured


class Source(Labelled):
    """A source of doubt. The first five are drawn once for each sample, and the rest for each draw."""

    CONCRETE = "fc_mpa", Message("Concrete strength")
    STEEL = "fy_mpa", Message("Steel strength")
    MASONRY = "fm_mpa", Message("Masonry strength")
    BARS = "column_bar_mm", Message("Size of the column bars")
    WALL_MODEL = "wall_model", Message("Scatter of tested walls")
    LINKS = "column_links", Message("Spacing of the column links")
    SHEAR_MODEL = "shear_model", Message("Scatter of tested columns' strength")
    DRIFT_MODEL = "drift_model", Message("Scatter of tested columns' drift")

    def can_be_measured(self, known: Dimensions) -> bool:
        """Whether a survey could measure this source, and has not yet done so."""
        return getattr(known, self, True) is None


_BY_SAMPLE = 5


class RandomInputs(NamedTuple):
    samples: Samples
    columns: ColumnDraws
    sigmas: Floats
    """How far each source lies from its middle, by source, sample and draw."""


def measured_sources(known: Dimensions) -> frozenset[Source]:
    return frozenset(each for each in Source if getattr(known, each, None) is not None)


def draw(means: Strengths, measured: frozenset[Source], count: int, seed: int) -> RandomInputs:
    sigmas = _sigmas(count, seed)
    concrete, steel, masonry, bars, walls = sigmas[:_BY_SAMPLE, :, 0]
    links, shear, drift = sigmas[_BY_SAMPLE:]

    def left(source: Source, once_known: float) -> float:
        return once_known if source in measured else 1.0

    steel_sigma = left(Source.STEEL, TESTED_SHARE) * np.sqrt(np.log1p(STEEL_COV**2))
    samples = Samples(
        means.fc_mpa * (1 + left(Source.CONCRETE, TESTED_SHARE) * CONCRETE_COV * concrete),
        means.fy_mpa * np.exp(steel_sigma * steel - steel_sigma**2 / 2),
        means.fm_mpa * (1 + left(Source.MASONRY, TESTED_SHARE) * MASONRY_COV * masonry),
        np.exp(left(Source.BARS, 0) * BAR_SCATTER * bars),
        np.exp(WALL_SCATTER * walls),
    )
    columns = ColumnDraws(
        np.exp(left(Source.LINKS, 0) * LINK_SCATTER * links),
        np.exp(SHEAR_STRENGTH_SCATTER * shear),
        np.exp(STRENGTH_LOSS_SCATTER * drift),
        np.exp(GRAVITY_LOSS_SCATTER * drift),
    )
    return RandomInputs(samples, columns, sigmas)


def shares_of_variance(scores: Floats, sigmas: Floats) -> dict[Source, float]:
    """Each source's part in the scores' variance, from a straight-line fit to all of them."""
    inputs = sigmas.reshape(len(Source), -1)
    inputs = inputs - inputs.mean(axis=1, keepdims=True)
    spread = scores.ravel() - scores.mean()
    slopes = np.linalg.lstsq(inputs @ inputs.T, inputs @ spread, rcond=1e-9)[0]
    shares = slopes**2 * (inputs**2).sum(axis=1) / max(float(spread @ spread), 1e-9)
    return dict(zip(Source, np.minimum(shares, 1).tolist(), strict=True))


@lru_cache(maxsize=4)
def _sigmas(count: int, seed: int) -> Floats:
    """Normal, cut at TRUNCATED_AT_SIGMAS, and spread far more evenly than by chance."""
    from scipy.stats import qmc  # slow to import, and the command `pushover` does not need it

    random, draws = np.random.default_rng(seed), count * DRAWS_PER_SAMPLE
    # A Latin hypercube of mirrored pairs, so that no source drifts with any other to first order.
    steps = (np.arange(count // 2) + 0.5) / count
    halves = random.permuted(np.tile(steps, (200, _BY_SAMPLE, 1)), axis=-1)
    halves = np.where(random.random(halves.shape) < 0.5, halves, 1 - halves)
    tried = ndtri(halves)
    best = halves[((tried @ tried.swapaxes(1, 2)) ** 2).sum(axis=(1, 2)).argmin()]
    by_sample = np.hstack([best, 1 - best, np.full((_BY_SAMPLE, count % 2), 0.5)])
    sobol = qmc.Sobol(len(Source) - _BY_SAMPLE, seed=random).random_base2((draws - 1).bit_length())
    shares = np.vstack([np.repeat(by_sample, DRAWS_PER_SAMPLE, axis=1), sobol[:draws].T[::-1]])
    tail = ndtr(-TRUNCATED_AT_SIGMAS)
    return np.asarray(ndtri(tail + (1 - 2 * tail) * shares).reshape(len(Source), count, -1))
