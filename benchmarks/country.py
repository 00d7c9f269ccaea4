"""Generated survey sheets and stored countries. None of it describes a real building."""

import csv
import io
import os
import random
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from screening.countries.folder import home_country
from tests.support.site import Site

SAMPLE = Path(__file__).resolve().parents[1] / "screening/demo/survey.csv"
_OPENINGS, _WEIGHTS = ("FW", "CW", "QO", "HO", "TO", "OPEN"), (2, 10, 2, 4, 3, 1)


def survey_sheet(rows: int, seed: int = 0) -> bytes:
    """The sample's rows with new IDs, schools, places, sizes and pupils, so that no two are alike."""
    chance = random.Random(seed)
    templates = list(csv.DictReader(SAMPLE.read_text(encoding="utf-8").splitlines()))
    corners = {code: max(rings, key=len) for code, rings in home_country().outlines.items()}
    text = io.StringIO()
    writer = csv.DictWriter(text, [*templates[0], "pupils"])
    writer.writeheader()
    for number in range(rows):
        if number % 4 == 0:
            district = chance.choice(list(corners))
            east, north = (
                sum(part) / 4 for part in zip(*chance.sample(corners[district], 4), strict=True)
            )
        row = chance.choice(templates) | {
            "school": f"Generated School {number // 4}",
            "district": district,
            "latitude": _sexagesimal(north + chance.uniform(0, 0.001), "N"),
            "longitude": _sexagesimal(east + chance.uniform(0, 0.001), "E"),
            "year_built": chance.randint(1960, 2024),
            "bays": chance.randint(4, 16),
            "bay_m": round(chance.uniform(2.6, 3.9), 3),
            "storey_height_m": round(chance.uniform(2.8, 3.9), 3),
            "pupils": chance.randint(30, 600),
        }
        storeys = int(str(row["storeys"]))
        row["building_id"] = f"G{seed}/{number // 4:06}/{number % 4}/S{storeys:02}"
        if chance.random() < 1 / 3:
            for side in ("front_walls", "rear_walls"):
                row[side] = "/".join(chance.choices(_OPENINGS, _WEIGHTS, k=storeys))
        writer.writerow(row)
    return text.getvalue().encode()


@contextmanager
def stored_country(rows: int) -> Iterator[Site]:
    """A throwaway installation holding that many buildings: on PostgreSQL if DATABASE_URL is set."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Site(folder, os.environ.get("DATABASE_URL")) as site,
    ):
        Path(folder, "country.csv").write_bytes(survey_sheet(rows))
        site.output("import-surveys", "country.csv")
        site.python("from django.db import connection; connection.cursor().execute('ANALYZE')")
        yield site


def measure_in(site: Site, code: str) -> NoReturn:
    """Runs it inside the installation, and exits as it does."""
    command = [*site.command, "shell", "--no-imports", "-c", code]
    raise SystemExit(subprocess.call(command, env=site.env, cwd=site.folder))


def _sexagesimal(degrees: float, letter: str) -> str:
    minutes, tenths = divmod(round(degrees * 36_000), 600)
    return f"{minutes // 60}°{minutes % 60:02}'{tenths / 10:04.1f}\"{letter}"
