// Sending one survey or inspection. It leaves the device only when the server holds it and every photo.

import { isDangerous } from "./assessment/inspection.js";
import { addressOf, copyOf, submission } from "./draft.js";
import { inspectionRequest } from "./earthquake/inspection.js";
import { noteInspected } from "./earthquake/schools.js";
import { store } from "./editing.js";
import { readAnswers } from "./questions/reading.js";
import { bringsWorseNews, holdBack } from "./returns.js";
import { noteSentAgain } from "./second_screenings.js";
import { keep, refreshSurvey } from "./sent_surveys.js";
import { Refused, Unreachable, ask } from "./server.js";
import { announce, myUnsent, state } from "./state.js";
import { photoBytes, removeDraft, saveSynced } from "./store.js";
import { t } from "./words.js";

const reported = new Set();

/** Where it goes, under which ID, and what is sent. */
const requestFor = (draft) => (draft.inspection
  ? inspectionRequest(draft) : { url: addressOf(draft), id: draft.surveyId, body: copyOf(submission(draft)) });

/** A reviewer may have returned the survey since this change to it was begun. */
async function mayBeSent(draft) {
  if (draft.basedOn.length && !draft.isSecond && !draft.inspection) await refreshSurvey(draft.surveyId).catch((error) => error instanceof Refused || Promise.reject(error));
  return !draft.commentUnread || bringsWorseNews(draft);
}

/** On a slow line photos take hours, so tags and the answers about a dangerous building overtake them. */
async function reportDangers(except) {
  for (const draft of myUnsent()) {
    if (draft === except || draft.state !== "queued" || reported.has(draft.revisionId) || !(draft.inspection || isDangerous(readAnswers(draft).answers))) continue;
    const [{ url, body }, { revisionId }] = [requestFor(draft), draft];
    try {
      if (await mayBeSent(draft)) await ask(url, { method: "PUT", body, as: draft.owner.id });
      reported.add(revisionId);
    } catch {
      // Whatever went wrong is shown when its own turn comes.
    }
  }
}

async function sendPhoto(draft, photo, url) {
  const bytes = await photoBytes(draft, photo.sha256);
  if (!bytes) throw new Refused(0, { detail: t("The photo is no longer on this device. Take it again or remove it.") });
  const send = () => ask(`${url}photos/${photo.sha256}/`, { method: "PUT", body: bytes, as: draft.owner.id });
  await send().catch((error) => (error.code === "hash_mismatch" ? send() : Promise.reject(error)));
}

async function sendPhotos(draft, photos, url, stillQueued) {
  let interruption = null;
  for (const [place, photo] of photos.entries()) {
    await reportDangers(draft);
    if (!stillQueued()) break;
    state.sending = { key: draft.key, photo: place + 1, photos: photos.length };
    announce();
    try {
      await sendPhoto(draft, photo, url);
    } catch (error) {
      if (error instanceof Refused) photo.problem = error.message;
      else if (error instanceof Unreachable) interruption = error;
      else throw error;
    }
  }
  if (interruption) throw interruption;
}

export async function sendSurvey(draft) {
  const [{ url, id, body }, { revisionId }] = [requestFor(draft), draft];
  // The screener may edit it while it is on its way.
  const stillQueued = () => draft.revisionId === revisionId && state.drafts.has(draft.key);
  const owed = (receipt) => draft.photos.filter((photo) => photo.onDevice && receipt.missing_photos.includes(photo.sha256));
  async function put() {
    const receipt = await ask(url, { method: "PUT", body, as: draft.owner.id });
    const isOurs = draft.isSecond ? receipt.building : receipt.id === id;
    if (!isOurs || !receipt.missing_photos) throw new Unreachable(t("The answer was not from QuakeScreen."));
    return receipt;
  }

  try {
    state.sending = { key: draft.key };
    announce();
    // Its answers may have gone ahead of its photos, which must then follow.
    if (!await mayBeSent(draft) && state.surveys.get(draft.surveyId)?.revision_id !== revisionId) {
      if (stillQueued()) await holdBack(draft);
      return;
    }
    let receipt = await put();
    if (owed(receipt).length) {
      await sendPhotos(draft, owed(receipt), url, stillQueued);
      receipt = await put();
    }
    if (!stillQueued()) return;
    if (owed(receipt).length) {
      const problem = owed(receipt).find((photo) => photo.problem)?.problem;
      if (!problem) throw new Unreachable(t("A photo has not arrived yet."));
      throw new Refused(0, { detail: t("The answers arrived, but a photo was refused: %(why)s", { why: problem }) });
    }
    if (state.setup?.person.id === draft.owner.id) {
      if (draft.inspection) noteInspected(draft, receipt);
      else if (draft.isSecond) noteSentAgain(draft, receipt);
      else keep(receipt, { mine: true, sentAt: draft.changedAt });
      saveSynced("surveys");
    }
    await (draft.commentUnread ? holdBack(draft) : removeDraft(draft));
  } catch (error) {
    if (stillQueued() && (error instanceof Refused || error instanceof Unreachable)) {
      Object.assign(draft, { problem: error.message, state: error instanceof Refused ? "refused" : "queued" });
      await store(draft);
    } else if (stillQueued()) {
      throw error;
    }
  } finally {
    state.sending = null;
    announce();
  }
}
