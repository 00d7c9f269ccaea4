from django.apps import AppConfig


class QualityConfig(AppConfig):
    name = "screening.quality"

    def ready(self) -> None:
        from screening.desk.today import LATER_TASKS
        from screening.quality.desk_signs import flag_desk_signs
        from screening.quality.drawing import draw_new_buildings
        from screening.quality.tasks import tasks_of
        from screening.surveys.list_rows import rows_refreshed

        rows_refreshed.connect(flag_desk_signs)
        rows_refreshed.connect(draw_new_buildings)
        LATER_TASKS.append(tasks_of)
