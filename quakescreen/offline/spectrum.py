"""`quakescreen spectrum`: the response spectrum of a ground-motion record."""

import json
import sys
from argparse import ArgumentParser
from pathlib import Path

from fragility.demand.record_units import Units
from fragility.demand.response_spectrum import DAMPING_RATIO, USUAL_PERIODS_S, response_spectrum
from fragility.quantities import BadInput
from screening.sheets.engineering.motions import UNITS_ASSUMED, read_record
from screening.sheets.table import read_file
from screening.values.errors import Explained, quoted


def run(arguments: list[str]) -> int:
    parser = ArgumentParser(
        prog="quakescreen spectrum", description="Print a record's response spectrum as JSON."
    )
    parser.add_argument("record", type=Path, help="a PEER AT2 or ESM file, or plain columns")
    parser.add_argument("--periods", help="seconds, rising, as in 0.1,0.5,1 (default 0.01 to 10)")
    parser.add_argument("--damping", type=float, default=DAMPING_RATIO, help="default 0.05")
    parser.add_argument(
        "--units", choices=[each.value for each in Units], help="for a file that states none"
    )
    parser.add_argument("--step", type=float, help="seconds between values, if the file lacks it")
    parser.add_argument("--column", type=int, help="of the acceleration, counted from 1")
    options = parser.parse_args(arguments)
    periods_s = USUAL_PERIODS_S if options.periods is None else _periods(options.periods)
    units = Units(options.units) if options.units else None
    record = read_record(
        read_file(options.record),
        options.record.name,
        units,
        step_s=options.step,
        column=options.column,
    )
    try:
        psa_g = response_spectrum(record, periods_s, options.damping)
    except BadInput as fault:
        raise Explained(fault.message) from None
    if record.units_assumed:
        print(f"warning: {UNITS_ASSUMED} Name them with --units.", file=sys.stderr)
    print(json.dumps({"periods_s": periods_s, "psa_g": psa_g.tolist()}))
    return 0


def _periods(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise Explained(f"--periods needs numbers like 0.1,0.5,1, not {quoted(text)}.") from None
