from django.urls import path

from screening.planning.views import building, costs, lists, plans

urlpatterns = [
    path("buildings/<uuid:pk>/retrofit/", building.retrofit, name="retrofit"),
    path("repairs/", lists.repairs, name="repairs"),
    path("plans/", plans.plans, name="plans"),
    path("plans/new/", plans.new_plan, name="new-plan"),
    path("plans/compare/", plans.compare, name="compare-plans"),
    path("plans/costs/", costs.unit_costs, name="unit-costs"),
    path("plans/unknowns/", lists.unknowns, name="unknowns"),
    path("plans/<uuid:pk>/", plans.plan, name="plan"),
    path("plans/<uuid:pk>/plan.xlsx", plans.plan_xlsx, name="plan-xlsx"),
    path("plans/<uuid:pk>/plan.pdf", plans.plan_pdf, name="plan-pdf"),
]
