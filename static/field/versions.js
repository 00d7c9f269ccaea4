// @ts-check
// Competing versions of a survey: each difference is shown, and what is kept becomes one draft that replaces them all.

import { h } from "../js/dom.js";
import { button, buttonBar, card, chips, tick } from "./controls.js";
import { SIDES, draftFromSurvey, listed } from "./draft.js";
import { store } from "./editing.js";
import { leave, swap } from "./navigation.js";
import { NONE_SEEN, questionNamed } from "./questions/reading.js";
import { thumbnail, titleOf } from "./steps/photo_prompts.js";
import { sketchPicture } from "./steps/sketch.js";
import { sideName, wallInWords } from "./steps/wall_picker.js";
import { floorName, label, t } from "./words.js";

/** @import { Content, Draft, Photo, Survey } from "./types" */
/** @typedef {{ draft: Draft, name: string }} Version */
/**
 * One thing on which versions can differ.
 * @typedef {object} Part
 * @property {string} id
 * @property {string} title
 * @property {(draft: Draft) => any} read Falsy where it is not answered.
 * @property {(draft: Draft, value: any) => void} write
 * @property {(value: any) => Content} inWords
 */

const POSITION = ["latitude", "longitude", "gps_accuracy_m"];

/** @type {(name: string, text: string) => string} */
function answerInWords(name, text) {
  const kind = questionNamed(name)?.kind;
  if (kind === "yes_no") return { yes: t("Yes"), no: t("No") }[text] ?? text;
  return kind === "choice" || kind === "several" ? label(name, text) : text;
}

/** @type {(id: string, title: string, names: string[]) => Part} Answers that are kept together. */
const answersPart = (id, title, names) => ({
  id,
  title,
  read: ({ values }) => names.some((name) => values[name]) && names.map((name) => values[name] ?? ""),
  write: ({ values }, texts) => names.forEach((name, place) => (values[name] = texts ? texts[place] : "")),
  inWords: (texts) => names.slice(0, 2).map((name, place) => answerInWords(name, texts[place])).join(", "),
});

/** @type {(versions: Version[]) => Part[]} Those that are no answer to a question. */
const otherParts = (versions) => [
  { id: "school", title: t("School"), read: ({ school }) => school, write: (draft, school) => (draft.school = school), inWords: ({ name }) => name },
  ...SIDES.map((side) => /** @type {Part} */ ({
    id: `${side}_walls`,
    title: `${t("Walls")}: ${sideName(side)}`,
    read: ({ walls }) => walls[side].length && walls[side],
    write: ({ walls }, codes) => (walls[side] = codes || []),
    inWords: (/** @type {string[]} */ codes) => codes.map((code, level) => h("div", null, `${floorName(level)}: ${wallInWords(code)}`)),
  })),
  ...[...new Set(versions.flatMap(({ draft }) => Object.keys(draft.overrides)))].map((kind) => /** @type {Part} */ ({
    id: `override_${kind}`,
    title: label("irregularity", kind),
    read: ({ overrides }) => overrides[kind] ?? {},
    write: ({ overrides }, override) => (override.reason ? (overrides[kind] = override) : delete overrides[kind]),
    inWords: ({ applies, reason }) => (reason ? `${applies ? t("Applies") : t("Does not apply")}: ${reason}` : t("As the walls show")),
  })),
  { id: "sketch", title: t("Plan sketch"), read: ({ sketch }) => sketch.length && sketch, write: (draft, sketch) => (draft.sketch = sketch || []), inWords: sketchPicture },
];

/** @type {(words: Content, versions: Version[]) => Content} */
const credited = (words, versions) => h("span", null, words, h("small", null, versions.map(({ name }) => name).join("; ")));

/** @type {(kept: Draft, versions: Version[], part: Part) => Content} A lone answer is kept. Between two, the screener must choose. */
function keepOne(kept, versions, { id, title, read, write, inWords }) {
  const textOf = (/** @type {Version} */ { draft }) => JSON.stringify(read(draft) || null);
  const values = [...new Set(versions.map(textOf))];
  if (values.length < 2) return null;
  const answers = values.filter((text) => text !== "null");
  const choose = (/** @type {number} */ place) => write(kept, JSON.parse(values[place]));
  const lone = answers.length === 1 ? values.indexOf(answers[0]) : -1;
  if (lone >= 0) choose(lone);
  const options = values.map((text, place) => (
    [place, credited(text === "null" ? t("Not answered") : inWords(JSON.parse(text)), versions.filter((each) => textOf(each) === text))]));
  const group = chips(`keep-${id}`, title, options, (/** @type {number} */ place) => place === lone, choose);
  group.querySelector("input").required = true;
  return group;
}

/** @type {(kept: Draft, versions: Version[], name: string) => Content} All that anyone ticked or wrote is kept, unless it is unticked here. */
function keepEach(kept, versions, name) {
  const { kind, checklist } = questionNamed(name);
  if (new Set(versions.map(({ draft }) => draft.values[name])).size < 2) return null;
  /** @type {(version: Version) => string[]} */
  const itemsOf = ({ draft: { values } }) => (kind === "several" ? listed(values[name]) : [values[name]]).filter((/** @type {string} */ each) => each && each !== NONE_SEEN);
  const all = [...new Set(versions.flatMap(itemsOf))];
  const ticked = new Set(all);
  const write = () => (kept.values[name] = [...ticked].join(kind === "several" ? "; " : "\n") || (checklist ? NONE_SEEN : ""));
  write();
  /** @param {number} place */
  function toggle(place) {
    if (!ticked.delete(all[place])) ticked.add(all[place]);
    write();
  }
  const options = all.map((item, place) => [place, credited(answerInWords(name, item), versions.filter((each) => itemsOf(each).includes(item)))]);
  return all.length > 0 && chips(`keep-${name}`, label("column", name), options, () => true, toggle, "checkbox");
}

/** @type {(kept: Draft, versions: Version[]) => Content} */
function keepPhotos(kept, versions) {
  const captionedLast = versions.flatMap(({ draft }) => draft.photos).sort((a, b) => Number(Boolean(a.caption)) - Number(Boolean(b.caption)));
  const all = [...new Map(captionedLast.map((photo) => [photo.sha256, photo])).values()];
  kept.photos = all;
  /** @param {Photo} photo */
  function figure(photo) {
    const holders = versions.filter(({ draft }) => draft.photos.some(({ sha256 }) => sha256 === photo.sha256));
    const onTick = (/** @type {boolean} */ on) => (kept.photos = all.filter((each) => (each === photo ? on : kept.photos.includes(each))));
    return holders.length < versions.length && h("figure", null, thumbnail(kept, photo),
      tick(`keep-${photo.sha256}`, credited([titleOf(photo), photo.caption && `: ${photo.caption}`], holders), true, onTick));
  }
  const figures = all.map(figure).filter(Boolean);
  return figures.length > 0 && card(t("Photos"), h("div", { class: "photo-grid" }, figures));
}

/** @param {Survey} survey */
export function versionsScreen(survey) {
  const versions = (survey.versions ?? []).map((version) => ({
    draft: draftFromSurvey({ ...survey, ...version }),
    name: [t("Version %(number)s", { number: version.revision }), version.author?.name].filter(Boolean).join(" · "),
  }));
  const kept = { ...draftFromSurvey(survey), basedOn: [...survey.open_revision_ids] };
  const names = [...new Set(versions.flatMap(({ draft }) => Object.keys(draft.values)))].filter((name) => !POSITION.includes(name));
  const differences = [
    ...names.map((name) => (["several", "paragraphs"].includes(questionNamed(name)?.kind)
      ? keepEach(kept, versions, name) : keepOne(kept, versions, answersPart(name, label("column", name), [name])))),
    ...[answersPart("position", t("Position"), POSITION), ...otherParts(versions)].map((part) => keepOne(kept, versions, part)),
  ].filter(Boolean);
  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    store(kept);
    swap(`#edit/${kept.key}/score`);
  }
  return h("form", { class: "versions", onsubmit },
    h("h1", null, survey.building_name || survey.building_id, h("small", null, survey.school)),
    h("p", { class: "notice" }, t("Two people changed this survey. Only what differs is shown: choose what to keep of each.")),
    differences.length > 0 && card(null, differences),
    keepPhotos(kept, versions),
    buttonBar(button(t("Close"), () => leave(), { id: "home" }), h("button", { class: "primary onward", id: "next" }, t("Next"))));
}
