// The tablet's side of test_same_scores.py.

import { assessDraft } from "/static/field/assessment/assess.js";
import { chanceInWords, leadingReason, nextStep } from "/static/field/assessment/in_words.js";
import { submission, upgraded } from "/static/field/draft.js";
import { wallName } from "/static/field/masonry/cards.js";

function digest(draft) {
  const { action, reasons, unchecked, chance, table, p154 } = assessDraft(draft);
  return [
    [action, reasons.map(({ code, text }) => [code, text]), unchecked, chance && chanceInWords(chance.probability)],
    [table.verdict, table.tenths, table.summary],
    table.tenths === null ? null : [table.zone, table.terms.map((term) => [term.kind, term.tenths, term.reason]), table.notes, table.zoneChangesVerdict],
    [p154.type, p154.tenths],
  ];
}

/** Each different result once, and which one each layout has. */
export function everyLayout({ codes, values, school }) {
  const sides = codes.flatMap((ground) => codes.map((first) => [ground, first]));
  const places = new Map();
  const chosen = sides.flatMap((front) => sides.map((rear) => {
    const result = JSON.stringify(digest(upgraded({ values, school, walls: { front, rear } })));
    if (!places.has(result)) places.set(result, places.size);
    return places.get(result);
  }));
  return [[...places.keys()].map((result) => JSON.parse(result)), chosen];
}

export const eachDraftsWalls = (drafts) => drafts.map(upgraded).map((draft) => {
  const { masonry, falling } = assessDraft(draft).walls;
  const block = masonry && [masonry.mechanism, masonry.block.assumed, Object.fromEntries(masonry.margins)];
  return [submission(draft), digest(draft), block, falling.map((wall) => [wallName(wall), wall.probability])];
});

export const eachDraft = (drafts) => drafts.map(upgraded).map((draft) => [submission(draft), digest(draft)]);

export const eachChance = (chances) => chances.map(chanceInWords);

export const eachBuildingsWords = (buildings) => buildings.map((each) => [leadingReason(each.reasons).code, nextStep(each)]);
