"""Dhading's schools in the 2015 earthquake, through a Nepal installation from import to plan.

    python -m benchmarks.dhading damage_dhading_schools_2015.csv hazard_nepal.csv

The first file is Nepal's SIDA survey, with ShakeMap's PGA at each building. Predictions are what
the installation lists when that PGA is its hazard map. The plan is then made on the second file's map.
"""

import csv
import json
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from scipy.stats import mannwhitneyu

from tests.support.site import Site

Row = dict[str, str]
BUDGET = 500_000_000
EARTHQUAKE_YEAR_BS = 2072  # it struck twelve days into that year
# Assumed, since the survey does not record them. Nothing is fitted to the damage.
TYPICAL = {"openings_pct": "35", "gable_height_m": "1", "roof": "sheet", "wall_top": "none"}
UNDER_A_SLAB = {"roof": "slab", "gable_height_m": "0"}
STRUCTURES = {
    "load_bearing": {"structure": "masonry"},
    "rc_frame": {"fema_type": "C3"},  # their walls were not recorded
    "steel_frame": {"structure": "steel"},
    "timber_frame": {"structure": "timber"},
    "other": {"structure": "other"},
}
# Cement on the face of a mud joint is mud.
MASONRY = {
    "stone_mud_cement": "stone_mud",
    "brick_mud_cement": "brick_mud",
    "adobe_mud": "adobe",
    "other": "unknown",
}
WEAKEST = ("dry_stone", "brick_mud", "adobe")


class Case(NamedTuple):
    structure: str
    masonry: str
    source: str
    collapse: float | None
    failure: float | None
    median_pga_g: float | None
    rubble: bool
    failed: bool


def sheet_row(seen: Row) -> Row:
    """It holds nothing of the damage."""
    row = {
        "building_id": seen["building_ref"],
        "school": seen["emis"],
        "district": "Dhading",
        **{name: seen[name] for name in ("latitude", "longitude", "pupils", "storeys")},
        **STRUCTURES[seen["structure"]],
    }
    if seen["structure"] != "load_bearing" or not (kind := seen["masonry_type"]):
        return row
    return row | {
        **TYPICAL,
        **(UNDER_A_SLAB if seen["roof_structure"] == "rc_slab" else {}),
        "masonry": MASONRY.get(kind, kind),
        "wall_mm": seen["wall_thickness"],
        "wall_height_m": seen["wall_height"],
        "panel_length_m": seen["wall_panel_length"],
    }


def write(path: Path, rows: Sequence[Row]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({name: 0 for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)


def listed() -> None:
    """Runs inside the installation."""
    from screening.surveys.models import Survey

    print(json.dumps(dict(Survey.objects.values_list("building__code", "score__result"))))


def plan() -> None:
    """Runs inside the installation."""
    from screening.accounts.models import User
    from screening.jobs.local import run_next
    from screening.planning.orders import order_plan
    from screening.register.models import Building

    made = order_plan(
        name="Dhading",
        area="",
        budgets=[BUDGET],
        approved_only=False,
        minimum_shares={},
        pinned_in=[],
        pinned_out=[],
        by=User.objects.get(),
    )
    while run_next():
        pass
    made.refresh_from_db()
    found = made.outcome
    assert found, made.job.error
    print("Answers:", dict(Counter(Building.objects.values_list("action", flat=True))))
    print(
        f"Plan: {found['buildings']} buildings for {found['spent']:,} of {BUDGET:,} (illustrative) "
        f"remove {found['risk_removed'] / found['risk_before']:.0%} of the pupil risk; "
        f"gap {found['gap']:.2%}"
    )
    chosen = made.rows.filter(group="chosen").values_list("facts__option", flat=True)
    for works, count in Counter(" + ".join(each["remedies"]) for each in chosen).most_common():
        print(f"  {count:>4} {works}")


def cases_of(survey: Sequence[Row], results_json: str) -> list[Case]:
    """Without the buildings that were refused, unfinished, or built after the earthquake."""
    results, cases = json.loads(results_json), []
    for seen in survey:
        result = results.get(seen["building_ref"])
        year = seen["completed_bs"]
        is_new = year.isdigit() and int(year) >= EARTHQUAKE_YEAR_BS
        if not result or is_new or seen["condition_after"] == "under_construction":
            continue
        calculated, rubble = result["masonry"] or {}, seen["rubble"] == "yes"
        wall_fell = seen["wall_collapsed"] in ("limited", "most")
        cases.append(
            Case(
                seen["structure"],
                MASONRY.get(seen["masonry_type"], seen["masonry_type"]),
                result["collapse_probability_from"] or "none",
                result["collapse_probability"],
                calculated.get("failure_probability"),
                calculated.get("median_pga_g"),
                rubble,
                rubble or wall_fell or seen["condition_after"] == "partial_collapse",
            )
        )
    return cases


def compare(cases: Sequence[Case]) -> None:
    print(f"\n{'Structure':<14}{'Chance from':<14}Count  Predicted collapse  Rubble  Failed")
    groups = defaultdict(list)
    for each in cases:
        groups[each.structure, each.source].append(each)
        if each.structure == "load_bearing":
            groups[each.structure, "either"].append(each)
    for (structure, source), some in sorted(groups.items()):
        chances = [each.collapse for each in some if each.collapse is not None]
        chance = f"{fmean(chances):.1%}" if chances else "-"
        rubble, failed = fmean(e.rubble for e in some), fmean(e.failed for e in some)
        print(f"{structure:<14}{source:<14}{len(some):>5}{chance:>20}{rubble:>8.1%}{failed:>8.1%}")

    masonry = groups["load_bearing", "either"]
    standing = [each for each in masonry if each.failure is not None and not each.rubble]
    rubble_share = fmean(each.rubble for each in masonry)
    print(f"\n{'Masonry left standing':<32}Count  Predicted failure  Observed  With rubble shared")
    kinds = defaultdict(list)
    for each in standing:
        kinds[", ".join(WEAKEST) if each.masonry in WEAKEST else each.masonry].append(each)
    for kind, some in (*sorted(kinds.items()), ("all", standing)):
        predicted, observed = fmean(e.failure or 0 for e in some), fmean(e.failed for e in some)
        shared = rubble_share + (1 - rubble_share) * observed
        print(f"{kind:<32}{len(some):>5}{predicted:>19.0%}{observed:>10.0%}{shared:>20.0%}")
    fell, stood = (
        [e.failure or 0 for e in standing if e.failed is which] for which in (True, False)
    )
    area = mannwhitneyu(fell, stood).statistic / (len(fell) * len(stood))
    print(f"Area under the ROC curve, among those standing: {area:.2f}")
    print(f"Median of their median PGAs: {median(e.median_pga_g or 0 for e in standing):.2f} g\n")


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    survey_path, hazard_path = (Path(each).resolve() for each in sys.argv[1:])
    survey = list(csv.DictReader(survey_path.read_text(encoding="utf-8").splitlines()))
    shaken = {(each["longitude"], each["latitude"]): each["shakemap_pga_g"] for each in survey}
    points = [{"longitude": x, "latitude": y, "pga": g} for (x, y), g in shaken.items() if g]
    started = time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as folder,
        Site(folder, QUAKESCREEN_COUNTRY="nepal") as site,
    ):
        write(Path(folder, "shakemap.csv"), points)
        write(Path(folder, "survey.csv"), [sheet_row(each) for each in survey])
        site.output("import-hazard", "shakemap.csv", "--confirm")
        imported = site.run("import-surveys", "survey.csv")
        if imported.returncode > 1:  # 1: it refused some rows
            raise SystemExit(imported.stderr)
        print(imported.stdout.strip())
        cases = cases_of(survey, site.python("from benchmarks.dhading import listed; listed()"))
        print(f"{len(cases):,} of {len(survey):,} buildings are compared")
        compare(cases)
        print(site.output("import-hazard", hazard_path, "--confirm").strip())
        site.token("planner")
        print(site.python("from benchmarks.dhading import plan; plan()"))
    print(f"From import to plan: {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main()
