from django.urls import path

from screening.earthquakes.views import board, declared, school

urlpatterns = [
    path("field/inspections.json", declared.for_the_tablet),
    path("earthquakes/", declared.index, name="earthquakes"),
    path("earthquakes/openquake.zip", declared.openquake, name="openquake"),
    path("earthquakes/<uuid:earthquake_id>/", board.board, name="board"),
    path(
        "earthquakes/<uuid:earthquake_id>/comparison/",
        declared.comparison,
        name="earthquake-comparison",
    ),
    path("earthquakes/<uuid:earthquake_id>/sheet/", declared.sheet, name="inspection-sheet"),
    path("earthquakes/<uuid:earthquake_id>/schools/<uuid:pk>/", school.school, name="board-school"),
    path(
        "earthquakes/<uuid:earthquake_id>/schools/<uuid:pk>/placards.pdf",
        school.placards,
        name="placards",
    ),
    path(
        "earthquakes/<uuid:earthquake_id>/inspections/<uuid:pk>/photos/<slug:sha256>",
        school.photo,
        name="inspection-photo",
    ),
]
