"""Sets the frame calculation beside laboratory tests and two earthquakes, as Markdown.

    python -m benchmarks.evidence FOLDER [PICTURES]

FOLDER holds the files that docs/validation.md names. Drawing into PICTURES needs matplotlib.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.predict import read_rows
from benchmarks.specimens import Row, number, predict_building, predict_column, predict_frame
from benchmarks.thesis import row, table
from fragility.analysis.recalculate import recalculate
from fragility.consequences.hindsight import area_under_roc
from fragility.demand.spectra import IS1893
from fragility.quantities import Flags, Floats
from fragility.scoring.layout import Layout, Roof
from fragility.scoring.walls import Opening, Thickness, Wall
from fragility.structure import struts
from fragility.structure.building import Dimensions, SurveyedBuilding

LIGHT_LINK_RATIO, USUAL_CONCRETE_MPA = 0.003, 45


class Ratios(NamedTuple):
    """Of predicted over measured."""

    predicted: Floats
    measured: Floats

    @property
    def values(self) -> Floats:
        return self.predicted / self.measured

    @property
    def median(self) -> float:
        return float(np.median(self.values))

    @property
    def scatter(self) -> float:
        return float(np.log(self.values).std(ddof=1))

    @property
    def share_over(self) -> float:
        return float((self.values > 1.2).mean())

    def show(self, name: str) -> None:
        row(
            name,
            len(self.values),
            f"{self.median:.2f}",
            f"{self.scatter:.2f}",
            f"{self.share_over:.0%}",
        )


def figures(rows: Sequence[Row], name: str) -> Floats:
    return np.array([number(each, name) for each in rows])


def is_lightly_tied(test: Row) -> bool:
    light = number(test, "link_ratio") <= LIGHT_LINK_RATIO
    return light and number(test, "fc_mpa") <= USUAL_CONCRETE_MPA


def column_ratios(tests: Sequence[Row]) -> dict[str, Ratios]:
    predicted = [predict_column(test) for test in tests]
    found = {}
    for name in predicted[0]:
        measured = "peak_shear_kn" if name == "peak_kn" else name
        pairs = zip(predicted, tests, strict=True)
        found[name] = Ratios(
            *np.array([(p[name], float(t[measured])) for p, t in pairs if t[measured]]).T
        )
    return found


def frame_ratios(tests: Sequence[Row], name: str = "peak_kn") -> Ratios:
    return Ratios(np.array([predict_frame(test)[name] for test in tests]), figures(tests, name))


def masonry_trend(tests: Sequence[Row], ratios: Ratios) -> float:
    """The power of the masonry's strength as which the error grows."""
    return float(np.polyfit(np.log(figures(tests, "fm_mpa")), np.log(ratios.values), 1)[0])


def left_out_in_turn(tests: Sequence[Row]) -> tuple[Ratios, list[float]]:
    """Each study predicted with the wall's one constant fitted, by its median, to the others."""
    tried_mpa, studies = np.arange(4, 9.1, 0.25), np.array([test["study"] for test in tests])
    by_constant = []
    for each_mpa in tried_mpa:
        with patch.object(struts, "MATCHING_PRISM_MPA", each_mpa):
            by_constant.append(frame_ratios(tests).values)
    ratios, found, fitted_mpa = np.array(by_constant), np.empty(len(tests)), []
    for study in np.unique(studies):
        best = np.abs(np.median(np.log(ratios[:, studies != study]), axis=1)).argmin()
        found[studies == study] = ratios[best, studies == study]
        fitted_mpa.append(float(tried_mpa[best]))
    return Ratios(found, np.ones(len(tests))), fitted_mpa


def auc(risk: Floats, severe: Flags) -> float:
    """The chance that a severely damaged building is ranked above one that is not."""
    area = area_under_roc(risk, severe)
    assert area is not None, "the buildings are all of one kind"
    return area


def laboratory(folder: Path, pictures: Path | None) -> None:
    columns, frames = (read_rows(folder / f"lab_{name}.csv") for name in ("columns", "frames"))
    table("Predicted over measured", "Tests", "Median", "Scatter", "Over 1.2")
    light = column_ratios([test for test in columns if is_lightly_tied(test)])
    others = column_ratios([test for test in columns if not is_lightly_tied(test)])
    for kind, found in (("Lightly tied", light), ("Other columns", others)):
        for name, ratios in found.items():
            ratios.show(f"{kind}: {name}")
    infilled = [test for test in frames if test["infill"] != "none"]
    walled, bare = frame_ratios(infilled), frame_ratios([t for t in frames if t not in infilled])
    unseen, fitted_mpa = left_out_in_turn(infilled)
    walled.show("Infilled frames: peak")
    unseen.show("The same, each study left out of the fit")
    frame_ratios(infilled, "drift_at_peak").show("Infilled frames: drift at the peak")
    bare.show("Bare frames: peak")
    print(f"\nTrend with masonry strength: {masonry_trend(infilled, walled):+.2f}")
    print(
        f"Fitted without each of {len(fitted_mpa)} studies: {min(fitted_mpa)} to {max(fitted_mpa)} MPa"
    )
    if pictures:
        figure, axes = import_module("matplotlib.pyplot").subplots(
            2, 2, figsize=(9, 8), layout="tight"
        )
        titles = "peak (kN)", "drift at a fifth lost (%)", "drift at axial failure (%)"
        for axis, name, title, scale in zip(axes.flat, light, titles, (1, 100, 100), strict=False):
            for ratios, label, colour in (
                (others[name], "Other", "0.75"),
                (light[name], "Lightly tied", "C0"),
            ):
                axis.loglog(
                    scale * ratios.measured,
                    scale * ratios.predicted,
                    "o",
                    ms=4,
                    c=colour,
                    label=label,
                )
            reach = axis.get_xlim()
            axis.plot(reach, reach, c="k", lw=0.8)
            axis.set(title=f"Columns: {title}", xlabel="Measured", ylabel="Predicted")
        axes[0, 0].legend()
        axes[1, 1].loglog(figures(infilled, "fm_mpa"), walled.values, "o", ms=4)
        axes[1, 1].axhline(1, c="k", lw=0.8)
        axes[1, 1].set(
            title="Infilled frames: peak",
            xlabel="Masonry strength (MPa)",
            ylabel="Predicted over measured",
        )
        for axis in axes.flat:
            for side, (low, high) in ((axis.xaxis, axis.get_xlim()), (axis.yaxis, axis.get_ylim())):
                ticks = [
                    t for t in np.outer(10.0 ** np.arange(-1, 4), (1, 2, 5)).flat if low < t < high
                ]
                side.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
                side.set_ticks([], minor=True)
        figure.savefig(pictures / "laboratory.png", dpi=90)


def field(folder: Path, pictures: Path | None) -> None:
    surveyed = read_rows(folder / "damage_ecuador_2016.csv")
    severe = figures(surveyed, "severe") == 1
    risks = {
        "Chance of collapse": np.array(
            [predict_building(each)["collapse_probability"] for each in surveyed]
        ),
        "Priority index": -figures(surveyed, "priority_index_pct"),
        "Number of storeys": figures(surveyed, "storeys"),
    }
    table(f"Ecuador, {len(surveyed)} buildings", "AUC", "5th to 95th percentile")
    resamples = np.random.default_rng(0).integers(len(severe), size=(500, len(severe)))
    for name, risk in risks.items():
        low, high = np.percentile([auc(risk[each], severe[each]) for each in resamples], (5, 95))
        row(name, f"{auc(risk, severe):.2f}", f"{low:.2f} to {high:.2f}")

    schools = read_rows(folder / "damage_dhading_schools_2015.csv", "building_ref")
    frames = [each for each in schools if each["structure"] == "rc_frame"]
    fallen, pga_g = (
        sum(each["rubble"] == "yes" for each in frames),
        np.median(figures(frames, "shakemap_pga_g")),
    )
    print(f"\nDhading: {fallen} of {len(frames)} frames were rubble, at a median of {pga_g:.2f} g")
    shaking_g = [0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6]
    typical = {
        f"{storeys}, {opening.label.lower()}": [
            _typical_chance(storeys, opening, each_g) for each_g in shaking_g
        ]
        for storeys, opening in (
            (1, Opening.CENTRAL_WINDOW),
            (2, Opening.CENTRAL_WINDOW),
            (2, Opening.HALF_OPEN),
            (3, Opening.CENTRAL_WINDOW),
        )
    }
    table("Storeys, walls", *(f"{each_g} g" for each_g in shaking_g))
    for name, chances in typical.items():
        row(name, *(f"{100 * chance:.2g}%" for chance in chances))
    if pictures:
        figure, (left, right) = import_module("matplotlib.pyplot").subplots(
            1, 2, figsize=(9, 4), layout="tight"
        )
        for name in ("Chance of collapse", "Priority index"):
            ranked = severe[np.argsort(-risks[name], kind="stable")]
            left.plot(
                np.cumsum(~ranked) / (~severe).sum(), np.cumsum(ranked) / severe.sum(), label=name
            )
        left.axline((0, 0), (1, 1), c="k", lw=0.8)
        left.set(
            title="Ecuador, 2016",
            xlabel="Share of the others flagged",
            ylabel="Share of the severely damaged flagged",
        )
        for name, chances in typical.items():
            right.semilogy(shaking_g, chances, label=name)
        right.plot(pga_g, fallen / len(frames), "k*", ms=12, label="Seen in Dhading")
        right.set(
            title="Typical frames, by storeys and walls",
            xlabel="PGA (g)",
            ylabel="Chance of collapse",
            ylim=(1e-5, 1),
        )
        left.legend()
        right.legend()
        figure.savefig(pictures / "field.png", dpi=90)


def _typical_chance(storeys: int, opening: Opening, pga_g: float) -> float:
    walls = (Wall(opening, Thickness.DOUBLE_BRICK),) * storeys
    building = SurveyedBuilding(
        Layout(storeys, 2, walls, walls), Dimensions(cross_wall_mm=225, roof=Roof.SLAB)
    )
    chances = recalculate(building, IS1893(pga_g, "medium"))["collapse_probability"]
    assert chances
    return chances["median"]


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    for part in (laboratory, field):
        part(Path(sys.argv[1]), Path(sys.argv[2]) if sys.argv[2:] else None)
