"""One country's part of a GeoTIFF or an Esri ASCII grid."""

import codecs
import math
import re
import warnings
from typing import Any, NamedTuple

import numpy as np

from fragility.demand.hazard import Extent
from fragility.messages import Message
from fragility.quantities import Floats
from screening.sheets.engineering.hazard_meaning import HazardOptions, choose_pga, design_pga_g
from screening.sheets.engineering.number_rows import MOST_ROWS
from screening.values.errors import UnusableSheet

MOST_CELLS = 4_000_000
# A block is unpacked whole, however little of it is wanted.
_MOST_BLOCK_BYTES = 100 * 2**20
_MARGIN_CELLS = 2
_DEGREES = "EPSG:4326"
# GDAL is held to one driver, since some of its formats can point to other files and hosts.
_DRIVERS = {
    "GTiff": re.compile(rb"II[*+]\0|MM\0[*+]"),
    "AAIGrid": re.compile(rb"(\xef\xbb\xbf)?\s*(ncols|nrows)\s", re.IGNORECASE),
}
_DAMAGED = Message("The file is not a whole GeoTIFF or Esri grid with positions.")


class Cells(NamedTuple):
    points: Floats
    pga_g: Floats


def raster_driver(content: bytes) -> str | None:
    return next((name for name, start in _DRIVERS.items() if start.match(content)), None)


def read_raster(
    content: bytes, name: str, within: Extent, options: HazardOptions, notes: list[str]
) -> Cells:
    import rasterio  # loads GDAL
    from rasterio._err import CPLE_BaseError
    from rasterio.errors import NotGeoreferencedWarning, RasterioError

    try:
        with (
            warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
            np.errstate(all="ignore"),
            rasterio.Env(GDAL_CACHEMAX=32 * 2**20),
            rasterio.MemoryFile(content.removeprefix(codecs.BOM_UTF8)) as file,
            file.open(driver=raster_driver(content)) as raster,
        ):
            return _read(raster, name, within, options, notes)
    except UnusableSheet:
        raise
    except (RasterioError, CPLE_BaseError, ValueError, ArithmeticError, TypeError):
        raise UnusableSheet(_DAMAGED) from None


def _read(
    raster: Any, name: str, within: Extent, options: HazardOptions, notes: list[str]
) -> Cells:
    from rasterio.warp import transform

    if raster.transform.is_identity or raster.transform.is_degenerate:
        raise UnusableSheet(_DAMAGED)
    if {"red", "palette"} & {each.name for each in raster.colorinterp}:
        raise UnusableSheet(Message("The file is a picture of a map. It holds colours, not PGA."))
    titles = [each or "" for each in raster.descriptions]
    remarks = [name, *_tags(raster, 0)]
    band = choose_pga(titles, remarks, options)
    remarks += [*_tags(raster, band + 1), f"unit: {raster.units[band] or ''}"]
    rows, columns = _window(raster, within)
    bands = raster.count if raster.profile.get("interleave") == "pixel" else 1
    block = math.prod(raster.block_shapes[band]) * np.dtype(raster.dtypes[band]).itemsize * bands
    if len(rows) * len(columns) > MOST_CELLS or block > _MOST_BLOCK_BYTES:
        raise UnusableSheet(
            Message(
                "The map is too fine. Save it in tiles, with up to %(most)s cells over the country.",
                most=MOST_CELLS,
            )
        )
    window = (rows.start, rows.stop), (columns.start, columns.stop)
    values = raster.read(band + 1, window=window, masked=True).astype(float).filled(np.nan)
    values = values * raster.scales[band] + raster.offsets[band]
    pga_g = design_pga_g(values, titles[band], remarks, options, notes)
    step, centres = math.ceil(math.sqrt(pga_g.size / MOST_ROWS)), []
    if step > 1:
        notes.append(
            Message("Each square of %(count)s cells was given its highest PGA.", count=step**2)
        )
    for axis, cells in enumerate((rows, columns)):
        starts = np.arange(0, len(cells), step)
        pga_g = np.fmax.reduceat(pga_g, starts, axis)
        centres.append(cells.start + starts + step / 2)
    down, across = (each.ravel() for each in np.meshgrid(*centres, indexing="ij"))
    points = np.column_stack(
        transform(raster.crs or _DEGREES, _DEGREES, *raster.xy(down, across, offset="ul"))
    )
    points[points[:, 0] > 180, 0] -= 360
    return Cells(points, pga_g.ravel())


def _tags(raster: Any, band: int) -> list[str]:
    """GDAL's own statistics of the cells name a deviation, whatever the cells hold."""
    tags = raster.tags(band).items()
    return [f"{key}: {text}" for key, text in tags if not key.startswith("STATISTICS_")]


def _window(raster: Any, within: Extent) -> tuple[range, range]:
    """The rows and the columns that cover an extent."""
    from rasterio.transform import rowcol
    from rasterio.warp import transform_bounds

    crs = raster.crs or _DEGREES
    west, south, east, north = transform_bounds(_DEGREES, crs, *within)
    if east < 0 and 180 < raster.bounds.right < 361:  # its longitudes run from 0 to 360
        west, east = west + 360, east + 360
    corners = rowcol(raster.transform, [west, west, east, east], [south, north] * 2, op=np.floor)
    rows, columns = (
        range(max(int(min(ends)) - _MARGIN_CELLS, 0), min(int(max(ends)) + _MARGIN_CELLS + 1, size))
        for ends, size in zip(corners, raster.shape, strict=True)
    )
    if not (rows and columns):
        raise UnusableSheet(
            Message("The map lies outside the country, or does not state its projection.")
        )
    return rows, columns
