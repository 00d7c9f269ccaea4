from django.urls import path

from api.engineers import type_plans, worklist

urlpatterns = [
    path("type-plans/", type_plans.TypePlans.as_view()),
    path("type-plans/groups/", type_plans.Groups.as_view()),
    path("type-plans/<uuid:plan_id>/", type_plans.OnePlan.as_view()),
    path("type-plans/<uuid:plan_id>/picture/", type_plans.Picture.as_view()),
    path("type-plans/<uuid:plan_id>/buildings/", type_plans.Joining.as_view()),
    path("type-plans/<uuid:plan_id>/findings/", type_plans.PlanFindings.as_view()),
    path("worklist/", worklist.Worklist.as_view()),
    path("worklist/assign/", worklist.Assigning.as_view()),
    path("worklist/findings/", worklist.FindingsAndScreening.as_view()),
]
