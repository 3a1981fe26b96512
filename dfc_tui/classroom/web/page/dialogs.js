// What covers the seat for a while: more commands, the lessons, the help, and signing out.

import { button, byId, make } from "./dom.js";

/** @type {[string, string][]} */
const GESTURES = [
  ["map", "Tap or drag on it to move the road there."],
  ["road", "Tap or drag on it to place the bottleneck, or the detector."],
  ["diagram", "Pinch or tap twice to zoom, and drag to pan."],
];

export function listenToTheDialogs() {
  for (const dialog of document.querySelectorAll("dialog")) {
    byId(`open-${dialog.id}`).onclick = () => openDialog(dialog.id);
  }
}

/** @param {string} id */
export function openDialog(id) {
  closeDialogs();
  /** @type {HTMLDialogElement} */ (byId(id)).showModal();
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
}

/**
 * @param {import("./frame.js").Welcome} welcome
 * @param {import("./frame.js").Act} act
 */
export function showWelcome({ lessons, picture, words, keys }, act) {
  const buttons = lessons.map(([x, title, summary]) => {
    const element = button(make("span", title, make("small", summary)), () => {
      closeDialogs();
      act("lesson", { x });
    });
    element.setAttribute("aria-label", title);
    return element;
  });
  byId("lesson-list").replaceChildren(...buttons);

  const hasKeys = matchMedia("(any-pointer: fine)").matches;
  const topics = {
    "How to read the screen": picture,
    Steering: GESTURES,
    "The words": words,
    Keys: hasKeys ? keys : [],
  };
  const sections = Object.entries(topics).filter(([, entries]) => entries.length > 0);
  byId("topics").replaceChildren(
    ...sections.flatMap(([title, entries]) => [
      make("h2", title),
      make(
        "dl",
        ...entries.flatMap(([label, meaning]) => [make("dt", label), make("dd", meaning)]),
      ),
    ]),
  );
}
