from django.apps import AppConfig
from django.db.models.signals import post_save


class EngineersConfig(AppConfig):
    name = "screening.engineers"

    def ready(self) -> None:
        from screening.desk.today import LATER_TASKS
        from screening.engineers.assigning import end_assignment, tasks_of

        for signed in ("programme.Finding", "surveys.PlanFinding"):
            post_save.connect(end_assignment, signed)
        LATER_TASKS.append(tasks_of)
