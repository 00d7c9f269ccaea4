from django.urls import path, re_path

from screening.desk.views import (
    areas,
    building,
    letterhead,
    lists,
    overview,
    review,
    rules,
    school,
)
from screening.desk.views import map as maps

urlpatterns = [
    path("", overview.home, name="home"),
    path("progress/", overview.progress, name="progress"),
    path("changes/", overview.moves, name="moves"),
    path("log/", overview.log, name="log"),
    path("form.pdf", overview.paper_form, name="paper-form"),
    path("buildings/", lists.buildings, name="buildings"),
    path("schools/", lists.schools, name="schools"),
    re_path(r"^(?P<name>buildings|schools)/export/$", lists.export, name="export"),
    path("exports/<uuid:pk>/", lists.export_file, name="export-file"),
    path("buildings/<uuid:pk>/", building.building, name="building"),
    path("buildings/<uuid:pk>/evidence/", building.evidence, name="evidence"),
    path("buildings/<uuid:pk>/history/", building.history, name="history"),
    path("buildings/<uuid:pk>/scores/<uuid:score_id>/", building.past_score, name="past-score"),
    path("buildings/<uuid:pk>/report.pdf", building.report, name="report"),
    path("buildings/<uuid:pk>/photos/<slug:sha256>", building.photo, name="photo"),
    path("buildings/<uuid:pk>/decide/", review.decide, name="decide"),
    path("review/", review.queue, name="review"),
    path("schools/<uuid:pk>/", school.school, name="school"),
    path("review/<uuid:pk>/", review.one, name="review-one"),
    path("letterhead/", letterhead.letterhead, name="letterhead"),
    path("schools/<uuid:pk>/letter.pdf", school.letter, name="letter"),
    path("schools/assign/", school.assign, name="assign"),
    path("map/", maps.map_page, name="map"),
    path("map/data/", maps.map_data, name="map-data"),
    path("rules/", rules.rules, name="rules"),
    path("rules/new-area/", areas.new_area, name="new-area"),
]
