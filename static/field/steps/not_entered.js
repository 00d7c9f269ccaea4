// @ts-check
// The short form, for a building that could not be entered: why, and what shows from outside.

import { h } from "../../js/dom.js";
import { button, card, optionsOf } from "../controls.js";
import { edit } from "../editing.js";
import { swap } from "../navigation.js";
import { questionFields } from "../questions/fields.js";
import { questionNamed } from "../questions/reading.js";
import { t } from "../words.js";
import { photoPrompts } from "./photo_prompts.js";
import { schoolCard } from "./place.js";
import { position } from "./position.js";
import { checklist } from "./score.js";

/** @import { Draft } from "../types" */

/** @param {Draft} draft */
export function notEnteredForm(draft) {
  const { neededBox, recheck } = checklist(draft);
  const structures = optionsOf("structure").map(([code, words]) => [code, code === "other" ? t("Not known") : words]);
  const fields = (/** @type {string[]} */ ...names) => questionFields(draft, names.map(questionNamed), { structure: { options: structures } });
  function surveyFromOutside() {
    edit(draft, () => (draft.short = false));
    swap(`#edit/${draft.key}/frame`);
  }
  return h("div", { oninput: recheck },
    !draft.school || draft.school.isNew ? schoolCard(draft) : null,
    card(t("Could not enter"), fields("danger_now", "not_entered", "building_name", "building_id", "storeys", "pupils", "structure", "comments")),
    neededBox,
    card(t("Photos"), photoPrompts(draft)),
    card(t("Position"), position(draft, recheck)),
    card(null,
      h("p", { class: "hint" }, t("It goes on the list for a second visit. If you can see its walls, record them too: they may show that it is not safe.")),
      button(t("Survey it from outside"), surveyFromOutside, { id: "from-outside" })));
}
