from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from quakescreen import views

urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("language/", login_not_required(set_language), name="set-language"),
    path("api/v1/", include("api.urls")),
    path("", include("screening.accounts.urls")),
    path("", include("screening.jobs.urls")),
    path("", include("screening.desk.urls")),
    path("", include("screening.imports.urls")),
    path("", include("screening.field.urls")),
    path("", include("screening.odk.urls")),
    path("", include("screening.operations.urls")),
    path("", include("screening.analysis.urls")),
    path("", include("screening.methods.urls")),
    path("", include("screening.planning.urls")),
    path("", include("screening.programme.urls")),
    path("", include("screening.engineers.urls")),
    path("", include("screening.earthquakes.urls")),
    path("", include("screening.quality.urls")),
]

handler400 = views.bad_request
handler403 = views.forbidden
handler404 = views.not_found
handler500 = views.server_error
