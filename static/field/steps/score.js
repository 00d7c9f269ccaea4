// The last step: the assessment, overrides and comments, and finishing.

import { h, show } from "../../js/dom.js";
import { assessDraft } from "../assessment/assess.js";
import { heldUntilApproval, rankOf } from "../assessment/standing.js";
import { button, card, chips, field, folded, input, optionsOf, redraw } from "../controls.js";
import { edit, finish } from "../editing.js";
import { masonryCard, repairsCard } from "../masonry/cards.js";
import { leave } from "../navigation.js";
import { preparing } from "../photos.js";
import { questionFields } from "../questions/fields.js";
import { questionsOn } from "../questions/placing.js";
import { advised, missing } from "../readiness.js";
import { assessmentCard, engineersDetail, p154Card, tableCard, zoneWarning } from "../result.js";
import { sync } from "../sync.js";
import { countIsCarriedBy } from "../visit/count.js";
import { label, t } from "../words.js";
import { stopListening } from "./position.js";

function override(draft, kind, afterTyping) {
  const current = draft.overrides[kind];
  const answer = current ? (current.applies ? "yes" : "no") : "rule";
  const options = [["rule", t("As the walls show")], ["yes", t("Applies")], ["no", t("Does not apply")]];
  const setReason = (reason) => {
    edit(draft, ({ overrides }) => (overrides[kind].reason = reason));
    afterTyping();
  };
  return [
    chips(`override-${kind}`, label("irregularity", kind), options, (code) => code === answer, (code) => {
      edit(draft, ({ overrides }) => {
        if (code === "rule") delete overrides[kind];
        else overrides[kind] = { applies: code === "yes", reason: current?.reason ?? "" };
      });
      redraw();
    }),
    current && field(t("Your reason, which the reviewer sees"), input(`reason-${kind}`, current.reason, setReason, { maxlength: 500 })),
  ];
}

export function finishButton(draft) {
  async function done() {
    stopListening();
    await preparing.get(draft.key);
    if (missing(draft).length) return redraw();
    await finish(draft);
    countIsCarriedBy(draft);
    leave();
    sync();
  }
  return button(t("Finish and send"), done, { class: "primary", id: "finish", disabled: missing(draft).length > 0 });
}

const listOf = (draft, lacks) => h("ul", { class: "links" },
  lacks.map(([step, words]) => h("li", null, draft.short ? words : h("a", { href: `#edit/${draft.key}/${step}` }, words))));

/** What is still needed, what is worth adding, and how to bring both up to date. */
export function checklist(draft) {
  const [neededBox, wantedBox] = [h("div"), h("div")];
  function recheck() {
    const [needed, wanted] = [missing(draft), advised(draft)];
    show(neededBox, needed.length > 0 && h("div", { class: "notice error", id: "needed" }, h("b", null, t("Still needed")), listOf(draft, needed)));
    show(wantedBox, wanted.length > 0 && h("div", { class: "notice" }, h("b", null, t("Worth adding before you leave")), listOf(draft, wanted)));
    document.getElementById("finish")?.toggleAttribute("disabled", needed.length > 0);
  }
  recheck();
  return { neededBox, wantedBox, recheck };
}

export function awaitingApproval(draft, result) {
  const held = heldUntilApproval(draft);
  return held && rankOf(held) < rankOf(result) && h("p", { class: "caution", id: "held" },
    t("Until a reviewer approves this change, the building stays listed as: %(answer)s.", { answer: label("action", held.action) }));
}

export function scoreStep(draft) {
  const result = assessDraft(draft);
  const { neededBox, wantedBox, recheck } = checklist(draft);
  return [
    neededBox,
    result && assessmentCard(result, awaitingApproval(draft, result), zoneWarning(result),
      h("p", { class: "hint" }, t("The server assesses it again once it is sent, and a calculation may change the answer."))),
    wantedBox,
    result && repairsCard(result.walls.falling),
    card(null, questionFields(draft, questionsOn(draft, "score"), { comments: { afterTyping: recheck } })),
    result && engineersDetail(h("div", { class: "side-by-side" }, tableCard(result), result.walls.masonry && masonryCard(result.walls.masonry), p154Card(result.p154))),
    folded("overrides", t("Override an irregularity"), optionsOf("irregularity").map(([kind]) => override(draft, kind, recheck))),
    h("p", { class: "hint" }, t("A screening result sets priorities. It is no certificate.")),
  ];
}
