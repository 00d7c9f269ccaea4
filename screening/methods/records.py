"""Keeping and removing a person's ground-motion records."""

import hashlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from fragility.demand.record_units import Units
from fragility.demand.records import Record
from fragility.demand.response_spectrum import USUAL_PERIODS_S, response_spectrum
from fragility.demand.scaling import check_shakes
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.methods.inputs import Group, choice, content_of
from screening.methods.models import SAMPLE_TYPE, GroundMotion
from screening.sheets.engineering.motions import read_record
from screening.values.errors import Explained
from screening.values.text import tidy

MOST_RECORDS = 50
_EXAMPLES, _EXAMPLE_STEP_S = 7, 0.01


class UnitsForm(Group):
    units = choice(_("Units, if the file states none"), [(u.value, u.value) for u in Units])


def records_of(user: User) -> QuerySet[GroundMotion]:
    require(user.can_analyse)
    return GroundMotion.objects.filter(owner=user).defer("samples")


def add_record(file: "UploadedFile[Any]", units: str | None, *, by: User) -> GroundMotion:
    """Sending the same motion again gives the record that is already kept."""
    name = " ".join(tidy(file.name or "").split())[-120:] or "record"
    return _keep(read_record(content_of(file), name, Units(units) if units else None), name, by)


def add_examples(*, by: User) -> None:
    """Invented motions for trying the tools: smoothed noise that swells and dies away."""
    seconds = np.arange(0, 20, _EXAMPLE_STEP_S)
    for number in range(1, _EXAMPLES + 1):
        noise = np.random.default_rng(number).normal(size=len(seconds))
        motion = np.convolve(noise, np.hanning(12), "same") * seconds**2 * np.exp(-seconds / 2)
        name = f"Invented example {number}"
        _keep(Record(name, _EXAMPLE_STEP_S, 0.2 * motion / abs(motion).max()), name, by)


def _keep(record: Record, name: str, by: User) -> GroundMotion:
    kept = records_of(by)
    check_shakes(record)
    samples = record.accelerations_g.astype(SAMPLE_TYPE).tobytes()
    digest = hashlib.sha256(f"{record.step_s:.9g}".encode() + samples).hexdigest()
    with transaction.atomic():
        # Two uploads at once must not both take the last place.
        User.objects.select_for_update().get(pk=by.pk)
        if earlier := kept.filter(digest=digest).first():
            return earlier
        if kept.count() >= MOST_RECORDS:
            raise Explained(
                Message("You can keep %(most)s records. Remove some first.", most=MOST_RECORDS)
            )
        log(by, "record_added", Message("Added the record %(name)s", name=name))
        return GroundMotion.objects.create(
            owner=by,
            name=name,
            step_s=record.step_s,
            points=len(record.accelerations_g),
            pga_g=record.pga_g,
            units_assumed=record.units_assumed,
            samples=samples,
            digest=digest,
        )


@transaction.atomic
def remove_record(motion: GroundMotion, *, by: User) -> None:
    """Finished studies keep their results."""
    require(motion.owner_id == by.pk)
    log(by, "record_removed", Message("Removed the record %(name)s", name=motion.name))
    motion.delete()


def chosen_records(ids: Sequence[Any], user: User) -> list[GroundMotion]:
    found = list(records_of(user).filter(pk__in=ids))
    if len(found) < len(set(ids)):
        raise Explained(Message("A chosen record has been removed, or is not yours."))
    return found


def describe(motion: GroundMotion) -> dict[str, Any]:
    """With a thinned trace and the spectrum at 5% damping."""
    record, periods_s = motion.as_record(), [0.0, *USUAL_PERIODS_S]
    psa_g = response_spectrum(record, periods_s).tolist()
    return {"id": motion.pk, **record.summary(), "periods_s": periods_s, "psa_g": psa_g}
