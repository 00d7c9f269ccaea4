// @ts-check
// The one page of an inspection: what was known before, what is seen now, and the tag.

import { h, show } from "../../js/dom.js";
import { button, buttonBar, card, folded, optionsOf, redraw } from "../controls.js";
import { closeButton, dialog } from "../dialogs.js";
import { edit, finish } from "../editing.js";
import { leave } from "../navigation.js";
import { preparing } from "../photos.js";
import { questionFields } from "../questions/fields.js";
import { questionNamed } from "../questions/reading.js";
import { schoolById } from "../schools.js";
import { damagePhotos, thumbnail, titleOf } from "../steps/photo_prompts.js";
import { sync } from "../sync.js";
import { label, language, t } from "../words.js";
import { CONDITIONS, STYLE_OF_TAG, buildingOf, stillNeeded, tagBadge, tagOf, unsentInspectionsAt, unsentInspectionsOf, worstTag } from "./inspection.js";
import { schoolToInspect } from "./schools.js";

/** @import { BuildingToInspect, Content, Draft } from "../types" */

/** @param {Draft} draft What was seen is then fixed. If the server refuses it, only the rest can be mended. */
const isFinished = (draft) => draft.state !== "draft" || Boolean(draft.asFinished);

/** @type {(draft: Draft, building: BuildingToInspect) => Content} */
function knownBefore(draft, { id, weakPoints, photos = [] }) {
  const weak = weakPoints?.[language] ?? weakPoints?.en ?? [];
  const picture = (/** @type {typeof photos[0]} */ photo) => thumbnail({ ...draft, surveyId: id }, { ...photo, onDevice: false });
  const figure = (/** @type {typeof photos[0]} */ photo) => h("figure", null,
    button(picture(photo), () => dialog(titleOf(photo), picture(photo), closeButton()), { class: "enlarge" }),
    h("figcaption", null, titleOf(photo), h("small", null, photo.caption)));
  return weak.length + photos.length > 0 && card(t("Before the earthquake"),
    weak.length > 0 && h("ul", { id: "weak-points" }, weak.map((text) => h("li", null, text))),
    photos.length > 0 && h("div", { class: "photo-grid", id: "earlier-photos" }, photos.map(figure)));
}

/** @type {(draft: Draft) => Content} */
function noneButton(draft) {
  const unanswered = CONDITIONS.filter((name) => !draft.values[name]);
  function fill() {
    edit(draft, () => unanswered.forEach((name) => (draft.values[name] = "none")));
    redraw();
  }
  const words = unanswered.length === CONDITIONS.length ? t("No damage seen") : t("None of the others");
  return h("p", null, button(words, fill, { id: "no-damage", disabled: !unanswered.length }));
}

/** @type {(draft: Draft) => Content} The placard to put up, which is never milder than one that stands. */
function tagCard(draft) {
  const [building, earlier] = [buildingOf(draft), unsentInspectionsOf(draft.school?.id, draft.inspection?.building, draft.values.building_id).filter(isFinished)];
  const own = tagOf(draft);
  const tag = own && worstTag([own, building?.tag, ...earlier.map(tagOf)]);
  if (!tag) return null;
  if (tag === "inspected" && building?.isBarred) {
    return h("p", { class: "notice warning", id: "tag" }, h("b", null, t("Not to be used, for another reason")), h("br"),
      t("It is vacated, under works or known to be dangerous, or its survey is withdrawn."));
  }
  return h("section", { class: `card verdict-card ${STYLE_OF_TAG[tag]}`, id: "tag", "aria-live": "polite" }, h("div", null,
    h("p", { class: "badges" }, tagBadge(tag)),
    h("p", { class: "lead" }, label("placard", building?.isBarred ? "unsafe" : tag)),
    tag !== own && h("p", { class: "caution" }, t("An earlier tag stands. Only an engineer can lift it."))));
}

/** @param {Draft} draft */
export function inspectionForm(draft) {
  const title = h("h1", { class: "form-title" }, draft.values.building_name || draft.values.building_id || t("New building"), " ", h("small", null, draft.school?.name));
  const close = button(t("Close"), () => leave(), { id: "home" });
  if (draft.state === "queued") {
    return [title, h("p", { class: "notice" }, h("b", null, t("Waiting to be sent")), h("br"), t("An inspection never changes. To correct it, inspect the building again.")), tagCard(draft), buttonBar(close)];
  }
  const [school, building, placard] = [schoolToInspect(draft.school?.id), buildingOf(draft), h("div", null)];
  const needed = h("p", { class: "hint", id: "needed" });
  const send = button(t("Finish and send"), done, { class: "primary", id: "finish" });
  function recheck() {
    const lacking = stillNeeded(draft).map((question) => t(question.label));
    needed.textContent = lacking.length ? `${t("Still needed")}: ${lacking.join(", ")}` : "";
    send.disabled = lacking.length > 0;
    show(placard, tagCard(draft));
  }
  async function done() {
    await preparing.get(draft.key);
    await finish(draft);
    leave();
    sync();
  }
  const worse = { options: optionsOf("seen_tag", ["restricted", "unsafe"]) };
  const fields = (/** @type {string[]} */ ...names) => questionFields(draft, names.map(questionNamed),
    Object.fromEntries(names.map((name) => [name, { afterTyping: recheck, isNeeded: CONDITIONS.includes(name), ...name === "seen_tag" && worse }])));
  const isCounted = Boolean(school?.expected ?? schoolById(draft.school?.id)?.expected)
    || unsentInspectionsAt(draft.school?.id).some((each) => each !== draft && each.values.seen_school_buildings);
  const tag = tagOf(draft);
  recheck();
  return [
    title,
    draft.state === "refused" && h("p", { class: "notice error" }, draft.problem),
    !draft.inspection?.building && card(null, fields("building_id", "seen_building_name", "seen_pupils")),
    (!isCounted || draft.values.seen_school_buildings) && card(null, fields("seen_school_buildings"),
      h("p", { class: "hint" }, t("The school cannot open until its buildings are counted."))),
    building && knownBefore(draft, building),
    !isFinished(draft) && card(t("What you see now"), noneButton(draft), fields(...CONDITIONS, "seen_damage_grade")),
    placard,
    (tag === "restricted" || draft.values.seen_keep_clear) && card(null, fields("seen_keep_clear"),
      h("p", { class: "hint" }, t("If you choose none, the placard names the whole building."))),
    card(t("Photos"), damagePhotos(draft)),
    folded("more", t("A worse tag, and comments"), fields(...isFinished(draft) ? [] : ["seen_tag"], "seen_comments", "seen_inspected_on")),
    needed,
    buttonBar(close, send),
  ];
}
