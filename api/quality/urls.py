from django.urls import path

from api.quality import agreement, second_screenings

urlpatterns = [
    path("agreement/", agreement.AgreementDetail.as_view()),
    path("second-screenings/", second_screenings.AssignmentList.as_view()),
    path("second-screenings/share/", second_screenings.ShareDetail.as_view()),
    path("second-screenings/share-out/", second_screenings.ShareOut.as_view()),
    path("second-screenings/<uuid:id>/", second_screenings.AssignmentDetail.as_view()),
    path(
        "second-screenings/<uuid:id>/photos/<slug:sha256>/", second_screenings.SecondPhoto.as_view()
    ),
    path("second-screenings/<uuid:id>/screener/", second_screenings.Reassign.as_view()),
    path("second-screenings/<uuid:id>/settlement/", second_screenings.Settle.as_view()),
]
