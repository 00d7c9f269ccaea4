from django.urls import path

from screening.operations import mail, views

urlpatterns = [
    path("system/", views.system, name="system"),
    path("password/forgot/", mail.forgot_password, name="forgot-password"),
]
