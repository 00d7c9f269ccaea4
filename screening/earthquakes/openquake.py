"""The stock as the input of an OpenQuake `scenario_damage` job. OpenQuake itself is never imported."""

import io
import math
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from uuid import UUID
from xml.etree import ElementTree

import numpy as np
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone

from fragility.assessment.chance import RAISED_BY
from fragility.consequences.curve import collapse_chances
from fragility.messages import Message
from screening.core.batches import batched
from screening.kit.downloads import download
from screening.kit.drawings.districts import label_points
from screening.register.models import Listed, OfficialBuilding
from screening.register.tallies import pupils_in
from screening.sheets.writing import csv_lines
from screening.surveys.models import Survey
from screening.values.errors import Explained

OPENQUAKE = "openquake"
_NRML = "http://openquake.org/xmlns/nrml/0.5"
_LEAST_G, _MOST_G, _LEVELS = 0.001, 10.0, 200
_APART_DEGREES = 0.0001  # about 10 m

# Material and lateral system in the GEM Building Taxonomy, version 2, for each FEMA P-154 type.
_OF_TYPE = {
    **dict.fromkeys(("W1", "W1A"), "W+WLI/LWAL"),
    **{
        "W2": "W/LPB",
        "S1": "S/LFM",
        "S2": "S/LFBR",
        "S3": "S+SL/LFM",
        "S4": "S/LH",
        "S5": "S/LFINF",
    },
    **{"C1": "CR/LFM", "C2": "CR/LWAL", "C3": "CR/LFINF", "PC1": "CR+PC/LWAL", "PC2": "CR+PC/LFM"},
    **{"RM1": "MR/LWAL", "RM2": "MR/LWAL", "URM": "MUR/LWAL"},
}
_OF_STRUCTURE = {"rc_frame": "CR/LFINF", "masonry": "M99/LWAL", "steel": "S/L99", "timber": "W/L99"}
_OF_MASONRY = {
    **{
        "brick_cement": "MUR+CLBRS+MOC",
        "block_cement": "MUR+CB99+MOC",
        "stone_cement": "MUR+ST99+MOC",
    },
    **{"brick_mud": "MUR+CLBRS+MOM", "stone_mud": "MUR+ST99+MOM", "dry_stone": "MUR+ST99+MON"},
    **{"adobe": "MUR+ADO", "confined": "MCF", "reinforced": "MR", "jacketed": "MR"},
}
_JOB = """\
[general]
description = School buildings from QuakeScreen, each in its own 475-year earthquake
calculation_mode = scenario_damage

[hazard]
# Replace these two lines with your own ground motion fields, or with a rupture.
sites_csv = sites.csv
gmfs_csv = gmfs.csv

[risk]
exposure_file = exposure.xml
structural_fragility_file = fragility.xml
"""


class _Curve(NamedTuple):
    median_g: float
    dispersion: float
    floor: float | None
    """The chance to which the table or a person raised it, at the PGA below."""
    design_pga_g: float | None


class _Asset(NamedTuple):
    id: UUID
    lon: float
    lat: float
    located_by: str
    gem_taxonomy: str
    pupils: int
    district: str
    building_id: str
    curve: _Curve
    pga_g: float


def gem_taxonomy(structure: str, masonry: str, p154_type: str, storeys: int) -> str:
    if structure == "masonry" and masonry in _OF_MASONRY:
        built = f"{_OF_MASONRY[masonry]}/LWAL"
    else:
        built = _OF_TYPE.get(p154_type) or _OF_STRUCTURE.get(structure, "MAT99/L99")
    return f"{built}/HEX:{storeys}/EDU+EDU2"


def openquake_download(buildings: QuerySet[Listed]) -> HttpResponse:
    if not (assets := _set_apart(_assets(buildings))):
        raise Explained(Message("Nothing matches these filters."))
    # OpenQuake finds a curve by the taxonomy, so each curve's number ends it.
    kinds = dict.fromkeys((each.gem_taxonomy, each.curve) for each in assets)
    names = {kind: f"{kind[0]}/QS{number}" for number, kind in enumerate(kinds, 1)}
    sites = {(each.lon, each.lat): each.pga_g for each in assets}
    tables: dict[str, list[Sequence[Any]]] = {
        "exposure.csv": [
            (
                "id",
                "lon",
                "lat",
                "number",
                "taxonomy",
                "structural",
                "day",
                "gem_taxonomy",
                "district",
                "located_by",
                "building_id",
            ),
            *(
                (
                    str(each.id),
                    each.lon,
                    each.lat,
                    1,
                    names[each.gem_taxonomy, each.curve],
                    1,
                    each.pupils,
                    each.gem_taxonomy,
                    each.district,
                    each.located_by,
                    each.building_id,
                )
                for each in assets
            ),
        ],
        "sites.csv": [
            ("custom_site_id", "lon", "lat"),
            *((number, *site) for number, site in enumerate(sites)),
        ],
        "gmfs.csv": [
            ("custom_site_id", "eid", "gmv_PGA"),
            *((number, 0, pga_g) for number, pga_g in enumerate(sites.values())),
        ],
    }
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("job.ini", _JOB)
        archive.writestr("exposure.xml", _exposure())
        archive.writestr(
            "fragility.xml", _fragility({name: curve for (_, curve), name in names.items()})
        )
        for name, rows in tables.items():
            archive.writestr(name, "".join(csv_lines(rows, for_excel=False)))
    return download(file.getvalue(), "application/zip", f"openquake-{timezone.localdate()}", "zip")


def _assets(buildings: QuerySet[Listed]) -> Iterator[_Asset]:
    survey = (
        "approved_score__revision__"
        if buildings.model is OfficialBuilding
        else "shown_score__revision__"
    )
    names = (
        *("pk", "code", "district__code", "p154_type", "storeys", "pupils", "occupancy", "pga_g"),
        *(
            "collapse_median_g",
            "collapse_dispersion",
            "collapse_probability",
            "collapse_probability_from",
        ),
        *("longitude", "latitude", "school__longitude", "school__latitude"),
    )
    for rows in batched(buildings.order_by("priority", "pk").values_list(*names, named=True), 2000):
        surveyed = Survey.objects.filter(pk__in=[row.pk for row in rows])
        built = {
            pk: kind
            for pk, *kind in surveyed.values_list("pk", f"{survey}structure", f"{survey}masonry")
        }
        for row in rows:
            places: dict[str, Sequence[Any]] = {
                "building": (row.longitude, row.latitude),
                "school": (row.school__longitude, row.school__latitude),
                "district": label_points().get(row.district__code, (None, None)),
                "nothing": (0.0, 0.0),
            }
            located_by, (lon, lat) = next(each for each in places.items() if None not in each[1])
            is_raised = row.pga_g and row.collapse_probability_from in RAISED_BY.values()
            floor = (row.collapse_probability, row.pga_g) if is_raised else (None, None)
            structure, masonry = built[row.pk]
            yield _Asset(
                row.pk,
                round(lon, 5),
                round(lat, 5),
                located_by,
                gem_taxonomy(structure, masonry, row.p154_type, row.storeys),
                pupils_in(row),
                row.district__code,
                row.code,
                _Curve(row.collapse_median_g, row.collapse_dispersion, *floor),
                row.pga_g or 0,
            )


def _set_apart(assets: Iterator[_Asset]) -> list[_Asset]:
    """A site has one PGA, so a building moves a little north of any neighbour that has another."""
    shaking: dict[tuple[float, float], float] = {}
    placed = []
    for asset in assets:
        lat = asset.lat
        while shaking.setdefault((asset.lon, lat), asset.pga_g) != asset.pga_g:
            lat = round(lat + _APART_DEGREES, 5)
        placed.append(asset._replace(lat=lat))
    return placed


def _add(
    parent: ElementTree.Element, tag: str, text: str = "", **attributes: object
) -> ElementTree.Element:
    child = ElementTree.SubElement(
        parent, tag, {name: str(value) for name, value in attributes.items()}
    )
    child.text = text
    return child


def _written(root: ElementTree.Element) -> bytes:
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _exposure() -> bytes:
    root = ElementTree.Element("nrml", xmlns=_NRML)
    model = _add(
        root,
        "exposureModel",
        id="quakescreen",
        category="buildings",
        taxonomySource="GEM_Building_Taxonomy_2.0",
    )
    _add(
        model,
        "description",
        "School buildings. Each is worth 1, and its occupants by day are its pupils.",
    )
    _add(
        _add(_add(model, "conversions"), "costTypes"),
        "costType",
        name="structural",
        type="per_asset",
        unit="building",
    )
    _add(model, "occupancyPeriods", "day")
    _add(model, "tagNames", "gem_taxonomy district located_by")
    _add(model, "assets", "exposure.csv")
    return _written(root)


def _fragility(curves: dict[str, _Curve]) -> bytes:
    root = ElementTree.Element("nrml", xmlns=_NRML)
    model = _add(
        root,
        "fragilityModel",
        id="quakescreen",
        assetCategory="buildings",
        lossCategory="structural",
    )
    _add(model, "description", "The collapse curve of each building, in PGA (g)")
    _add(model, "limitStates", "collapse")
    for name, curve in curves.items():
        if curve.floor and curve.design_pga_g:
            # A curve with a floor is not lognormal, so it goes point by point.
            levels = np.unique(
                np.append(np.geomspace(_LEAST_G, _MOST_G, _LEVELS), curve.design_pga_g).round(5)
            )
            chances = collapse_chances(
                levels, curve.median_g, curve.dispersion, curve.floor, curve.design_pga_g
            )
            function = _add(model, "fragilityFunction", id=name, format="discrete")
            _add(
                function,
                "imls",
                " ".join(f"{each:g}" for each in levels),
                imt="PGA",
                noDamageLimit=_LEAST_G / 2,
            )
            _add(function, "poes", " ".join(f"{each:.5g}" for each in chances), ls="collapse")
        else:
            # OpenQuake takes the mean and the standard deviation of the PGA itself.
            mean = curve.median_g * math.exp(curve.dispersion**2 / 2)
            deviation = mean * math.sqrt(math.expm1(curve.dispersion**2))
            function = _add(
                model, "fragilityFunction", id=name, format="continuous", shape="logncdf"
            )
            _add(
                function,
                "imls",
                imt="PGA",
                noDamageLimit=_LEAST_G / 2,
                minIML=_LEAST_G,
                maxIML=_MOST_G,
            )
            _add(function, "params", ls="collapse", mean=f"{mean:.6g}", stddev=f"{deviation:.6g}")
    return _written(root)
