"""A building's Retrofit tab."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from fragility.assessment.serialise import map_reasons
from fragility.consequences.retrofit.costs import Item, UnitCosts
from fragility.consequences.retrofit.frame_schemes import ASSUMED_DESIGNS
from fragility.consequences.retrofit.offers import Priced
from fragility.consequences.retrofit.outcomes import Study
from fragility.scoring.layout import Layout
from fragility.scoring.walls import Wall
from screening.accounts.access import SignedInRequest, require
from screening.core.translation import say
from screening.desk.lookups import survey_or_404
from screening.jobs.models import Job, no_worker
from screening.kit.drawings.elevation import elevation, wall_words
from screening.planning.costs import Assumptions
from screening.planning.due import study_or_job
from screening.planning.forms import TrialForm
from screening.planning.proposals import notes_on, offered_for, option_entry
from screening.planning.trials import Comparison, can_be_tried, order_trial, trial_jobs
from screening.surveys.records import record_of
from screening.values.errors import Explained
from screening.values.wall_codes import read_walls

SHOWN_TRIALS = 10


def retrofit(request: SignedInRequest, pk: UUID) -> HttpResponse:
    survey = survey_or_404(request.user, pk)
    layout, bays = record_of(survey.shown.revision).layout, survey.shown.revision.bays
    form = TrialForm(request.POST if request.method == "POST" else None, layout)
    require(request.user.can_analyse or not form.is_bound)
    if form.is_valid():
        try:
            front, rear = form.walls("front"), form.walls("rear")
            order_trial(survey, front, rear, form.jacket(), by=request.user)
            return redirect(f"{reverse('retrofit', args=[pk])}#trials")
        except Explained as fault:
            form.add_error(None, say(fault.message))
    trials = [
        Comparison(job, survey) for job in trial_jobs(survey).order_by("-created_at")[:SHOWN_TRIALS]
    ]
    found, costs = study_or_job(survey.shown, by=request.user), Assumptions.current().costs
    job, study = (found, Study()) if isinstance(found, Job) else (None, found)
    offered = offered_for(survey.shown.result, study, costs)
    shown = [each.outcome for each in offered.options]
    others = (each for each in study.outcomes if shown and each not in shown)
    context = {
        "building": survey.building,
        "job": job,
        "no_worker": job and no_worker(),
        "advice": offered.advice,
        "is_cure_lacking": offered.options and offered.worth_replacing,
        "notes": notes_on(survey.shown.result, study, offered, costs),
        "currency": costs.currency,
        "sides": _sides(layout.front, layout.rear, layout, bays),
        "options": [
            _option(each, costs, layout, bays)
            | {
                "title": _("Option %(number)s") % {"number": number},
                "is_cheapest_cure": each is offered.cheapest_cure,
            }
            for number, each in enumerate(offered.options, 1)
        ],
        "replacement": offered.replacement and _option(offered.replacement, costs, layout, bays),
        "repairs": map_reasons(survey.shown.result["repairs"], say),
        "repairs_alone": offered.repairs and _option(offered.repairs, costs, layout, bays),
        "others": sorted(
            (option_entry(Priced.of(each, costs), costs, say) for each in others),
            key=lambda each: each["cost"],
        ),
        "trials": [
            (each, _sides(each.building.layout.front, each.building.layout.rear, layout, bays))
            for each in trials
        ],
        "form": form,
        "can_try": request.user.can_analyse and can_be_tried(layout),
    }
    return render(request, "planning/retrofit.html", context)


def _option(option: Priced, costs: UnitCosts, before: Layout, bays: int | None) -> dict[str, Any]:
    walls = option.outcome.walls
    front, rear = (
        read_walls(side) if side else () for side in (walls.front_walls, walls.rear_walls)
    )
    changed = (front, rear) != (before.front, before.rear)
    work = [*option.outcome.quantities, *[(Item.SET_UP, 1)] * (not option.outcome.only_repairs)]
    return option_entry(option, costs, say) | {
        "sides": _sides(front, rear, before, bays) if changed else [],
        "only_repairs": option.outcome.only_repairs,
        "designs": dict.fromkeys(
            design
            for remedy, design in ASSUMED_DESIGNS.items()
            if remedy in option.outcome.remedies
        ),
        "bill": [
            (Item(item).label, amount, costs.rates[item], amount * costs.rates[item])
            for item, amount in work
        ],
    }


def _sides(
    front: tuple[Wall, ...], rear: tuple[Wall, ...], before: Layout, bays: int | None
) -> list[dict[str, Any]]:
    sides = ((_("Front"), front, before.front), (_("Rear"), rear, before.rear))
    return [
        {
            "name": name,
            "drawing": elevation(walls, bays, name),
            "floors": [(*floor, floor not in wall_words(old)) for floor in wall_words(walls)],
        }
        for name, walls, old in sides
        if walls
    ]
