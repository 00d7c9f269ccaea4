"""Predicts laboratory tests or surveyed buildings from their descriptions, as JSON keyed by id.

    python -m benchmarks.predict {columns,frames,buildings} FILE.csv

It reads no measured column. Exits with 1 if a row is refused, and with 2 if the file is unusable.
"""

import csv
import io
import json
import sys
from argparse import ArgumentParser
from collections.abc import Callable
from itertools import product
from pathlib import Path

from benchmarks.specimens import Row, predict_building, predict_column, predict_frame
from fragility.quantities import BadInput
from screening.sheets.formats.decoding import decode
from screening.sheets.table import read_file
from screening.values.errors import Explained

KINDS: dict[str, Callable[[Row], dict[str, float]]] = {
    "columns": predict_column,
    "frames": predict_frame,
    "buildings": predict_building,
}


def read_rows(path: Path, key: str = "id") -> list[Row]:
    """The titles are on the first line that has one called `key`."""
    lines = list(io.StringIO(decode(read_file(path)).text, newline=None))
    for (top, line), mark in product(enumerate(lines[:20]), ",;\t|"):
        titles = [
            "_".join(title.lower().split())
            for title in next(csv.reader([line], delimiter=mark), [])
        ]
        if key in titles:
            rows = csv.reader(lines[top + 1 :], delimiter=mark, skipinitialspace=True)
            point = "." if mark == ";" else ","  # where commas part nothing, they are decimal marks
            return [
                {
                    title: cell.strip().replace(",", point)
                    for title, cell in zip(titles, row, strict=False)
                }
                for row in rows
                if any(cell.strip() for cell in row)
            ]
    raise Explained(f"The file needs a row of titles, one of them {key}.")


def main(arguments: list[str]) -> int:
    parser = ArgumentParser(prog="python -m benchmarks.predict", description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("file", type=Path)
    options = parser.parse_args(arguments)
    try:
        rows = read_rows(options.file)
    except (Explained, csv.Error) as fault:
        print(f"error: {fault}", file=sys.stderr)
        return 2
    found = {}
    for row in rows:
        name = row.get("id", "")
        try:
            if name in found:
                raise BadInput("An earlier row has the same id.")
            found[name] = KINDS[options.kind](row)
        except (BadInput, ZeroDivisionError) as fault:
            print(f"warning: row {name}: {fault}", file=sys.stderr)
    print(json.dumps(found, allow_nan=False))
    return int(len(found) < len(rows))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
