// Unsent work as one file, photos included, to carry to a device that has a network.

import { h } from "../js/dom.js";
import { DRAFT_FORMAT, upgraded, uuid } from "./draft.js";
import { store } from "./editing.js";
import { sha256Of } from "./photos.js";
import { isMine, myUnsent, state } from "./state.js";
import { photoBytes, removeDraft, saveDraft, savePhoto } from "./store.js";
import { t } from "./words.js";

const KIND = "quakescreen-unsent";

const base64 = (bytes) => new Promise((resolve, reject) => {
  const reader = Object.assign(new FileReader(), { onerror: () => reject(reader.error) });
  reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
  reader.readAsDataURL(new Blob([bytes]));
});

/** Returns how many photos could not be read from the device. */
export async function saveToFile() {
  const drafts = myUnsent();
  const photos = {};
  let unread = 0;
  for (const draft of drafts) {
    draft.filedAt = [...new Set([...draft.filedAt ?? [], draft.changedAt])];
    store(draft);
    for (const { sha256 } of draft.photos.filter((photo) => photo.onDevice)) {
      const bytes = await photoBytes(draft, sha256).catch(() => null);
      if (bytes) photos[sha256] = await base64(bytes);
      else unread += 1;
    }
  }
  const file = new Blob([JSON.stringify({ kind: KIND, format: DRAFT_FORMAT, drafts, photos })], { type: "application/json" });
  h("a", { href: URL.createObjectURL(file), download: `${KIND}-${Date.now()}.json` }).click();
  return unread;
}

const isText = (value) => typeof value === "string";
const isId = (value) => /^[0-9a-f-]{36}$/.test(value);

function isWhole({ key, surveyId, owner, school, values, walls, overrides, photos, sketch, basedOn, filedAt = [], inspection }) {
  return isId(key) && isId(surveyId) && isId(owner.id) && (!school || isText(school.name))
    && (!inspection || (isId(inspection.earthquake) && isId(school.id)))
    && Object.values(values).every(isText)
    && [...walls.front, ...walls.rear].every((wall) => !wall || wall in state.setup.pictures)
    && Object.values(overrides).every(({ reason }) => isText(reason))
    && photos.every(({ sha256, caption = "" }) => /^[0-9a-f]{64}$/.test(sha256) && isText(caption))
    && sketch.every(Array.isArray) && basedOn.every(isId) && filedAt.every(Number.isFinite);
}

async function parse(file) {
  let content;
  try {
    content = JSON.parse(await file.text());
    if (content.kind === KIND && content.format <= DRAFT_FORMAT) {
      const drafts = content.drafts.map(upgraded);
      const photos = new Map();
      for (const [sha256, text] of Object.entries(content.photos)) {
        const bytes = Uint8Array.from(atob(text), (char) => char.charCodeAt(0)).buffer;
        // A damaged photo is left out, and the outbox then asks for it again.
        if (!isSecureContext || await sha256Of(bytes) === sha256) photos.set(sha256, bytes);
      }
      if (drafts.every(isWhole)) return { drafts, photos };
    }
  } catch {
    // Reported below.
  }
  throw new Error(content?.format > DRAFT_FORMAT
    ? t("This file is from a newer version of the app. Connect, reload, and try again.")
    : t("This is not a whole file of unsent work. Nothing was changed."));
}

const contentOf = ({ owner, surveyId, inspection, school, values, walls, overrides, photos, sketch }) =>
  JSON.stringify([owner.id, surveyId, inspection, school, values, walls, overrides, photos.map(({ sha256, caption }) => [sha256, caption]), sketch]);

/** `filedAt` lists each state of a draft that was saved to a file, so it tells a later state from a separate change. */
const grewFrom = (later, earlier) => later.surveyId === earlier.surveyId && later.owner.id === earlier.owner.id
  && later.filedAt?.includes(earlier.changedAt) && (later.changedAt !== earlier.changedAt || later.edits > earlier.edits);

/** Drafts keep their owner. One that is already here is replaced only by a later state of itself. */
export async function loadFromFile(file) {
  const { drafts, photos } = await parse(file);
  for (const loaded of drafts) {
    const here = [...state.drafts.values()];
    const earlier = here.find((each) => grewFrom(loaded, each));
    const same = !earlier && here.find((each) => grewFrom(each, loaded) || contentOf(each) === contentOf(loaded));
    const draft = same || { ...loaded, key: uuid() };
    for (const { sha256 } of draft.photos) {
      const bytes = photos.get(sha256) ?? (earlier && await photoBytes(earlier, sha256));
      if (bytes) await savePhoto(draft, sha256, bytes);
    }
    if (await saveDraft(draft) && earlier) await removeDraft(earlier);
  }
  return { count: drafts.length, others: drafts.filter((draft) => !isMine(draft)).length };
}
