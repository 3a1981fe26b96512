// The buttons of the commands that are allowed. Those of the bars stay in place when they are not.

import { closeDialogs } from "./dialogs.js";
import { button, byId, fill } from "./dom.js";

/** @typedef {import("./frame.js").Offer} Offer */

const AT_HAND = ["feedback", "light", "restart_empty"];
const ELSEWHERE = ["answer", "confirm", "lessons"];

/**
 * @param {import("./frame.js").Frame} frame
 * @param {import("./frame.js").Act} act
 */
export function showOffers({ offers, card }, act) {
  const words = `${card?.text} ${card?.explanation} ${card?.status}`.split(/[\s,.;:()`“”]+/);
  const inBars = /** @type {HTMLButtonElement[]} */ ([
    ...document.querySelectorAll("header button, nav [data-action]"),
  ]);
  const placed = [...ELSEWHERE, ...AT_HAND, ...inBars.map((element) => element.dataset.action)];
  const lists = {
    switches: offers.filter(({ action }) => AT_HAND.includes(action)),
    offers: offers.filter(({ action }) => !placed.includes(action)),
  };
  for (const [id, listed] of Object.entries(lists)) {
    fill(
      id,
      listed.map(({ name }) => name),
      () =>
        listed.map(({ action, name }) => {
          const element = button(name, () => {});
          element.dataset.action = action;
          return element;
        }),
    );
  }
  for (const element of /** @type {NodeListOf<HTMLButtonElement>} */ (
    document.querySelectorAll("[data-action]")
  )) {
    const offer = offers.find(({ action }) => action === element.dataset.action);
    element.disabled = !offer;
    if (offer) dress(element, offer, act);
    element.classList.toggle("named", Boolean(offer?.key) && words.includes(offer?.key ?? ""));
  }
  byId("open-lessons").hidden = !offers.some(({ action }) => action === "lessons");
}

/**
 * Its key shows only where there is a keyboard, or where the card names that key.
 * @param {HTMLButtonElement} element
 * @param {Offer} offer
 * @param {import("./frame.js").Act} act
 */
function dress(element, { action, name, isOn, key }, act) {
  element.onclick = () => {
    closeDialogs();
    act(action);
  };
  element.setAttribute("aria-label", name);
  if (key) element.dataset.key = key;
  if (isOn !== null) element.setAttribute("aria-pressed", String(isOn));
}
