from django.urls import path

from screening.quality import views

urlpatterns = [
    path("agreement/", views.agreement, name="agreement"),
    path("second-screenings/", views.second_screenings, name="second-screenings"),
    path("second-screenings/<uuid:pk>/", views.second_screening, name="second-screening"),
]
