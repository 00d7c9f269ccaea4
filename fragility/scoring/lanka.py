"""The Sri Lankan school method: concrete frames with masonry infill, 475-year earthquake."""

from collections.abc import Collection, Iterable
from functools import lru_cache

from fragility.messages import Message
from fragility.scoring.explanations import Explanation, Referral
from fragility.scoring.irregularities import Irregularity, Override, find_irregularities
from fragility.scoring.layout import TYPOLOGY_BY_COLUMN_ROWS, Layout, Typology
from fragility.scoring.result import Result, Term, Verdict, ZoneScore
from fragility.scoring.table import DEFAULT_CUT_OFF_TENTHS, ScoreTable, format_tenths, load_table
from fragility.scoring.walls import Thickness
from fragility.scoring.zones import UNKNOWN_ZONE, SiteZone, Zone


def score_building(
    layout: Layout,
    site: SiteZone = UNKNOWN_ZONE,
    *,
    overrides: Iterable[Override] = (),
    referrals: Collection[Referral] = (),
    cut_off_tenths: int = DEFAULT_CUT_OFF_TENTHS,
    table: ScoreTable | None = None,
    in_sri_lanka: bool = True,
) -> Result:
    """With no zone, the lowest score is reported and the building must pass in all three."""
    table = table or load_table()
    referred = tuple(referral.label for referral in Referral if referral in referrals)
    abroad = Message(Explanation.TABLE_IS_FOR_SRI_LANKA)
    if reason := layout.why_out_of_scope if in_sri_lanka else abroad:
        return Result(
            table_version=table.version,
            verdict=Verdict.OUT_OF_SCOPE,
            zone=site.zone if in_sri_lanka else None,
            zone_source=site.source,
            cut_off_tenths=cut_off_tenths,
            is_referred=bool(referrals),
            evaluation_reasons=(Message(Explanation.OUT_OF_SCOPE), *referred),
            notes=(reason,),
        )

    findings = find_irregularities(layout, overrides)
    return _scored(
        table,
        TYPOLOGY_BY_COLUMN_ROWS[layout.column_rows],
        layout.governing_thickness,
        tuple(findings.reasons.items()),
        findings.notes,
        site,
        referred,
        cut_off_tenths,
    )


@lru_cache(maxsize=4096)  # layouts with the same findings share one result
def _scored(
    table: ScoreTable,
    typology: Typology,
    thickness: Thickness,
    found: tuple[tuple[Irregularity, str], ...],
    notes: tuple[str, ...],
    site: SiteZone,
    referred: tuple[str, ...],
    cut_off_tenths: int,
) -> Result:
    is_referred = bool(referred)
    # A table made before a modifier existed has no figure for it, and must not pass over it.
    unscored = [
        kind
        for kind, _ in found
        if any((kind, typology, thickness, zone) not in table.modifier_tenths for zone in Zone)
    ]
    lacking = tuple(Message(Explanation.NO_FIGURE_FOR, what=kind.label) for kind in unscored)
    referred += lacking
    by_zone = tuple(
        ZoneScore(
            zone=zone,
            basic_tenths=table.basic_tenths[typology, zone],
            terms=tuple(
                Term(kind, table.modifier_tenths[kind, typology, thickness, zone], reason)
                for kind, reason in found
                if kind not in unscored
            ),
            minimum_tenths=table.minimum_tenths[typology, zone],
        )
        for zone in Zone
    )
    possible = [score for score in by_zone if site.zone in (None, score.zone)]
    # Between equal scores, the higher minimum is the one that can fail.
    lowest = min(possible, key=lambda score: (score.tenths, -score.minimum_tenths))
    safe = all(score.verdict is Verdict.SAFE for score in possible)
    if lowest.tenths < cut_off_tenths:
        under = Message(Explanation.UNDER_CUT_OFF, cut_off=format_tenths(cut_off_tenths))
        referred = (under, *referred)
    return Result(
        table_version=table.version,
        verdict=Verdict.SAFE if safe else Verdict.NOT_SAFE,
        zone=lowest.zone,
        zone_source=site.source,
        cut_off_tenths=cut_off_tenths,
        is_referred=is_referred,
        evaluation_reasons=referred,
        notes=notes,
        typology=typology,
        thickness=thickness,
        by_zone=by_zone,
        figures_lacking=lacking,
    )
