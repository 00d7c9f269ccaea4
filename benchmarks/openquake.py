"""Our scenario beside the real OpenQuake engine, on the export of 1,000 generated buildings.

    python -m benchmarks.openquake /path/to/its/own/environment/bin/oq

OpenQuake is under the AGPL, so it is never a dependency. docs/earthquakes.md says how to install it apart.
"""

import csv
import json
import os
import sys
import zipfile
from io import BytesIO
from pathlib import Path
from statistics import median

from benchmarks.country import stored_country
from benchmarks.measuring import Targets, cost_of
from tests.support.site import kill

BUILDINGS, RUNS = 1000, 3
EVERYWHERE_G = 0.35


def scenario(pga_g: float | None) -> None:
    """Runs inside the installation. With no PGA, each building has its own design earthquake."""
    from screening.methods.scenarios import compute
    from screening.register.models import District

    codes = list(District.objects.values_list("code", flat=True))
    asked = {
        **dict.fromkeys(("soil", "value_per_m2", "assumed_storey_m2")),
        "districts": codes,
        "by_zone": {},
        "by_district": dict.fromkeys(codes, pga_g) if pga_g else {},
        "design_earthquake": not pga_g,
    }
    Path("ours.json").write_text(json.dumps(compute(asked)["total"]))


def shake_evenly(job: Path, pga_g: float) -> None:
    header, *rows = (job / "gmfs.csv").read_text().splitlines()
    evenly = (f"{row.rpartition(',')[0]},{pga_g}" for row in rows)
    (job / "gmfs.csv").write_text("\n".join([header, *evenly]))


def collapses_in(results: Path) -> list[float]:
    """Of each asset, in the engine's last calculation."""
    latest = max(results.glob("avg_damages*.csv"), key=lambda path: path.stat().st_mtime)
    rows = csv.DictReader(line for line in latest.read_text().splitlines() if line[0] != "#")
    return [float(row["structural-collapse"]) for row in rows]


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    targets = Targets()
    with stored_country(BUILDINGS) as site:
        token, job = site.token("modeller"), site.folder / "job"
        server = site.serve()
        export = site.request("GET", "/api/v1/buildings/export/?type=openquake", token)
        kill(server)
        zipfile.ZipFile(BytesIO(export.body)).extractall(job)
        # With CI set, the engine does not ask GEM's server for its newest version.
        env = os.environ | {"CI": "true", "OQ_DISTRIBUTE": "no", "HOME": str(site.folder)}
        env.pop("PYTHONPATH", None)
        engine = [sys.argv[1], "engine", "--run", "job.ini", "--exports", "csv"]
        cost_of([sys.argv[1], "engine", "--upgrade-db"], env, job)
        cost_of(engine, env, job)  # untimed, since the first run compiles
        for name, pga_g in (("its design earthquake", None), (f"{EVERYWHERE_G} g", EVERYWHERE_G)):
            if pga_g:
                shake_evenly(job, pga_g)
            code = f"from benchmarks.openquake import scenario; scenario({pga_g})"
            ours = [*site.command, "shell", "--no-imports", "-c", code]
            runs = [
                (cost_of(ours, site.env, site.folder), cost_of(engine, env, job))
                for _ in range(RUNS)
            ]
            our_s, their_s = (
                median(each.cpu_seconds for each in side) for side in zip(*runs, strict=True)
            )
            expected = json.loads((site.folder / "ours.json").read_text())["collapses"]
            found = collapses_in(job)
            print(f"Each building in {name}: {expected:.3f} collapses in {our_s:.1f} s of CPU")
            print(f"OpenQuake, on {len(found):,} assets: {sum(found):.3f} in {their_s:.1f} s")
            targets.at_most(
                "Gap in expected collapses, percent", 100 * abs(sum(found) / expected - 1), 1
            )
            targets.at_most("Our time over OpenQuake's, start-up included", our_s / their_s, 1)
    targets.finish()


if __name__ == "__main__":
    main()
