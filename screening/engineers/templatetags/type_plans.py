from django import template

from screening.register.models import Building
from screening.surveys.plans_in_force import PlansInForce

register = template.Library()


@register.simple_tag
def plans_resting_on(building: Building) -> list[str]:
    """The codes of the type plans that are signed safe with this building in their sample."""
    if not building.survey.score.follow_up.finding:
        return []
    return [
        each.plan.code for each in PlansInForce().signed_safe() if str(building.pk) in each.sample
    ]
