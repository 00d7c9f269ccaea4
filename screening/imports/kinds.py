"""The kinds of sheet, for the pages, commands and routes that take any."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

from fragility.messages import Message
from screening.accounts.models import User
from screening.imports.people import PEOPLE_HEADER, import_people
from screening.imports.report import ImportReport
from screening.imports.schools import import_schools
from screening.imports.surveys import import_surveys
from screening.sheets.formats.archives import is_archive_of_tables
from screening.sheets.headers.rules import SURVEY_HEADER, HeaderRules
from screening.sheets.schools import SCHOOL_HEADER
from screening.values.errors import UnusableSheet

MOST_UPLOAD_BYTES = 25 * 2**20
MOST_ZIP_BYTES = 2000 * 2**20


def why_too_large(file: IO[bytes], size: int) -> str | None:
    """A ZIP of tables and photos stays on the disk, so it may be far larger than a sheet."""
    if size <= MOST_UPLOAD_BYTES:
        return None
    try:
        is_archive = is_archive_of_tables(file)
    except UnusableSheet as fault:
        return fault.message
    if not is_archive:
        return Message(
            "The file is larger than %(most)s MB. Split it.", most=MOST_UPLOAD_BYTES >> 20
        )
    if size <= MOST_ZIP_BYTES:
        return None
    return Message(
        "The ZIP file is larger than %(most)s MB. Export fewer submissions, "
        "or ask the operator to import it on the server.",
        most=MOST_ZIP_BYTES >> 20,
    )


@dataclass(frozen=True)
class SheetKind:
    name: str
    title: str
    rules: HeaderRules
    run: Callable[..., ImportReport]
    allows: Callable[[User], bool]
    list_page: str


KINDS = {
    kind.name: kind
    for kind in (
        SheetKind(
            "surveys",
            Message("Upload surveys"),
            SURVEY_HEADER,
            import_surveys,
            lambda user: user.can_survey,
            "buildings",
        ),
        SheetKind(
            "schools",
            Message("Upload schools"),
            SCHOOL_HEADER,
            import_schools,
            lambda user: user.can_administer,
            "schools",
        ),
        SheetKind(
            "people",
            Message("Add people from a sheet"),
            PEOPLE_HEADER,
            import_people,
            lambda user: user.can_administer,
            "people",
        ),
    )
}
