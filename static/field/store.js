// Keeping work on the device. What cannot be written stays in memory and is tried again.

import { read, whenLost, write } from "./database.js";
import { upgraded } from "./draft.js";
import { usableSetup } from "./older_setup.js";
import { announce, state } from "./state.js";

const JOURNAL = "quakescreen-draft:";
const RETRY_MS = 3000;
const SYNCED_LISTS = ["schools", "surveys", "toScreenAgain", "inspecting"];
/** The cache from which the service worker shows an inspector the photos of a screening. */
export const EARLIER_PHOTOS = "earlier-photos";
/** Writes that the store has not yet confirmed. A null value is a deletion. */
const pending = { photos: new Map(), synced: new Map(), drafts: new Map() };
let retry;
let flushes = 0;
let loaded = false;

export const hasUnsaved = () => pending.drafts.size + pending.photos.size > 0;

function setFault(error) {
  const fault = error ? (error.name === "QuotaExceededError" ? "full" : "failed") : null;
  clearTimeout(retry);
  if (fault) retry = setTimeout(flush, RETRY_MS);
  if (fault !== state.storeFault) {
    state.storeFault = fault;
    announce();
  }
}

// localStorage writes at once, so it covers the moment in which a tab can close before IndexedDB.
function journal(key, draft) {
  if (state.retired) return;
  try {
    if (draft) localStorage.setItem(JOURNAL + key, JSON.stringify(draft));
    else localStorage.removeItem(JOURNAL + key);
  } catch {
    // IndexedDB is the real store, and reports its own faults.
  }
}

async function flushStore(name, deletionsOnly = false) {
  const batch = [...pending[name]].filter(([, { value }]) => !(deletionsOnly && value));
  if (!batch.length) return;
  await write((stores) => {
    for (const [key, { value }] of batch) value ? stores[name].put(value, key) : stores[name].delete(key);
  });
  for (const [key, written] of batch) {
    if (pending[name].get(key) !== written) continue;
    pending[name].delete(key);
    if (name === "drafts") journal(key, null);
  }
}

/** True once everything is on the device. */
export async function flush() {
  const turn = ++flushes;
  // Apart, so that a photo with no room does not take the answers down with it.
  const steps = [!loaded && load(), flushStore("drafts"), flushStore("photos", true), flushStore("photos"), flushStore("synced")];
  const failed = (await Promise.allSettled(steps)).find((step) => step.status === "rejected");
  // A slow write may succeed after a later one has failed, and says nothing of that one.
  if (failed || turn === flushes) setFault(failed?.reason);
  return !failed;
}

function queue(name, key, value) {
  if (state.retired) return Promise.resolve(false);
  pending[name].set(key, { value });
  return flush();
}

export function saveDraft(draft) {
  state.drafts.set(draft.key, draft);
  journal(draft.key, draft);
  return queue("drafts", draft.key, draft);
}

export function removeDraft(draft) {
  state.drafts.delete(draft.key);
  journal(draft.key, null);
  for (const photo of draft.photos) pending.photos.set(photoKey(draft, photo.sha256), { value: null });
  return queue("drafts", draft.key, null);
}

const photoKey = (draft, sha256) => `${draft.key}/${sha256}`;
export const savePhoto = (draft, sha256, bytes) => queue("photos", photoKey(draft, sha256), bytes);
export const removePhoto = (draft, sha256) => queue("photos", photoKey(draft, sha256), null);

export async function photoBytes(draft, sha256) {
  const key = photoKey(draft, sha256);
  return pending.photos.has(key) ? pending.photos.get(key).value : read(({ photos }) => photos.get(key));
}

/** "setup" or one of the lists: copies of what the server has, which signing out clears. */
export const saveSynced = (name) => queue("synced", name, state[name]);

export function forgetSynced() {
  Object.assign(state, { setup: null, schools: [], surveys: new Map(), toScreenAgain: [], inspecting: null });
  globalThis.caches?.delete(EARLIER_PHOTOS).catch(() => {});
  return Promise.all(["setup", ...SYNCED_LISTS].map((name) => queue("synced", name, null)));
}

function adopt(stored) {
  const draft = upgraded(stored);
  const known = state.drafts.get(draft.key);
  if (pending.drafts.get(draft.key)?.value === null || (known && known.edits >= draft.edits)) return null;
  state.drafts.set(draft.key, draft);
  return draft;
}

async function load() {
  (await read(({ drafts }) => drafts.getAll())).forEach(adopt);
  if (!state.setup && !pending.synced.size) {
    state.setup = await usableSetup(await read(({ synced }) => synced.get("setup")));
    for (const name of SYNCED_LISTS) {
      state[name] = (await read(({ synced }) => synced.get(name))) ?? state[name];
    }
  }
  loaded = true;
  announce();
}

export async function openStore() {
  await flush();
  try {
    for (const key of Object.keys(localStorage).filter((name) => name.startsWith(JOURNAL))) {
      const newer = adopt(JSON.parse(localStorage.getItem(key)));
      if (newer) pending.drafts.set(newer.key, { value: newer });
      else localStorage.removeItem(key);
    }
  } catch {
    // No localStorage here, and so no journal.
  }
  await flush();
  // The browser may have emptied the store as it closed it, so write again all that is in memory.
  whenLost(() => {
    for (const draft of state.drafts.values()) pending.drafts.set(draft.key, { value: draft });
    for (const name of ["setup", ...SYNCED_LISTS]) pending.synced.set(name, { value: state[name] });
    flush();
  });
}
