from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from screening.database.schema import migrate_if_needed
from screening.imports.hazard import Unconfirmed, draft_hazard_map, made_better, put_in_force
from screening.sheets.engineering.hazard_meaning import DESIGN_YEARS, G_PER_UNIT, HazardOptions
from screening.sheets.table import read_file
from screening.surveys.rule_changes import RuleChange, preview_change
from screening.values.errors import Explained

_MOST_NAMED = 10


class Command(BaseCommand):
    help = "Store a hazard map: GeoJSON, GeoTIFF, an Esri grid, or a table of PGA or curves."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--source", help="shown with each building (default: the file's name)")
        parser.add_argument("--column", default="", help="the PGA's column, band or property")
        parser.add_argument(
            "--unit", choices=G_PER_UNIT, default="", help="of the PGA (default: g)"
        )
        parser.add_argument(
            "--return-period", type=int, default=DESIGN_YEARS, help="in years (default: 475)"
        )
        parser.add_argument("--swap-axes", action="store_true", help="latitude comes first")
        parser.add_argument(
            "--may-lower", action="store_true", help="use it even where a stated zone is stronger"
        )
        parser.add_argument("--dry-run", action="store_true", help="report, and change no building")
        parser.add_argument(
            "--confirm", action="store_true", help="apply it even if it makes an answer better"
        )

    def handle(self, **given: Any) -> None:
        content = read_file(given["file"])
        options = HazardOptions(
            given["column"], given["unit"], given["return_period"], given["swap_axes"]
        )
        migrate_if_needed()
        source = given["source"] or given["file"].name
        draft, notes = draft_hazard_map(
            content, given["file"].name, options, source, may_lower=given["may_lower"], by=None
        )
        for note in notes:
            self.stderr.write(f"warning: {note}")
        change = RuleChange(hazard_map=draft)
        if given["dry_run"]:
            effect, done = preview_change(change, by=None), "Dry run, nothing stored"
            draft.delete()
        else:
            done = "Stored the hazard map"
            try:
                effect = put_in_force(change, None, confirmed=given["confirm"], by=None)
            except Unconfirmed as fault:
                draft.delete()
                codes = ", ".join(turn.building.code for turn in fault.better[:_MOST_NAMED])
                raise Explained(
                    f"{fault} Among them: {codes}. If the map is right, run again with --confirm."
                ) from None
        self.stdout.write(
            f"{done}: stronger shaking for {effect.stronger} buildings, milder for {effect.milder}; "
            f"{len(effect.turns)} answers change, {len(made_better(effect))} for the better."
        )
