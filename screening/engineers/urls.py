from django.urls import path

from screening.engineers.views import queue, type_plans

urlpatterns = [
    path("worklist/", queue.worklist, name="worklist"),
    path("findings-and-screening/", queue.findings, name="hindsight"),
    path("type-plans/", type_plans.index, name="type-plans"),
    path("type-plans/new/", type_plans.record, name="record-type-plan"),
    path("look-alike/", type_plans.groups, name="like-groups"),
    path("look-alike/<slug:key>/", type_plans.group, name="like-group"),
    path("type-plans/<uuid:plan_id>/", type_plans.one_plan, name="type-plan"),
    path("type-plans/<uuid:plan_id>/picture.jpg", type_plans.picture, name="type-plan-picture"),
]
