from typing import Any

from django.db import migrations
from django.db.models import F


def fill(apps: Any, _editor: Any) -> None:
    survey, building = apps.get_model("surveys", "Survey"), apps.get_model("register", "Building")
    survey.objects.update(shown_score=F("score"))
    building.objects.filter(works="retrofitted").update(is_retrofitted=True)

    work, change = (apps.get_model("programme", name) for name in ("FundedWork", "StateChange"))
    rows = apps.get_model("planning", "PlanRow").objects.filter(group="chosen")
    adoptions = apps.get_model("programme", "Adoption").objects.order_by("created_at")
    retrofits: dict[Any, list[Any]] = {}
    for pk, at in change.objects.filter(state="retrofitted").values_list("building", "created_at"):
        retrofits.setdefault(pk, []).append(at)
    works, last = [], dict[Any, Any]()
    for adoption in adoptions:
        chosen = rows.filter(plan=adoption.pk).values_list("pk", "building", "building__works")
        for row_id, building_id, stage in chosen:
            # A later plan could fund a building only once the earlier one's works had ended.
            if building_id in last:
                earlier, since = last[building_id]
                done = any(
                    since < at < adoption.created_at for at in retrofits.get(building_id, ())
                )
                earlier.stage = "retrofitted" if done else "called_off"
            made = work(
                adoption=adoption,
                row_id=row_id,
                building_id=building_id,
                stage=stage or "called_off",
            )
            works.append(made)
            last[building_id] = made, adoption.created_at
    work.objects.bulk_create(works, 1000)


class Migration(migrations.Migration):
    dependencies = [
        ("programme", "0004_one_standing"),
        ("register", "0012_one_standing"),
        ("surveys", "0017_one_standing"),
    ]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
