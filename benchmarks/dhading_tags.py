"""Dhading's real tags of 2015, from a ShakeMap and a sheet of inspections to the page that learns from them.

    python -m benchmarks.dhading_tags damage_dhading_schools_2015.csv hazard_nepal.csv [--with-walls]

The survey gives each building's tag and whether it fell, but not the five conditions. A red tag is
entered as the inspector's own choice of Unsafe, rubble as grade 5, and a partial collapse as moderate.

The survey was made afterwards, and could not record the walls of rubble. Their absence gives the
outcome away, so every building's walls are withheld unless `--with-walls` is given.
"""

import csv
import io
import sys
import tempfile
from datetime import date
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from benchmarks.dhading import EARTHQUAKE_YEAR_BS, Row, sheet_row, write
from fragility.assessment.tags import Conditions
from tests.support.site import Site

GRID_DEGREES = 0.002
TAGS = {"red": "unsafe", "mixed": "restricted", "green": "inspected"}


def stood_before(seen: Row) -> bool:
    year = seen["completed_bs"]
    is_new = year.isdigit() and int(year) >= EARTHQUAKE_YEAR_BS
    return not is_new and seen["condition_after"] != "under_construction"


def without_walls(seen: Row) -> Row:
    return seen | {"masonry_type": ""}


def inspection_of(seen: Row) -> Row | None:
    """None for a building that stood and had no tag."""
    is_rubble, fell_in_part = seen["rubble"] == "yes", seen["condition_after"] == "partial_collapse"
    if not (is_rubble or fell_in_part or seen["tag_colour"] in TAGS):
        return None
    return {
        "building_id": seen["building_ref"],
        **dict.fromkeys(Conditions._fields, "none"),
        "collapse": "severe" if is_rubble else "moderate" if fell_in_part else "none",
        "damage_grade": "5" if is_rubble else "",
        "tag": TAGS.get(seen["tag_colour"], ""),
    }


def shakemap_of(survey: list[Row]) -> str:
    """The file has ShakeMap's PGA at each building, so each point of a fine grid takes the nearest."""
    names = "longitude", "latitude", "shakemap_pga_g"
    known = np.array([[each[name] for name in names] for each in survey if each[names[2]]], float)
    axes = (np.arange(each.min() - 0.01, each.max() + 0.01, GRID_DEGREES) for each in known.T[:2])
    points = np.column_stack([each.ravel() for each in np.meshgrid(*axes)])
    pga_g = known[KDTree(known[:, :2]).query(points)[1], 2]
    np.savetxt(rows := io.StringIO(), np.column_stack([points, 100 * pga_g]), "%.4f")
    return (
        '<shakemap_grid><event magnitude="7.8" event_description="Gorkha"/>'
        '<grid_field index="1" name="LON"/><grid_field index="2" name="LAT"/>'
        f'<grid_field index="3" name="PGA" units="pctg"/><grid_data>\n{rows.getvalue()}</grid_data></shakemap_grid>'
    )


def learn() -> None:
    """Runs inside the installation."""
    from screening.accounts.models import User
    from screening.earthquakes.declaring import declare_earthquake
    from screening.earthquakes.learning import compare_with_prediction
    from screening.earthquakes.sheet import import_inspections

    admin, shakemap = User.objects.get(), Path("grid.xml").read_bytes()
    earthquake = declare_earthquake("Gorkha", date(2015, 4, 25), shakemap=shakemap, by=admin)
    done = import_inspections(earthquake, Path("inspections.csv").read_bytes(), by=admin)
    print(f"Tags: {dict(done.tags)}; rows refused: {len(done.refused)}")
    found = compare_with_prediction(earthquake, admin)
    assert found["total"]
    groups = [
        ("All", found["total"]),
        *((each["name"] + ", calculated" * each["calculated"], each) for each in found["by_kind"]),
        *((f"From {each['from_g']} g", each) for each in found["by_shaking"]),
    ]
    names = (
        "buildings",
        "predicted",
        "collapsed",
        "unsafe",
        "auc_collapse",
        "auc_unsafe",
        "factor",
        "reserve",
        "reserve_fitted",
    )
    print(" " * 44, *(f"{name:>14}" for name in names))
    for title, group in groups:
        figures = map(dict(group).get, names)
        print(
            f"{title:<44}",
            *(f"{'-' if each is None else format(each, '.4g'):>14}" for each in figures),
        )


def main() -> None:
    if len(sys.argv) < 3 or sys.argv[3:] not in ([], ["--with-walls"]):
        raise SystemExit(__doc__)
    survey_path, hazard_path = (Path(each).resolve() for each in sys.argv[1:3])
    survey = list(
        filter(stood_before, csv.DictReader(survey_path.read_text(encoding="utf-8").splitlines()))
    )
    with tempfile.TemporaryDirectory() as folder, Site(folder, QUAKESCREEN_COUNTRY="nepal") as site:
        write(
            Path(folder, "survey.csv"),
            [sheet_row(each if sys.argv[3:] else without_walls(each)) for each in survey],
        )
        write(Path(folder, "inspections.csv"), list(filter(None, map(inspection_of, survey))))
        Path(folder, "grid.xml").write_text(shakemap_of(survey))
        site.output("import-hazard", hazard_path, "--confirm")
        imported = site.run("import-surveys", "survey.csv")
        if imported.returncode > 1:  # 1: it refused some rows
            raise SystemExit(imported.stderr)
        print(imported.stdout.strip())
        site.token("ministry")
        print(site.python("from benchmarks.dhading_tags import learn; learn()"))


if __name__ == "__main__":
    main()
