"""The sentences that explain a score, and the findings that refer a building whatever its score.

History keeps the sentences' codes, so their words can improve.
"""

from fragility.messages import Coded, Labelled, Message


class Explanation(Coded):
    NO_DEDUCTION_WITH_THREE_ROWS = (
        "no_deduction_with_three_rows",
        Message("%(finding)s. With three rows of columns, the method deducts nothing for it."),
    )
    SET_BY_SCREENER = "set_by_screener", Message("Set by the screener: %(reason)s")
    RULED_OUT_BY_SCREENER = (
        "ruled_out_by_screener",
        Message("%(finding)s. The screener ruled this out: %(reason)s"),
    )
    SHORT_COLUMNS_NOT_DEDUCTED = (
        "short_columns_not_deducted",
        Message(
            "%(finding)s. This is not deducted when plan and vertical irregularity both apply."
        ),
    )
    NO_GROUND_WALL = "no_ground_wall", Message("The ground floor has no wall %(sides)s")
    WALLS_CHANGE_WITH_HEIGHT = (
        "walls_change_with_height",
        Message("Walls change between floors %(sides)s"),
    )
    WALLS_DIFFER_IN_PLAN = "walls_differ_in_plan", Message("Front and rear walls differ %(floors)s")
    WALLS_SHORTEN_COLUMNS = (
        "walls_shorten_columns",
        Message("Part-height walls shorten the columns %(floors)s"),
    )
    TABLE_IS_FOR_SRI_LANKA = (
        "table_is_for_sri_lanka",
        Message("The method's tables hold only for the earthquakes expected in Sri Lanka."),
    )
    OUT_OF_SCOPE = "out_of_scope", Message("The school method cannot score this building")
    UNDER_CUT_OFF = "under_cut_off", Message("The score is under the cut-off of %(cut_off)s")
    NOT_A_FRAME = (
        "not_a_frame",
        Message("The method covers only concrete frames with masonry infill."),
    )
    OTHER_STOREYS = (
        "other_storeys",
        Message("The method covers only buildings of two or three storeys."),
    )
    OTHER_COLUMN_ROWS = (
        "other_column_rows",
        Message("The method needs a frame with two or three rows of columns."),
    )
    NO_UPPER_WALLS = (
        "no_upper_walls",
        Message("The method does not cover a frame with no long walls above the ground floor."),
    )
    FAILS_IN_SOME_ZONE = (
        "fails_in_some_zone",
        Message("The zone is unknown, and the building fails in at least one zone."),
    )
    ABOVE_MINIMUM = (
        "above_minimum",
        Message("The score of %(score)s is above the minimum of %(least)s."),
    )
    NOT_ABOVE_MINIMUM = (
        "not_above_minimum",
        Message("The score of %(score)s is not above the minimum of %(least)s."),
    )
    POOR_SOIL_NOT_SCORED = (
        "poor_soil_not_scored",
        Message("The score does not allow for poor soil (type F)"),
    )
    TYPE_UNKNOWN = "type_unknown", Message("The building type is unknown")
    TOO_TALL_ON_SOFT_SOIL = (
        "too_tall_on_soft_soil",
        Message("The form does not cover this type at this height on soft soil"),
    )
    NO_SUCH_MODIFIER = "no_such_modifier", Message("The form has no modifier for: %(what)s")
    STIFF_SOIL_ASSUMED = (
        "stiff_soil_assumed",
        Message("The soil is unknown, so stiff soil is assumed"),
    )
    RAISED_TO_MINIMUM = "raised_to_minimum", Message("The sum of %(sum)s is raised to the minimum")
    TYPE_ASSUMED = "type_assumed", Message("The building type is assumed from the structure")
    NO_FIGURE_FOR = "no_figure_for", Message("This table has no figure for: %(what)s")


class Referral(Labelled):
    """A finding that calls for detailed evaluation whatever the score, in both scoring methods."""

    POOR_CONDITION = "poor_condition", Message("The structure is in poor condition")
    POUNDING = "pounding", Message("It could pound against a neighbouring building")
    NEIGHBOUR_FALLING_HAZARD = (
        "neighbour_falling_hazard",
        Message("Part of a neighbouring building could fall on it"),
    )
    LIQUEFACTION = "liquefaction", Message("The ground could liquefy")
    LANDSLIDE = "landslide", Message("A landslide could hit the site")
    FAULT_RUPTURE = "fault_rupture", Message("A fault could rupture the site")
    UNCLEAR = "unclear", Message("Its condition or a referral is unclear")
