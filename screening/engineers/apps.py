from django.apps import AppConfig
from django.db.models.signals import post_save


class EngineersConfig(AppConfig):
    name = "screening.engineers"

    def ready(self) -> None:
        from screening.desk.today import LATER_TASKS
        from screening.engineers.assigning import end_assignment, tasks_of
        from screening.programme.plan_endings import check_signatures
        from screening.surveys.list_rows import rows_refreshed

        for signed in ("programme.Finding", "surveys.PlanFinding"):
            post_save.connect(end_assignment, signed)
        rows_refreshed.connect(check_signatures)
        LATER_TASKS.append(tasks_of)
