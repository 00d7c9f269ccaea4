"""The states that lists filter and sort by."""

from fragility.messages import Labelled, Message


class Status(Labelled):
    SUBMITTED = "submitted", Message("Awaiting review")
    APPROVED = "approved", Message("Approved")
    RETURNED = "returned", Message("Returned")
    WITHDRAWN = "withdrawn", Message("Withdrawn")


class State(Labelled):
    """The first four say how a building is used, and the rest how far its works have come."""

    IN_USE = "in_use", Message("In use")
    RESTRICTED = "restricted", Message("Restricted")
    VACATED = "vacated", Message("Vacated")
    DEMOLISHED = "demolished", Message("Demolished")
    FUNDED = "funded", Message("Funded")
    UNDER_WORKS = "under_works", Message("Under works")
    RETROFITTED = "retrofitted", Message("Retrofitted")
    CALLED_OFF = "called_off", Message("Works called off")


OCCUPIED = (State.IN_USE, State.RESTRICTED)
OCCUPANCIES = (*OCCUPIED, State.VACATED, State.DEMOLISHED)
WORKS_IN_HAND = (State.FUNDED, State.UNDER_WORKS)
WORKS = (*WORKS_IN_HAND, State.RETROFITTED)


class Awaited(Labelled):
    """What has yet to happen before a building's answer is settled."""

    CHOICE = "choice", Message("Someone must choose between its versions.")
    APPROVAL = "approval", Message("Its latest survey awaits approval.")
    CALCULATION = "calculation", Message("It awaits its calculation.")
    SIGNATURE = "signature", Message("Its works await an engineer's signature.")


class Roster(Labelled):
    """Whether all of a school's buildings have been surveyed."""

    NOT_VISITED = "not_visited", Message("Not yet visited")
    INCOMPLETE = "incomplete", Message("Some buildings are still to be screened")
    UNCOUNTED = "uncounted", Message("Screened, but nobody has counted its buildings")
    COMPLETE = "complete", Message("Every building is screened")
    CLOSED = "closed", Message("Closed")


SCREENED = (Roster.UNCOUNTED, Roster.COMPLETE)


class Doubt(Labelled):
    """Reasons for a reviewer to look twice, the gravest first."""

    DANGER = "danger", Message("Dangerous now")
    SECOND_OPINION = "second_opinion", Message("A second screener found it worse")
    CONFLICT = "conflict", Message("Two versions")
    DUPLICATE_ID = "duplicate_id", Message("Building ID used twice")
    DUPLICATE_BUILDING = "duplicate_building", Message("May be another building's double")
    DUPLICATE_SCHOOL = "duplicate_school", Message("School added twice")
    SHARED_PHOTO = "shared_photo", Message("Same photo as other buildings")
    SHARED_POSITION = "shared_position", Message("Same GPS point as many buildings")
    TOO_QUICK = "too_quick", Message("Filled in within a minute")
    OVERRIDE = "override", Message("Rule overridden")
    FAR_FROM_DISTRICT = "far_from_district", Message("GPS far from the district")
    WARNINGS = "warnings", Message("Doubtful values")
    MISSING_PHOTOS = "missing_photos", Message("Photos missing")


# One bit each, so that a larger number is a graver set of doubts. These values are stored.
DOUBT_BITS = {
    Doubt.DANGER: 1 << 28,
    Doubt.SECOND_OPINION: 1 << 25,
    Doubt.CONFLICT: 1 << 24,
    Doubt.DUPLICATE_ID: 1 << 20,
    Doubt.DUPLICATE_BUILDING: 1 << 18,
    Doubt.DUPLICATE_SCHOOL: 1 << 16,
    Doubt.SHARED_PHOTO: 1 << 15,
    Doubt.SHARED_POSITION: 1 << 14,
    Doubt.TOO_QUICK: 1 << 13,
    Doubt.OVERRIDE: 1 << 12,
    Doubt.FAR_FROM_DISTRICT: 1 << 8,
    Doubt.WARNINGS: 1 << 4,
    Doubt.MISSING_PHOTOS: 1 << 0,
}
DOUBT_OUTWEIGHS_PRIORITY = 10**9
