"""`quakescreen pushover`: push each frame of a JSON file in X and Y."""

import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import numpy as np

from fragility.analysis.charts import damage_states, plain
from fragility.analysis.outcomes import push_to_failure
from fragility.performance.points import Status
from fragility.quantities import BadInput
from fragility.structure.assembly import assemble
from fragility.structure.collapse_push import ColumnDraws, push_to_collapse
from fragility.structure.frame import Direction, Frame
from fragility.structure.frame_json import frame_from_dict
from fragility.structure.history import Ending, EndLawCache
from fragility.structure.materials import Samples
from fragility.structure.member_limits import ShearFailure
from fragility.structure.opensees import opensees_script
from fragility.structure.pushover import LAST_DRIFT
from screening.sheets.formats.decoding import decode
from screening.sheets.table import read_file
from screening.values.errors import Explained, quoted

SOME_FRAMES_FAILED = 1


def run(arguments: list[str]) -> int:
    parser = ArgumentParser(
        prog="quakescreen pushover", description="Push frames in X and Y to 3% storey drift."
    )
    parser.add_argument("frames", type=Path, help="a JSON object of frames by name")
    parser.add_argument(
        "--opensees", metavar="NAME", help="print this frame as an OpenSeesPy script instead"
    )
    options = parser.parse_args(arguments)
    described = _read(options.frames)
    if options.opensees is not None and options.opensees not in described:
        raise Explained(f"There is no frame {quoted(options.opensees)}.")
    curves, name = {}, ""
    try:
        frames = {}
        for name, each in described.items():
            frames[name] = frame_from_dict(each)
        if options.opensees is not None:
            sys.stdout.write(opensees_script(frames[options.opensees], options.opensees))
            return 0
        for name, frame in frames.items():
            curves[name] = {str(way): _curve(frame, way) for way in Direction}
    except BadInput as fault:
        raise Explained(f"Frame {quoted(name)}: {fault.message}") from None
    print(json.dumps(curves, allow_nan=False))
    failed = [(n, way) for n in curves for way in Direction if curves[n][way]["problem"]]
    for name, way in failed:
        problem = Status(curves[name][way]["problem"]).label
        print(f"warning: frame {quoted(name)}, {way}: {problem}.", file=sys.stderr)
    return SOME_FRAMES_FAILED if failed else 0


def _read(path: Path) -> dict[str, Any]:
    text = decode(read_file(path)).text
    try:
        described = json.loads(text, object_pairs_hook=_without_repeats)
    except Explained:
        raise
    except (ValueError, RecursionError) as error:
        raise Explained(f"{path} is not JSON: {error}.") from None
    if not isinstance(described, dict) or not described or "bays_x_m" in described:
        raise Explained('The file must hold frames by name: {"name": {"bays_x_m": ...}}.')
    return described


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise Explained(f"{quoted(key)} appears twice in one object.")
        found[key] = value
    return found


def _curve(frame: Frame, direction: Direction) -> dict[str, Any]:
    """The push goes on to failure, so a damage state may lie beyond the last point."""
    ((curve, capacity),) = push_to_failure(frame, direction, Samples.of(frame.strengths))
    failing = None
    if frame.basis.columns_fail:
        law_cache = EndLawCache(Samples.of(frame.strengths))
        lines = (
            push_to_collapse(each, law_cache, ColumnDraws.plain())
            for each in assemble(frame, direction)
        )
        failing = min(lines, key=lambda line: line.shear_kn.max())
        capacity = failing.capacity()
    past = curve.drifts.max(axis=1) >= LAST_DRIFT
    end = int(past.argmax()) + 1 if past.any() else None
    points = np.column_stack([1000 * curve.roof_m, curve.shear_kn, curve.drifts])[1:end]
    drifts = [f"drift_{storey}" for storey in range(1, len(frame.storeys) + 1)]
    found = {
        "columns": ["roof_mm", "base_shear_kn", *drifts],
        "points": plain(points),
        "ended_by": Ending.DRIFT if end else curve.ended_by,
        "first_shear_failure": _shear_failure(
            curve.first_shear_failure, float(curve.roof_m[:end].max())
        ),
    }
    if isinstance(capacity, Status):
        return {**found, "problem": capacity, "damage_states": []}
    if failing:
        weakened = np.column_stack([1000 * failing.roof_m[0, 0], failing.shear_kn[0, 0]])
        found["points_as_columns_fail"] = plain(weakened[1:])
    return {
        **found,
        "problem": None,
        "damage_states": damage_states(capacity),
        "failure": capacity.failure,
        "weak_storey": capacity.weak_level + 1,
        "period_s": plain(curve.period_s),
        "mode_shape": plain(curve.mode_shape),
    }


def _shear_failure(failure: ShearFailure | None, last_roof_m: float) -> dict[str, float] | None:
    """Only one that lies on the printed curve."""
    if failure is None or failure.roof_m > last_roof_m:
        return None
    return {name: plain(value) for name, value in failure._asdict().items()} | {
        "storey": failure.storey
    }
