"""The CPU time of a frame's calculation and of its retrofit study, beside the last release's.

    python -m benchmarks.buildings [FRAMES]

The frames are generated, so they all differ, and none has its cross walls measured. It takes about
eight seconds a frame, and exits with 1 if a target is missed. With `openseespy` installed, OpenSees
is timed too.
"""

import csv
import io
import json
import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.country import survey_sheet
from benchmarks.measuring import LAST_RELEASE, ROOT, Targets, unpack_release
from benchmarks.pushover import USUAL, opensees_seconds
from fragility.analysis.draws import CapacityRange, Demand
from fragility.analysis.estimate import Sampling, sampled
from fragility.analysis.recalculate import find_capacity
from fragility.demand.spectra import IS1893
from fragility.performance.points import Method
from fragility.structure.assembly import assemble_both_ways
from fragility.structure.building import SurveyedBuilding
from fragility.structure.candidates import candidate_models
from fragility.structure.frame import Direction
from screening.questions.dimensions import building_from_survey
from screening.sheets.reader import AcceptedRow, SurveySheet

SHAPES = (IS1893(1.0, "medium"),)
COUNTRY, CORES = 40_000, 2
THOROUGH_SAMPLES, MOST_GAP = 1000, 0.03
MOST_SHARE_FOR_A_CALCULATION, MOST_SHARE_FOR_A_STUDY = 1 / 2, 1 / 4
# Runs in either checkout, and makes the calls that its background jobs make. Each line read holds a
# row's place, and then its calculation if a study is wanted.
WORKER = """
import json, sys, time
from fragility.assessment.assessor import Assessor
from fragility.assessment.calculation import Calculation
from fragility.consequences.retrofit.judging import Judge
from screening.questions.assessing import subject_of
from screening.sheets.reader import SurveySheet
records = [row.record for row in SurveySheet(open(sys.argv[1], "rb").read())]
for line in sys.stdin:
    place, *known = json.loads(line)
    subject, assessor = subject_of(records[place], records[place].site_zone()), Assessor()
    started = time.process_time()
    if known:
        judge = Judge(assessor, *subject, [Calculation(*known)])
        judge.study()
        found = {"at_its_shaking_s": time.process_time() - started}
        getattr(judge, "calculate_every_scheme", tuple)()  # the last release has no such step
    else:
        assessed = assessor.calculate(*subject)
        found = {"calculation": assessed.calculation, "safe": assessed.assessment.answer == "safe"}
    print(json.dumps(found | {"seconds": time.process_time() - started}), flush=True)
"""


def unlike_frames(count: int) -> bytes:
    """A survey sheet of frames whose cross walls nobody measured."""
    rows, text = csv.DictReader(io.StringIO(survey_sheet(count).decode())), io.StringIO()
    writer = csv.DictWriter(text, rows.fieldnames or ())
    writer.writeheader()
    writer.writerows(row | {"cross_wall_mm": ""} for row in rows)
    return text.getvalue().encode()


def buildings_in(sheet: bytes) -> list[SurveyedBuilding]:
    rows = (row for row in SurveySheet(sheet) if isinstance(row, AcceptedRow))
    return [building_from_survey(row.record) for row in rows]


def unsifted_capacity(building: SurveyedBuilding, samples: int) -> CapacityRange:
    """From every sample, in every push of every frame that the building may be."""
    found, method = [], Method.ATC40_C
    for frame, *_ in candidate_models(building):
        pushes = [each for way in Direction for each in assemble_both_ways(frame, way)]
        sampling = Sampling.of(frame, building.dimensions, samples, 0)
        found.append(sampled(pushes, sampling, Demand(SHAPES), (method,))[method])
    return min(found, key=lambda each: each.strength).capacity_range


def in_turn(folders: list[Path], sheet: Path, orders: list[list[Any]]) -> list[list[Any]]:
    """Each checkout's answers to its own orders, taken in turn so that both meet the same load.

    Each gets a new process, so that no job finds another's work in memory. The first order only
    loads the solver, and its answer is left out.
    """
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    processes = [
        subprocess.Popen(
            [sys.executable, "-c", WORKER, sheet],
            cwd=folder,
            env=os.environ | threads | {"PYTHONPATH": str(folder)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for folder in folders
    ]
    answers: list[list[Any]] = [[] for _ in folders]
    for turn in zip(*orders, strict=True):
        for process, order, own in zip(processes, turn, answers, strict=True):
            assert process.stdin
            assert process.stdout
            print(json.dumps(order), file=process.stdin, flush=True)
            own.append(json.loads(process.stdout.readline()))
    for process in processes:
        process.communicate()
    return [own[1:] for own in answers]


def mean_of(answers: list[Any], key: str = "seconds") -> float:
    return float(mean(each[key] for each in answers))


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        sheet = Path(name, "frames.csv")
        sheet.write_bytes(unlike_frames(count + 1))
        folders = [unpack_release(LAST_RELEASE, Path(name, "release")), ROOT]
        orders = [[place] for place in (count, *range(count))]
        calculated = in_turn(folders, sheet, [orders, orders])
        due = [at for at in range(count) if not any(own[at]["safe"] for own in calculated)]
        studied = in_turn(
            folders,
            sheet,
            [[[count], *([at, *own[at]["calculation"]] for at in due)] for own in calculated],
        )
        buildings = buildings_in(sheet.read_bytes())[:count]
    targets = Targets()
    for what, (before, now), most in (
        ("calculation", calculated, MOST_SHARE_FOR_A_CALCULATION),
        ("study", studied, MOST_SHARE_FOR_A_STUDY),
    ):
        now_s, before_s = mean_of(now), mean_of(before)
        print(f"One {what}, of {len(now)}: {now_s:.3f} s, and {before_s:.3f} s at {LAST_RELEASE}")
        targets.at_most(
            f"Per cent of the release's CPU, {what}", 100 * now_s / before_s, 100 * most
        )
    print(f"Of the study, at its own shaking: {mean_of(studied[1], 'at_its_shaking_s'):.3f} s")
    studied_share = 1 - mean_of(calculated[1], "safe")
    calculations_h, studies_h = (
        COUNTRY * each_s / CORES / 3600
        for each_s in (mean_of(calculated[1]), studied_share * mean_of(studied[1]))
    )
    print(
        f"{COUNTRY:,} such frames on {CORES} cores: {calculations_h:.2f} h to calculate, "
        f"and {studies_h:.2f} h to study the {studied_share:.0%} that are not found safe"
    )
    if find_spec("openseespy"):
        theirs_s = sum(opensees_seconds(USUAL[1]).values())
        print(f"OpenSees, one sample of {USUAL[1]} in X and Y: {theirs_s:.1f} s")
    gaps = [
        abs(found.median_g / unsifted_capacity(each, THOROUGH_SAMPLES).median_g - 1)
        for each in buildings
        if (found := find_capacity(each, SHAPES)[1])
    ]
    targets.at_most("Worst gap in capacity to 1,000 samples (%)", 100 * max(gaps), 100 * MOST_GAP)
    targets.finish()


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 40)
