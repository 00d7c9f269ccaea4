from django.urls import path

from api.earthquakes import board, declared, inspections

urlpatterns = [
    path("earthquakes/", declared.Earthquakes.as_view()),
    path("earthquakes/<uuid:earthquake_id>/", declared.EarthquakeDetail.as_view()),
    path("earthquakes/<uuid:earthquake_id>/shakemap/", declared.ShakeMap.as_view()),
    path("earthquakes/<uuid:earthquake_id>/comparison/", declared.PredictionCompared.as_view()),
    path("earthquakes/<uuid:earthquake_id>/board/", board.Board.as_view()),
    path("earthquakes/<uuid:earthquake_id>/board/export/", board.BoardExport.as_view()),
    path("earthquakes/<uuid:earthquake_id>/assign/", board.AssignInOrder.as_view()),
    path("earthquakes/<uuid:earthquake_id>/schools/<uuid:id>/", board.SchoolOnBoard.as_view()),
    path("earthquakes/<uuid:earthquake_id>/schools/<uuid:id>/placards/", board.Placards.as_view()),
    path("earthquakes/<uuid:earthquake_id>/inspections/", inspections.Inspections.as_view()),
    path("earthquakes/<uuid:earthquake_id>/sheet/", inspections.InspectionSheet.as_view()),
    path(
        "earthquakes/<uuid:earthquake_id>/inspections/<uuid:id>/",
        inspections.InspectionDetail.as_view(),
    ),
    path(
        "earthquakes/<uuid:earthquake_id>/inspections/<uuid:id>/photos/<slug:sha256>/",
        inspections.PhotoOfDamage.as_view(),
    ),
    path("tags/<uuid:id>/", inspections.TagDetail.as_view()),
    path("tags/<uuid:id>/lift/", inspections.LiftTag.as_view()),
    path("tags/<uuid:id>/link/", inspections.LinkTag.as_view()),
]
