// @ts-check
// A prompt for each corner of the building and each defect, and room for details.

import { h, icon } from "../../js/dom.js";
import { button, field, input, redraw } from "../controls.js";
import { closeButton, confirm, dialog, tell } from "../dialogs.js";
import { listed } from "../draft.js";
import { edit } from "../editing.js";
import { addPhoto, dropPhoto } from "../photos.js";
import { setup } from "../state.js";
import { photoBytes } from "../store.js";
import { label, t } from "../words.js";

/** @import { Content, Draft, Photo } from "../types" */
/** @typedef {Pick<Photo, "kind" | "defect">} Subject */

/** @type {(subject: Subject) => string} */
export const titleOf = ({ kind, defect }) => (defect ? label("defects", defect) : label("photo", kind));

/** @type {(draft: Draft, photo: Photo) => HTMLElement} */
export function thumbnail(draft, photo) {
  const picture = h("img", { alt: titleOf(photo) });
  const instead = (/** @type {string} */ words) => picture.replaceWith(h("span", { class: "empty" }, words));
  if (photo.onDevice) {
    photoBytes(draft, photo.sha256).catch(() => null).then((bytes) => {
      if (!bytes) return instead(t("The photo is no longer on this device. Take it again or remove it."));
      picture.onload = () => URL.revokeObjectURL(picture.src);
      picture.src = URL.createObjectURL(new Blob([bytes]));
    });
  } else {
    picture.onerror = () => instead(t("On the server"));
    picture.src = `/buildings/${draft.surveyId}/photos/${photo.sha256}`;
  }
  return picture;
}

/** @type {(draft: Draft, photo: Photo) => Content} */
function taken(draft, photo) {
  const caption = h("small", null, photo.caption);
  const write = (/** @type {string} */ text) => edit(draft, () => (photo.caption = caption.textContent = text));
  const remove = () => confirm(titleOf(photo), t("This cannot be undone."), t("Remove"), () => dropPhoto(draft, photo).then(redraw));
  const enlarge = () => dialog(titleOf(photo),
    // It takes the focus, or the keyboard would cover the photo.
    h("div", { tabindex: -1, autofocus: true, class: "enlarged" }, thumbnail(draft, photo)),
    !draft.inspection && field(t("Caption"), input("caption", photo.caption, write, { maxlength: setup().most_caption })),
    h("div", { class: "actions" }, closeButton(), button(t("Remove"), remove, { class: "quiet", id: "remove-photo" })));
  return h("figure", null,
    button(thumbnail(draft, photo), enlarge, { class: "enlarge" }),
    h("figcaption", null, titleOf(photo), caption, photo.problem && h("p", { class: "problem" }, photo.problem)));
}

/** @type {(draft: Draft, subject: Subject) => Content} */
function prompt(draft, subject) {
  const chooser = h("input", { type: "file", accept: "image/*", id: `photo-${subject.defect ?? subject.kind}`, onchange });
  async function onchange() {
    if (!chooser.files.length) return;
    await addPhoto(draft, { defect: undefined, ...subject }, chooser.files[0]).catch((error) => tell(titleOf(subject), error.message));
    redraw();
  }
  return h("label", { class: "photo-prompt" }, icon("camera"), titleOf(subject), chooser);
}

/** @type {(draft: Draft, subjects: Subject[]) => Content} */
function photosOf(draft, subjects) {
  if (!isSecureContext) return h("p", { class: "caution" }, t("Photos need HTTPS."));
  const room = draft.photos.length < setup().most_photos;
  const grouped = subjects.map((subject) => (
    { subject, photos: draft.photos.filter(({ kind, defect }) => defect === subject.defect && (defect || kind === subject.kind)) }));
  return [
    h("div", { class: "photo-grid" }, grouped.map(({ subject, photos }) =>
      [photos.map((photo) => taken(draft, photo)), room && (subject.kind === "detail" || !photos.length) && prompt(draft, subject)])),
    !draft.inspection && grouped.some(({ photos }) => photos.length) && h("p", { class: "hint" }, t("Tap a photo to enlarge it, caption it or remove it.")),
  ];
}

/** @param {Draft} draft */
export const photoPrompts = (draft) => photosOf(draft, Object.keys(setup().labels.photo).map((kind) => ({ kind })));

/** @param {Draft} draft An inspection's photos have no captions. */
export const damagePhotos = (draft) => photosOf(draft, [{ kind: "detail" }]);

/** @type {(draft: Draft) => Content} A photo stays in view when its defect is unticked, so that nothing is sent unseen. */
export function defectPhotos(draft) {
  const shown = [...listed(draft.values.defects), ...draft.photos.map(({ defect }) => defect)];
  const defects = Object.keys(setup().labels.defects).filter((code) => shown.includes(code));
  return defects.length > 0 && photosOf(draft, defects.map((defect) => ({ kind: "detail", defect })));
}
