// @ts-check
// Reading typed answers as screening/values does. What passes here reads the same on the server.

import { today } from "../draft.js";
import { setup } from "../state.js";
import { t } from "../words.js";

/** @import { Draft, Question, Value } from "../types" */

export const NONE_SEEN = "none";
/** It begins the name of each question about damage after an earthquake. */
export const SEEN = "seen_";
/** @type {Record<string, number>} */
const MM_PER_UNIT = { mm: 1, cm: 10, m: 1000, in: 25.4, inch: 25.4, inches: 25.4, '"': 25.4, "”": 25.4, ft: 304.8, feet: 304.8 };
const WITH_UNIT = /^(.*?\d)\s?(mm|cm|m|in|inch|inches|ft|feet|"|”)$/;
const PLAIN = /^[+-]?(\d+[.,]?\d*|[.,]\d+)$/;
const GROUPED = /^[1-9]\d{0,2}([,. '])\d{3}(?:\1\d{3})*([.,]\d+)?$/;
const DEGREES = /^([+-]?\d{1,3}(?:\.\d+)?) ?°? ?([NSEW])?$/;
const WITH_MINUTES = /^(\d{1,3}) ?° ?([0-5]?\d(?:\.\d+(?!.*\d))?) ?['’′] ?(?:([0-5]?\d(?:\.\d+)?) ?["”″])? ?([NSEW])?$/;

class Unreadable extends Error {}

/** @type {(text: string, example: string) => Unreadable} */
const notWrittenLike = (text, example) =>
  new Unreadable(t("%(value)s is not written like %(example)s.", { value: `“${text}”`, example }));

/** @type {(question: Question, typed: string) => number[]} Every number that the text could mean. */
function meanings({ unit, whole }, typed) {
  const folded = typed.normalize("NFKC").trim().toLowerCase();
  const [, text = folded, typedUnit] = (unit in MM_PER_UNIT && WITH_UNIT.exec(folded)) || [];
  const scale = typedUnit ? MM_PER_UNIT[typedUnit] / MM_PER_UNIT[unit] : 1;
  const spellings = PLAIN.test(text) ? [text] : [];
  const [, mark, fraction] = GROUPED.exec(text) ?? [];
  if (mark && (whole || mark !== "." || fraction)) spellings.push(text.replaceAll(mark, ""));
  return spellings.map((each) => Number((Number(each.replace(",", ".")) * scale).toFixed(6)));
}

/** @type {(question: Question, text: string) => number} */
function readNumber(question, text) {
  const { least, most, unit, whole } = question;
  const value = `“${text}”`;
  const all = meanings(question, text);
  if (!all.length) throw new Unreadable(t("%(value)s is not a number.", { value }));
  const plausible = all.filter((each) => each >= least && each <= most);
  if (!plausible.length) {
    throw new Unreadable(t("%(value)s is not between %(least)s and %(most)s.", { value, least, most: `${most} ${unit}`.trim() }));
  }
  const [one, other = one] = plausible.filter((each) => !whole || Number.isInteger(each));
  if (one === undefined) throw new Unreadable(t("%(value)s is not a whole number.", { value }));
  if (unit === "%" && one > 0 && one < 1) {
    throw new Unreadable(t("%(value)s could be %(percent)s percent. Write it as a plain number from 1 up.", { value, percent: Number((100 * one).toFixed(6)) }));
  }
  if (one === other) return one;
  throw new Unreadable(t("%(value)s could be %(one)s or %(other)s. Write it without a thousands mark.", { value, one, other }));
}

/** @type {(question: Question, text: string) => string[]} */
export const numberParts = ({ joiner }, text) => text.split(joiner === "x" ? /[x×*]|by/i : joiner).map((part) => part.trim());

/** @type {(question: Question, text: string, storeys: number) => number[]} */
function readNumbers(question, text, storeys) {
  const parts = numberParts(question, text.toLowerCase());
  const [count, [fewest, most]] = [parts.length, question.counts];
  if (count < fewest || count > most || parts.includes("")) throw notWrittenLike(text, question.example);
  // In "9 x 18 in" the unit belongs to both.
  const unit = WITH_UNIT.exec(parts[count - 1])?.[2] ?? "";
  const numbers = parts.map((part) => readNumber(question, /\d$/.test(part) ? part + unit : part));
  if (!question.by_storey || !storeys || count === 1 || count === storeys) return numbers;
  throw new Unreadable(t("%(count)s values are listed, but storeys is %(storeys)s. Give one for each storey, or one for all.", { count, storeys }));
}

/** @type {(question: Question, text: string) => number} */
function readAngle(question, text) {
  const tidy = text.toUpperCase().replaceAll(",", ".");
  const [, degrees, ...rest] = DEGREES.exec(tidy) ?? WITH_MINUTES.exec(tidy) ?? [];
  const letter = rest.pop() ?? "";
  const [minutes = 0, seconds = 0] = rest;
  const angle = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  if (!(Math.abs(angle) <= question.most) || (letter && angle < 0)) throw notWrittenLike(text, question.example);
  return /[SW]/.test(letter) ? -angle : angle;
}

/** @type {(choices: string[], text: string) => string} */
function readChoice(choices, text) {
  if (choices.includes(text)) return text;
  throw new Unreadable(t("%(value)s could not be read. Choose again.", { value: `“${text}”` }));
}

/** @type {(question: Question, text: string) => string} */
function readText({ most }, text) {
  if ([...text].length <= most) return text;
  throw new Unreadable(t("The text is longer than %(most)s characters.", { most }));
}

/** @type {Record<Question["kind"], (question: Question, text: string, storeys: number) => Value>} */
const READERS = {
  text: readText,
  paragraphs: readText,
  number: readNumber,
  numbers: readNumbers,
  angle: readAngle,
  yes_no: (_, text) => readChoice(["yes", "no"], text) === "yes",
  choice: ({ choices }, text) => readChoice(choices, text),
  several({ choices }, text) {
    const chosen = text === NONE_SEEN ? [] : text.split("; ").map((each) => readChoice(choices, each));
    return choices.filter((each) => chosen.includes(each));
  },
  date(question, text) {
    if (!/^[12]\d{3}-\d\d-\d\d$/.test(text)) throw notWrittenLike(text, question.example);
    if (text > today()) throw new Unreadable(t("The date is in the future."));
    return text;
  },
};

/** @param {string} name */
export const questionNamed = (name) => /** @type {Question} */ (setup()[name.startsWith(SEEN) ? "damage_questions" : "questions"].find((each) => each.name === name));

/** @type {(draft: Pick<Draft, "values">, question: Question) => { answer?: any, problem?: string }} Its kind gives the answer's type. */
export function readAnswer({ values }, question) {
  const text = values[question.name]?.trim();
  try {
    return text ? { answer: READERS[question.kind](question, text, Number(values.storeys)) } : {};
  } catch (error) {
    if (error instanceof Unreadable) return { problem: error.message };
    throw error;
  }
}

/**
 * What can be read, by name, and why the rest cannot. An unanswered question is in neither.
 * @param {Draft} draft
 */
export function readAnswers(draft) {
  /** @type {Record<string, any>} */
  const answers = {};
  /** @type {Map<Question, string>} */
  const problems = new Map();
  for (const question of setup().questions.filter(({ name }) => draft.values[name])) {
    const { answer, problem } = readAnswer(draft, question);
    if (problem) problems.set(question, problem);
    else answers[question.name] = answer;
  }
  return { answers, problems };
}
