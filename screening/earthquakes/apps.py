from django.apps import AppConfig
from django.db.models.signals import post_save


class EarthquakesConfig(AppConfig):
    name = "screening.earthquakes"

    def ready(self) -> None:
        from screening.desk.today import LATER_TASKS
        from screening.desk.unsurveyed import FINDERS
        from screening.earthquakes.tagging import (
            follow_the_register,
            lift_by_finding,
            tagged_without_survey,
            tasks_for,
        )
        from screening.surveys.list_rows import rows_refreshed

        rows_refreshed.connect(follow_the_register)
        post_save.connect(lift_by_finding, sender="programme.Finding")
        LATER_TASKS.append(tasks_for)
        FINDERS.append(tagged_without_survey)
