from django.apps import AppConfig


class DeskConfig(AppConfig):
    name = "screening.desk"
    label = "reports"  # its tables and migrations are stored under this name
