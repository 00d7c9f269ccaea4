"""`quakescreen assess`: the performance point and damage for a curve from any program."""

import json
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from fragility.analysis.results import CurveAssessment
from fragility.analysis.uploaded import assess_curve
from fragility.demand.spectra import Spectrum, parse_spectrum
from fragility.performance.points import Method
from fragility.quantities import BadInput
from screening.sheets.engineering.curves import DISPLACEMENT, FORCE, Curve, read_curve
from screening.sheets.engineering.quantity_columns import ColumnsNeeded, UnitsNeeded
from screening.sheets.engineering.spectrum_table import ACCELERATION, read_spectrum
from screening.sheets.table import SheetOptions, read_file
from screening.values.errors import Explained


def run(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    try:
        spectrum = _spectrum(options.spectrum, options.spectrum_unit)

        def assess(curve: Curve) -> CurveAssessment:
            return assess_curve(
                curve.roof_m,
                curve.shear_kn,
                options.masses_t,
                options.mode_shape,
                spectrum,
                method=Method(options.method),
                limit_states_roof_m=options.limit_states_m,
                collapse_factor=options.collapse_factor,
                notes=curve.notes,
            )

        worst = read_curve(
            read_file(options.curve),
            displacement_unit=options.displacement_unit,
            force_unit=options.force_unit,
            columns=options.columns,
            options=SheetOptions(options.encoding, options.worksheet),
            score_of=lambda curve: assess(curve)["score"],
        )
        result = assess(worst)
    except UnitsNeeded as question:
        flags = " and ".join(f"--{key.replace('_', '-')}" for key in question.choices)
        raise Explained(f"{question.message} Use {flags}.") from None
    except ColumnsNeeded as question:
        raise Explained(f"{question.message} Use --columns DISPLACEMENT,FORCE.") from None
    except BadInput as fault:
        raise Explained(fault.message) from None
    for warning in result["warnings"]:
        print(f"warning: {warning}", file=sys.stderr)
    print(json.dumps(result, allow_nan=False))
    return 0


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="quakescreen assess", description="Assess a pushover curve.")
    add = parser.add_argument
    add("curve", type=Path, help="roof displacement and base shear, as text or a workbook")
    add("--masses-t", type=_numbers, required=True, help="from the lowest floor up: 39,39,39")
    add("--mode-shape", type=_numbers, required=True, help="likewise: 0.4,0.76,1")
    add(
        "--spectrum",
        required=True,
        help="ec8:type=1,ground=C,pga=0.24, is1893:soil=medium,pga=0.1, "
        "tbec:sds=0.799,sd1=0.166, or a file of period and acceleration",
    )
    add("--method", choices=list(map(str, Method)), default=str(Method.ATC40_C))
    add("--displacement-unit", help=f"if the file does not say: {', '.join(DISPLACEMENT.units)}")
    add("--force-unit", help=f"likewise: {', '.join(FORCE.units)}")
    add("--spectrum-unit", help=f"likewise: {', '.join(ACCELERATION.units)}")
    add("--columns", type=_columns, help="of displacement and force, counted from 1: 2,3")
    add("--limit-states-m", type=_numbers, help="four roof displacements, slight to complete")
    add("--collapse-factor", type=float, help="0.13, 0.25 or 0.5 (default 0.5, the worst)")
    add("--encoding", help="the file's code page, such as cp1250")
    add("--worksheet", help="the worksheet to read, if several could be meant")
    return parser


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise ArgumentTypeError("give numbers with commas between them") from None


def _columns(text: str) -> tuple[int, int]:
    try:
        displacement, force = map(int, text.split(","))
    except ValueError:
        raise ArgumentTypeError("give two column numbers, such as 2,3") from None
    return displacement, force


def _spectrum(text: str, unit: str | None) -> Spectrum:
    path = text.removeprefix("table:")
    if "=" in text or re.match(r"(?i)\s*(ec8|is1893|tbec)(:|$)", text):
        return parse_spectrum(text)
    try:
        return read_spectrum(read_file(Path(path)), unit=unit)
    except Explained as fault:
        hint = " Use --spectrum-unit." if isinstance(fault, UnitsNeeded) else ""
        raise Explained(f"In the spectrum: {fault.message}{hint}") from None
