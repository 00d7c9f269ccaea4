from django import template

from screening.jobs.queueing import waiting_for

register = template.Library()
register.filter(waiting_for)
