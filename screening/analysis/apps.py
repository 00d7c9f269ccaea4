from typing import Any

from django.apps import AppConfig


class AnalysisConfig(AppConfig):
    name = "screening.analysis"

    def ready(self) -> None:
        from screening.analysis.background import queue_due_calculations, queue_stalled_rescoring
        from screening.database.schema import schema_is_current
        from screening.jobs.dispatch import dispatching

        schema_is_current.connect(_assess_stored_buildings)
        dispatching.connect(queue_due_calculations)
        dispatching.connect(queue_stalled_rescoring)


def _assess_stored_buildings(**_: Any) -> None:
    from screening.analysis.weighing_in import (
        assess_stored_buildings,  # too slow for every command
    )

    assess_stored_buildings()
