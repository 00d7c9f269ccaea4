// @ts-check
// Whether a draft matches its type plan, and what it then inherits, as screening/questions/type_plans.py has it.

import { frameRoofOf } from "../assessment/frames.js";
import { SIDES, structureFromRow, wallsOn } from "../draft.js";
import { setup } from "../state.js";
import { questionNamed, readAnswer } from "./reading.js";

/** @import { Draft, Question, TypePlan } from "../types" */

export const typePlans = () => setup().type_plans ?? [];

/** @param {Pick<Draft, "values">} draft */
export const planOf = ({ values }) => typePlans().find(({ code }) => code === values.type_plan?.trim().toUpperCase());

/** @type {(question: Question, own: any, plan: any) => boolean} */
function agree({ name, kind, whole, by_storey: byStorey }, own, plan) {
  if (name === "roof") return (frameRoofOf(own) ?? own.toLowerCase()) === (frameRoofOf(plan) ?? plan.toLowerCase());
  if (kind !== "number" && kind !== "numbers") return own === plan;
  /** @type {number[][]} */
  const lists = [[own].flat(), [plan].flat()];
  const longest = Math.max(...lists.map(({ length }) => length));
  const [ours, theirs] = lists.map((list) => {
    if (byStorey) return list.length === 1 ? Array(longest).fill(list[0]) : list;
    return name.endsWith("_mm") ? list.sort((a, b) => a - b) : list;
  });
  const tolerance = whole ? 0 : setup().assessment.type_plans.size_tolerance;
  return ours.length === theirs.length && ours.every((one, place) => Math.abs(one - theirs[place]) <= tolerance * Math.max(one, theirs[place]));
}

/** @type {(draft: Draft, plan: TypePlan) => string[]} The questions on which it departs. It matches if there are none. */
export function unlikePlan(draft, plan) {
  const drawn = { ...draft, ...structureFromRow(plan.answers) };
  const { layout, visible } = setup().assessment.type_plans;
  const stated = drawn.values.structure === "masonry" ? [...layout, "masonry"] : layout;
  return [...new Set([...stated, ...visible])].filter((name) => {
    const side = SIDES.find((each) => name === `${each}_walls`);
    if (side) return String(wallsOn(draft, side).filter(Boolean)) !== String(wallsOn(drawn, side).filter(Boolean));
    const question = questionNamed(name);
    const [own, theirs] = [draft, drawn].map((each) => readAnswer(each, question));
    if (stated.includes(name)) return (own.answer ?? question.blank) !== (theirs.answer ?? question.blank);
    return theirs.answer !== undefined && (Boolean(own.problem) || (own.answer !== undefined && !agree(question, own.answer, theirs.answer)));
  });
}

/** @param {Draft} draft */
export function matchedPlan(draft) {
  const plan = planOf(draft);
  return plan && !unlikePlan(draft, plan).length ? plan : undefined;
}

/** @type {(draft: Draft, plan: TypePlan) => Draft["values"]} They are only for assessing, and are never stored as its own. */
export const inheritedValues = ({ values }, { answers }) => Object.fromEntries(setup().assessment.type_plans.inherited
  .filter((name) => name in answers && !values[name]?.trim())
  .map((name) => [name, String(answers[name])]));
