"""The OpenAPI shapes of the methods' results, which the library gives as plain data."""

from collections.abc import Iterable
from typing import Any

from fragility.assessment.chance import ChanceFrom
from fragility.codes.us319 import Check
from fragility.consequences.losses import Severity
from fragility.consequences.resilience import Recovery
from fragility.performance.damage import DamageState, ThresholdModel
from fragility.performance.ida_fit import Bound, FitStatus, Level, Measure
from fragility.performance.points import Method, Status
from fragility.performance.record_suite import LimitState
from screening.methods.stock import BASES
from screening.methods.subjects import Source

Shape = dict[str, Any]


def fields(*shared: tuple[str, Shape], **own: Shape) -> Shape:
    """Each of `shared` is several names, with spaces between, and the shape that they share."""
    properties = {name: shape for names, shape in shared for name in names.split()} | own
    return {"type": "object", "required": list(properties), "properties": properties}


def keyed(codes: Iterable[str], shape: Shape) -> Shape:
    return fields((" ".join(codes), shape))


def mapping(shape: Shape) -> Shape:
    return {"type": "object", "additionalProperties": shape}


def many(shape: Shape) -> Shape:
    return {"type": "array", "items": shape}


def one_of(codes: Iterable[str]) -> Shape:
    return {"type": "string", "enum": [str(code) for code in codes]}


def maybe(shape: Shape) -> Shape:
    return (
        shape | {"nullable": True} | ({"enum": [*shape["enum"], None]} if "enum" in shape else {})
    )


NUMBER, COUNT = {"type": "number"}, {"type": "integer"}
TEXT, FLAG = {"type": "string"}, {"type": "boolean"}
NUMBERS, TEXTS = many(NUMBER), many(TEXT)

EMS98 = fields(
    ("method table_version", TEXT),
    ("curve_intensities curve_pga_g", NUMBERS),
    grades=mapping(TEXT),
    buildings=COUNT,
    notices=TEXTS,
    earthquakes=mapping(fields(pga_g=maybe(NUMBER), intensity=NUMBER, expected_buildings=NUMBERS)),
    categories=many(
        fields(
            ("v q", NUMBER),
            ("class", maybe(TEXT)),
            name=TEXT,
            count=COUNT,
            damage=mapping(fields(mean=NUMBER, probabilities=NUMBERS)),
            curve_mean_damage=NUMBERS,
        )
    ),
)

_SUBJECT = fields(source=one_of(Source), label=TEXT, notes=TEXTS)
_THRESHOLDS = fields(
    ("sd_m damage_ratio", NUMBER),
    ("betas curve_sd_m", NUMBERS),
    governing=one_of(ThresholdModel),
    states=mapping(TEXT),
    models=keyed(
        ThresholdModel,
        fields(
            ("medians_m exceedance vulnerability_curve", NUMBERS),
            label=TEXT,
            damage_ratio=NUMBER,
            fragility_curves=many(NUMBERS),
        ),
    ),
)
_RECOVERY = fields(
    ("loss_of_function recovery_days period_days", NUMBER),
    curve_days=NUMBERS,
    recoveries=keyed(Recovery, fields(label=TEXT, index=NUMBER, functionality=NUMBERS)),
)
RESILIENCE = fields(damage=_THRESHOLDS, resilience=_RECOVERY)
LOSS = fields(
    subject=_SUBJECT,
    what_if=FLAG,
    collapse_probability_from=maybe(one_of(ChanceFrom)),
    damage=maybe(_THRESHOLDS),
    resilience=_RECOVERY,
    loss=fields(
        ("pga_g sd_m sa_g damage_ratio collapse_probability repair_ratio contents_ratio", NUMBER),
        ("repair_days days_closed days_without_teaching", NUMBER),
        model=fields(
            ("yield_sd_m yield_sa_g ultimate_sd_m ultimate_sa_g", NUMBER),
            ("damping_percent kappa collapse_fraction", NUMBER),
            ("medians_m betas", NUMBERS),
            class_name=TEXT,
            design_level=maybe(TEXT),
        ),
        status=one_of(Status),
        probabilities=keyed(DamageState, NUMBER),
        repair_ratios=mapping(NUMBER),
        repair_cost=maybe(NUMBER),
        casualties=maybe(keyed(Severity, NUMBER)),
        curves=mapping(NUMBERS),
        labels=mapping(TEXT),
        notes=TEXTS,
        table_version=TEXT,
    ),
)

_TOTALS = (
    (" ".join(BASES), COUNT),
    ("buildings modelled without_model without_pga without_pupils without_value", COUNT),
    ("pupils_not_modelled", NUMBER),
    ("collapses mean_days_closed pupils_displaced repair_cost", maybe(NUMBER)),
    ("damage", maybe(keyed(DamageState, NUMBER))),
    ("casualties", maybe(keyed(Severity, NUMBER))),
)
SCENARIO = fields(
    total=fields(*_TOTALS),
    districts=many(fields(*_TOTALS, district=TEXT)),
    table_version=TEXT,
    inspect_first=many(
        fields(("pga_g pupils_at_risk", NUMBER), buildings=COUNT, school_id=TEXT, school=TEXT)
    ),
)

_SCALED = (
    ("factor mean_squared_error pga_g", NUMBER),
    ("periods_s psa_g", NUMBERS),
    ("name", TEXT),
)
RECORD = fields(
    ("id name", TEXT),
    ("step_s duration_s pga_g", NUMBER),
    ("trace_s trace_g periods_s psa_g", NUMBERS),
    points=COUNT,
    units_assumed=FLAG,
    scaled=maybe(fields(*_SCALED, target_g=NUMBERS, notes=TEXTS)),
)
SUITE = fields(
    ("capacity_sd_m capacity_sa_g periods_s target_g mean_psa_g", NUMBERS),
    ("limits_sd_m share_reaching", keyed(LimitState, NUMBER)),
    subject=_SUBJECT,
    period_s=NUMBER,
    method=one_of(Method),
    fragility=fields(
        curve_sa_g=NUMBERS,
        states=keyed(LimitState, fields(("median_g beta", NUMBER), label=TEXT, curve=NUMBERS)),
    ),
    records=many(
        fields(
            *_SCALED,
            point=fields(("sd_m sa_g period_s damping_percent", NUMBER), status=one_of(Status)),
            sa_at_period_g=NUMBER,
            reached=keyed(LimitState, FLAG),
            exceedance=keyed(LimitState, NUMBER),
        )
    ),
)

IDA_FIT = fields(
    measure=one_of(Measure),
    measure_label=TEXT,
    added_beta=NUMBER,
    notes=TEXTS,
    curves=many(fields(("sa_g demands", NUMBERS), name=TEXT, collapse_sa_g=maybe(NUMBER))),
    curve_sa_g=NUMBERS,
    levels=keyed(
        Level,
        fields(
            ("label status_label", TEXT),
            ("median_g beta", maybe(NUMBER)),
            limit=NUMBER,
            status=one_of(FitStatus),
            reached=COUNT,
            capacities=many(fields(sa_g=NUMBER, bound=one_of(Bound))),
            curve=maybe(NUMBERS),
        ),
    ),
)
IDA = fields(subject=_SUBJECT, oscillator=mapping(NUMBER), fit=IDA_FIT)

_LINE = fields(
    ("key label formula unit clause", TEXT), value=maybe(NUMBER), check=maybe(one_of(Check))
)
US319 = fields(
    code=TEXT,
    outcome=one_of(Check),
    sections=many(fields(title=TEXT, lines=many(_LINE), notes=TEXTS)),
    profile=mapping(maybe(NUMBERS)),
)
