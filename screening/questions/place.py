"""Which building it is, where it stands and who uses it."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date

from fragility.messages import Labelled, Message
from fragility.scoring.zones import Zone
from screening.questions.kinds import YES_NO, Kind, Shape, choice, count, number, text
from screening.questions.question import About, Section, ask
from screening.values.coordinates import read_angle
from screening.values.dates import EARLIEST_YEAR, read_date, read_year, today
from screening.values.districts import read_district
from screening.values.errors import Unreadable, quoted

PLACE, SITE = Section.PLACE, About.SITE


class Use(Labelled):
    CLASSROOMS = "classrooms", Message("Classrooms")
    LABORATORY = "laboratory", Message("Laboratory or workshop")
    LIBRARY = "library", Message("Library")
    HALL = "hall", Message("Hall")
    OFFICE = "office", Message("Offices")
    HOSTEL = "hostel", Message("Hostel or quarters")
    TOILETS = "toilets", Message("Toilets")
    STORE = "store", Message("Store")
    OTHER = "other", Message("Other")


def read_census_no(text: str) -> str:
    """Spreadsheets drop the leading zeros of these five-digit numbers."""
    if match := re.fullmatch(r"(\d{1,2}[, ]?\d{3}|\d{1,8})(?:[.,]00?)?", text):
        return f"{int(re.sub('[, ]', '', match[1])):05d}"
    raise Unreadable(
        Message("%(value)s is not written like %(example)s.", value=quoted(text), example="00123")
    )


def read_zone(text: str) -> Zone:
    """Stricter than other choices: with its punctuation ignored, "I/II" would be the mild III."""
    match = re.fullmatch(
        r"(?:zone[\s_:–-]*)?(?:(i{1,3})|0?([123])(?:[.,]0+)?)\.?",
        unicodedata.normalize("NFKC", text).strip().lower(),
    )
    if not match:
        raise Unreadable(
            Message(
                "%(value)s is not one of: %(choices)s.", value=quoted(text), choices=", ".join(Zone)
            )
        )
    return list(Zone)[(len(match[1]) if match[1] else int(match[2])) - 1]


@dataclass(kw_only=True)
class PlaceAnswers:
    building_id: str = ask(
        Message("Building ID"),
        text(64),
        PLACE,
        "KD/01/01/S02",
        aliases="building no,building code,building ref",
        decides_score=True,
    )
    building_name: str = ask(
        Message("Building name"),
        text(120),
        PLACE,
        "Science block",
        bears_on_safety=False,
        help=Message("What the school calls it, such as Block A."),
    )
    type_plan: str = ask(
        Message("Type plan"),
        text(32),
        PLACE,
        "CR-2A",
        aliases="type plan code,standard plan",
        bears_on_safety=False,
        repeats=True,
        help=Message("The code of the standard plan that it was built to, if you know it."),
    )
    school: str = ask(
        Message("School"),
        text(200),
        PLACE,
        "Example Vidyalaya",
        aliases="school name,name of school",
        about=SITE,
        bears_on_safety=False,
    )
    census_no: str = ask(
        Message("Census number"),
        text(8, read_census_no),
        PLACE,
        "00123",
        aliases="census,census number",
        about=SITE,
        bears_on_safety=False,
    )
    district: str = ask(Message("District"), text(16, read_district), PLACE, "Kandy", about=SITE)
    """Its ISO code."""
    # With an unreadable zone, the building is scored in every zone.
    zone: Zone | None = ask(
        Message("Seismic zone"),
        choice(Zone, read=read_zone),
        PLACE,
        "II",
        about=SITE,
        bears_on_safety=False,
        help=Message("Leave it blank unless an engineer has told you. The district then decides."),
    )
    school_buildings: int | None = ask(
        Message("Buildings at the school"),
        count(1, 200),
        PLACE,
        "8",
        aliases="number of buildings,no of buildings",
        about=SITE,
        bears_on_safety=False,
        help=Message("Count every roofed building, with the toilets and stores."),
    )
    latitude: float | None = ask(
        Message("Latitude"), number(-90, 90, read=read_angle), PLACE, "7.163389", aliases="lat"
    )
    longitude: float | None = ask(
        Message("Longitude"),
        number(-180, 180, read=read_angle),
        PLACE,
        "80.568333",
        aliases="lon,long,lng",
    )
    gps_accuracy_m: float | None = ask(
        Message("GPS accuracy (m)"),
        number(0, 100_000, "m"),
        PLACE,
        "8",
        aliases="gps accuracy",
        bears_on_safety=False,
    )
    surveyed_on: date | None = ask(
        Message("Survey date"),
        Kind(Shape.DATE, read_date),
        PLACE,
        "2026-03-25",
        aliases="date,date of survey,date surveyed",
        about=SITE,
        bears_on_safety=False,
    )
    year_built: int | None = ask(
        Message("Year built"),
        count(EARLIEST_YEAR, today().year + 1, read_year),
        PLACE,
        "1998",
        aliases="year of construction,construction year",
        bears_on_safety=False,
        help=Message("Ask the principal, or look for a plaque. Write all four figures."),
    )
    year_estimated: bool | None = ask(
        Message("The year is an estimate"),
        YES_NO,
        PLACE,
        "no",
        aliases="estimated year",
        bears_on_safety=False,
        help=Message("If nobody knows the year, give your best guess and say yes."),
    )
    pupils: int | None = ask(
        Message("Pupils in the building"),
        count(0, 10_000),
        PLACE,
        "240",
        aliases="students",
        bears_on_safety=False,
        help=Message("In this building on an ordinary school day, not in the whole school."),
    )
    building_use: Use | None = ask(
        Message("Building use"),
        choice(Use, {Use.CLASSROOMS: "classroom,class rooms", Use.LABORATORY: "lab,workshop"}),
        PLACE,
        "classrooms",
        aliases="use of building",
        bears_on_safety=False,
        help=Message("What most of its floor is used for."),
    )
    floor_area_m2: float | None = ask(
        Message("Floor area (m²)"),
        number(2, 50_000, "m2"),
        PLACE,
        "405",
        aliases="floor area",
        bears_on_safety=False,
        repeats=True,
        help=Message("Length times width, added up over all the storeys."),
    )
