"""Each side's walls become one answer of the revision, in place of a row for each storey."""

from collections import defaultdict
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db import migrations, models

BUILT = ("FW", "CW", "QO", "HO", "TO")
WRONG = [
    ("contains", "OPEN-"),
    *(("contains", f"{each}/") for each in BUILT),
    *(("endswith", each) for each in BUILT),
]
SIDES = ("front_walls", "rear_walls")
AT_ONCE = 500


def gather_walls(apps: Any, editor: Any) -> None:
    walls = apps.get_model("surveys", "Wall").objects.order_by("revision", "side", "level")
    rows = walls.values_list("revision", "side", "opening", "thickness").iterator()
    alike = defaultdict(list)
    for revision_id, its_walls in groupby(rows, itemgetter(0)):
        codes: dict[str, list[str]] = {"front": [], "rear": []}
        for _, side, opening, thickness in its_walls:
            codes[side].append(f"{opening}-{thickness}" if thickness else opening)
        alike["/".join(codes["front"]), "/".join(codes["rear"])].append(revision_id)
    revisions = apps.get_model("surveys", "Revision").objects
    for (front, rear), ids in alike.items():
        for start in range(0, len(ids), AT_ONCE):
            some = revisions.filter(pk__in=ids[start : start + AT_ONCE])
            some.update(front_walls=front, rear_walls=rear)


class Migration(migrations.Migration):
    dependencies = [("surveys", "0013_quicker_compression")]

    operations = [
        *(migrations.AddField("revision", side, models.TextField(blank=True)) for side in SIDES),
        migrations.RunPython(gather_walls),
        migrations.DeleteModel("Wall"),
        migrations.AddConstraint(
            "revision",
            models.CheckConstraint(
                condition=~models.Q(
                    *((f"{side}__{lookup}", text) for side in SIDES for lookup, text in WRONG),
                    _connector="OR",
                ),
                name="only_an_open_side_has_no_thickness",
            ),
        ),
    ]
