"""The shaking of a real earthquake, from a USGS ShakeMap grid.xml, plain or compressed."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import PurePosixPath
from typing import IO, NamedTuple
from xml.etree import ElementTree

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from fragility.demand.spectra import MOST_PGA_G
from fragility.messages import Message
from fragility.quantities import Floats
from screening.sheets.formats.workbooks import open_zip
from screening.sheets.formats.workbooks.worksheet import Allowance
from screening.values.errors import UnusableSheet, quoted

MOST_UNPACKED_BYTES = 120 * 2**20
_G_PER_UNIT = {"pctg": 0.01, "%g": 0.01, "g": 1.0}
_NOT_A_SHAKEMAP = Message("The file is not a whole ShakeMap grid.xml.")
MOST_POINTS = 3_000_000
_CHUNK_BYTES = 2**20
_MOST_LINE_BYTES = 1000
# A real one has a few dozen elements, and each takes far more memory than its text.
_MOST_MARKUP = 10_000


class ShakeMap(NamedTuple):
    event: str
    is_simulated: bool
    """It shows a scenario or a test, and no earthquake that happened."""
    points: Floats
    """The nodes of a lattice. Its longitudes run on past 180, where it crosses that line."""
    pga_g: Floats

    def pga_at(self, longitudes: Floats, latitudes: Floats) -> Floats:
        """Linear between nodes, the nearest's for half a cell beyond them, and NaN outside."""
        axes = [np.unique(each) for each in self.points.T]
        lattice = np.full([len(axis) for axis in axes], np.nan)
        lattice[*map(np.searchsorted, axes, self.points.T)] = self.pga_g
        sites = np.column_stack([_near(longitudes, axes[0][0]), latitudes])
        inside = sites.clip(self.points.min(axis=0), self.points.max(axis=0))
        between = RegularGridInterpolator(axes, lattice)
        linear = between(inside)
        found = np.where(np.isnan(linear), between(inside, method="nearest"), linear)
        is_covered = (abs(sites - inside) <= [np.diff(axis).min() / 2 for axis in axes]).all(axis=1)
        return np.where(is_covered, found, np.nan)

    def nearest_pga_at(self, longitudes: Floats, latitudes: Floats) -> Floats:
        """As `pga_at`, but a site outside the map takes the value at the nearest point of its edge."""
        sites = np.column_stack([_near(longitudes, self.points[:, 0].min()), latitudes])
        return self.pga_at(*sites.clip(self.points.min(axis=0), self.points.max(axis=0)).T)


class _Builder(ElementTree.TreeBuilder):
    """Keeps the text apart, as bytes, since as strings it takes several times the file's size."""

    def __init__(self) -> None:
        super().__init__()
        self.text = io.BytesIO()
        self._is_in_grid = False

    def start(self, tag: str, attrs: dict[str, str], /) -> ElementTree.Element:
        self._is_in_grid = tag.endswith("grid_data")
        return super().start(tag, attrs)

    def data(self, data: str, /) -> None:
        if self._is_in_grid:
            self.text.write(data.encode())

    def lines(self) -> Iterator[bytes]:
        self.text.seek(0)
        while line := self.text.readline(_MOST_LINE_BYTES):
            if len(line) == _MOST_LINE_BYTES:
                raise UnusableSheet(_NOT_A_SHAKEMAP)
            if not line.isspace():
                yield line
        self.text.close()


def read_shakemap(content: bytes) -> ShakeMap:
    builder = _Builder()
    try:
        with _opened(content) as file:
            root = _parsed(file, builder)
        return _read(root, builder.lines())
    except UnusableSheet:
        raise
    except (
        SyntaxError,
        LookupError,
        ValueError,
        OSError,
        EOFError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        raise UnusableSheet(_NOT_A_SHAKEMAP) from None


def _opened(content: bytes) -> IO[bytes] | gzip.GzipFile:
    if content.startswith(b"\x1f\x8b"):
        return gzip.open(io.BytesIO(content))
    if content.startswith(b"PK"):
        archive = open_zip(content, Allowance())
        names = {name: PurePosixPath(name.replace("\\", "/")).name for name in archive.namelist()}
        # USGS puts rock_grid.xml, which leaves out the soil, beside grid.xml.
        grids = [
            name
            for name, last in names.items()
            if re.fullmatch(r"(?!\.|.*(rock|uncertainty)).*grid\.xml", last, re.IGNORECASE)
        ]
        grids = [name for name in grids if names[name] == "grid.xml"] or grids
        if len(grids) != 1:
            raise UnusableSheet(Message("The ZIP must hold exactly one ShakeMap grid.xml."))
        return archive.open(grids[0])
    return io.BytesIO(content)


def _parsed(file: IO[bytes] | gzip.GzipFile, builder: _Builder) -> ElementTree.Element:
    parser, size, markup = ElementTree.XMLParser(target=builder), 0, 0
    while chunk := file.read(_CHUNK_BYTES):
        size, markup = size + len(chunk), markup + chunk.count(b"<") + chunk.count(b"=")
        if size > MOST_UNPACKED_BYTES:
            most = MOST_UNPACKED_BYTES >> 20
            raise UnusableSheet(Message("The file unpacks to over %(most)s MB.", most=most))
        # All but the first few lines of a real one are its grid, so no DOCTYPE can span two chunks.
        is_late = size > _CHUNK_BYTES and builder.text.tell() < size / 10
        if markup > _MOST_MARKUP or is_late or b"!DOCTYPE" in chunk.replace(b"\0", b""):
            raise UnusableSheet(_NOT_A_SHAKEMAP)
        parser.feed(chunk)
    root: ElementTree.Element = parser.close()
    return root


def _near(longitudes: Floats, meridian: float) -> Floats:
    return np.asarray(longitudes - 360 * np.round((longitudes - meridian) / 360))


def _read(root: ElementTree.Element, lines: Iterator[bytes]) -> ShakeMap:
    fields = {each.attrib["name"].upper(): each.attrib for each in root.findall("{*}grid_field")}
    columns = [int(fields[name]["index"]) - 1 for name in ("LON", "LAT", "PGA")]
    unit = fields["PGA"].get("units", "")
    if unit not in _G_PER_UNIT:
        raise UnusableSheet(
            Message("The ShakeMap gives PGA in %(unit)s, which is not read.", unit=quoted(unit))
        )
    if not (first := next(lines, None)):
        raise UnusableSheet(_NOT_A_SHAKEMAP)
    rows = np.loadtxt(
        chain([first], lines), usecols=columns, ndmin=2, comments=None, max_rows=MOST_POINTS + 1
    )
    if len(rows) > MOST_POINTS:
        raise UnusableSheet(Message("The file has over %(most)s rows.", most=MOST_POINTS))
    rows = rows[(abs(rows[:, :2]) <= 360).all(axis=1)]
    rows[:, 0] = _near(rows[:, 0], rows[0, 0])
    across, down = (len(np.unique(each)) for each in rows[:, :2].T)
    if min(across, down) < 2 or across * down > 4 * len(rows):
        raise UnusableSheet(_NOT_A_SHAKEMAP)
    is_given = np.isfinite(rows[:, 2]) & (rows[:, 2] >= 0)
    pga_g = np.where(is_given, np.minimum(rows[:, 2] * _G_PER_UNIT[unit], MOST_PGA_G), np.nan)
    if not (pga_g > 0).any():
        raise UnusableSheet(Message("The map holds no PGA above zero."))
    event = root.find("{*}event")
    about = {} if event is None else event.attrib
    kind = root.get("shakemap_event_type", "").upper()
    is_simulated = kind in ("SCENARIO", "TEST")
    words = (
        is_simulated and f"{kind}:",
        about.get("magnitude") and f"M{about['magnitude']}",
        about.get("event_description"),
    )
    return ShakeMap(" ".join(each for each in words if each), is_simulated, rows[:, :2], pga_g)
