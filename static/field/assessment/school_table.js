// @ts-check
// The school table's score as evidence.

import { setup } from "../state.js";
import { label, t } from "../words.js";
import { finding } from "./weighing.js";

/** @import { Evidence, Reason, TableResult, ZoneScore } from "../types" */

/** @type {(score: ZoneScore) => number} */
const leastToPass = (score) => Math.max(setup().cut_off_tenths, score.minimum + 1);

/**
 * A milder zone can score lower, and stronger shaking must never help: those count too.
 * @type {(result: TableResult, zone: string | null) => Reason[]}
 */
function findings({ byZone }, zone) {
  const scores = byZone.slice(zone ? byZone.findIndex((each) => each.zone === zone) : 0);
  if ((zone ? scores.slice(0, 1) : scores).some((each) => !each.safe)) return [finding("table_not_safe")];
  return scores.some((each) => each.tenths < leastToPass(each)) ? [finding("table_under_cut_off")] : [];
}

/** @type {(answers: Record<string, any>) => string | false} Why only its own calculation can clear a frame, if that is so. */
export function unlikeTheTable(answers) {
  const { labels: { sentence }, assessment: { frame }, questions } = setup();
  if (answers.wall_gap) return t(sentence.isolated_walls);
  /** @type {number[]} */
  const inner = answers.cross_wall_count ?? [];
  const usual = Math.floor((answers.bays ?? frame.assumed_bays) / frame.usual_room_bays) - 1;
  const fewInner = inner.some((count, level) => count < usual || count < inner[level + 1]);
  if (fewInner || Math.min(...answers.end_wall_count ?? []) < 2) return t(sentence.few_cross_walls);
  return questions.some(({ name, section }) => section === "engineer" && name in answers) && t(sentence.measured_steel);
}

/**
 * @param {TableResult} result
 * @param {TableResult} withoutOverrides
 * @param {string | null} zone
 * @param {{ unlike: string | false, beyondTheTable: boolean }} site
 * @returns {Evidence}
 */
export function tableEvidence(result, withoutOverrides, zone, { unlike, beyondTheTable }) {
  if (result.tenths === null) return { findings: [], whyNotCovered: result.summary };
  const found = findings(result, zone);
  if (!found.length && findings(withoutOverrides, zone).length) found.push(finding("override_decides"));
  const { sentence } = setup().labels;
  const [whyNotCovered] = [
    unlike,
    ...result.unscored.map((kind) => t(sentence.no_figure_for, { what: label("irregularity", kind) })),
    beyondTheTable && t(sentence.beyond_the_table),
  ].filter(Boolean);
  return { findings: found, covers: !whyNotCovered, whyNotCovered };
}
