"""The thesis's study as one split job, the draft score table that it yields, and its charts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from fragility.analysis import study
from fragility.demand.spectra import Spectrum, spectrum_from_dict
from fragility.messages import Message
from fragility.performance.damage import DamageState
from fragility.scoring.irregularities import Irregularity
from fragility.scoring.layout import Typology
from fragility.scoring.serialise import table_as_dict
from fragility.scoring.table import ScoreTable
from fragility.scoring.walls import Thickness
from fragility.scoring.zones import Zone
from fragility.structure.frame import Direction
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.analysis.charts import Chart, fragility_chart, percent
from screening.analysis.orders import is_provisional, require_this_solver, settings_of
from screening.analysis.results import in_chunks
from screening.core.translation import say
from screening.jobs.kinds import Order, Progress
from screening.jobs.models import Job, State
from screening.jobs.queueing import enqueue
from screening.surveys.models import StoredTable
from screening.surveys.scorer import current_spectra

STUDY, STUDY_CASE = "study", "study_case"
MOST_STUDY_SAMPLES = 200


@transaction.atomic
def start_study(
    *,
    by: User,
    by_zone: Mapping[Zone, Spectrum] | None = None,
    source: str = "",
    samples: int = study.STUDY_SAMPLES,
    seed: int = 0,
) -> Job:
    """For another return period, give its spectra. With none, the zones' own are used."""
    require(by.can_analyse)
    if by_zone is None:
        current = current_spectra()
        by_zone, source = current.by_zone, source or current.source
    inputs = {
        "spectra": {zone: by_zone[zone].as_dict() for zone in Zone},
        **settings_of(samples, seed, least=1, most=MOST_STUDY_SAMPLES),
    }
    about = {"source": source, "provisional": is_provisional(by_zone)}
    job = enqueue(Order(STUDY, inputs, about=about), by=by)
    log(by, "analysis", Message("Asked for a typology study"))
    return job


def spectra_of(job: Job) -> dict[Zone, Spectrum]:
    return {zone: spectrum_from_dict(job.inputs["spectra"][zone]) for zone in Zone}


def split_study(job: Job) -> Iterator[Order]:
    return (Order(STUDY_CASE, job.inputs | {"case": name}) for name in study.case_names())


def run_study_case(job: Job, _progress: Progress) -> dict[str, Any]:
    given = job.inputs
    require_this_solver(given)
    return dict(study.run_case(given["case"], spectra_of(job), given["samples"], given["seed"]))


def sum_up_study(job: Job, _progress: Progress) -> dict[str, Any]:
    """Fails if any case did, so that no table rests on part of the study."""
    done = job.parts.filter(state=State.DONE).values_list("pk", flat=True)
    return dict(study.summarise(part.result for part in in_chunks(done)))


def draft_table(job: Job) -> ScoreTable:
    version = f"study-{job.created_at:%Y-%m-%d}-{job.pk.hex[:8]}"
    return replace(study.table_from_dict(job.result["draft_table"]), version=version)


@transaction.atomic
def store_draft(job: Job, *, by: User) -> None:
    """Offers the table on the rules page. No score changes until it is previewed and applied."""
    require(by.can_set_policy)
    table = draft_table(job)
    _, is_new = StoredTable.objects.get_or_create(
        version=table.version, defaults={"figures": table_as_dict(table)}
    )
    if is_new:
        log(by, "analysis", Message("Stored the draft table %(version)s", version=table.version))


class Figure(NamedTuple):
    now_tenths: int
    draft_tenths: int
    is_milder: bool
    """The draft would let more buildings pass."""


class Group(NamedTuple):
    title: str
    is_whole_typology: bool
    frames: int
    matrix: list[tuple[Zone, list[str]]]
    charts: list[Chart]


def compared(now: ScoreTable, draft: ScoreTable) -> Iterator[tuple[str, str, list[Figure]]]:
    """What each row is, which buildings it is for, and its figures zone by zone."""

    def row(part: str, *key: object, sign: int = 1) -> list[Figure]:
        pairs = ([getattr(each, part)[*key, zone] for each in (now, draft)] for zone in Zone)
        return [Figure(old, new, sign * new > sign * old) for old, new in pairs]

    for typology in Typology:
        yield _("Basic score"), typology, row("basic_tenths", typology)
        yield _("Minimum score"), typology, row("minimum_tenths", typology, sign=-1)
        for kind, wall in product(Irregularity, Thickness):
            figures = row("modifier_tenths", kind, typology, wall)
            yield say(kind.label), f"{typology} · {say(wall.label)}", figures


def groups_of(result: dict[str, Any]) -> Iterator[Group]:
    for each in result["typologies"]:
        storeys, matrix = each["storeys"], each["damage_matrix"]
        yield Group(
            f"{each['typology']} · {_('Storeys')}: {storeys}" if storeys else each["typology"],
            storeys is None,
            each["frames"],
            [(zone, [percent(matrix[zone][state]) for state in DamageState]) for zone in Zone],
            [
                fragility_chart(each["fragility"][way])._replace(title=say(way.label))
                for way in Direction
            ],
        )
