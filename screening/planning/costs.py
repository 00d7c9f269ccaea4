"""The unit costs and assumed pupil count in force."""

from dataclasses import replace
from typing import NamedTuple

from django.db import transaction

from fragility.assessment.answers import ASSUMED_PUPILS
from fragility.consequences.retrofit.costs import Item, UnitCosts
from fragility.messages import Message
from screening.accounts.access import require
from screening.accounts.log import log
from screening.accounts.models import User
from screening.planning.models import CostChoice
from screening.planning.proposals import country_costs

RATES = {item.value: item.label for item in Item}
MOST_RATE, MOST_PUPILS = 10**9, 10_000


class Assumptions(NamedTuple):
    costs: UnitCosts = UnitCosts()
    pupils: int = ASSUMED_PUPILS
    """For a building whose survey gives none. The default is illustrative."""

    @classmethod
    def current(cls) -> "Assumptions":
        choice = CostChoice.objects.order_by("pk").last()
        if choice is None:
            return cls(country_costs())
        return cls(UnitCosts.from_dict(choice.unit_costs), choice.assumed_pupils)


@transaction.atomic
def set_assumptions(costs: UnitCosts, pupils: int, *, by: User) -> None:
    """The shipped figures stay illustrative, whatever they are called."""
    require(by.can_set_policy)
    if costs.rates == UnitCosts().rates:
        costs = replace(costs, illustrative=True)
    CostChoice.objects.create(unit_costs=costs.as_dict(), assumed_pupils=pupils, author=by)
    log(by, "unit_costs", Message("Changed the unit costs"))
