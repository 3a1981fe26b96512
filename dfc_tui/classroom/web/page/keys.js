// A laptop's keys go to the seat, which has the one table of them. The browser keeps its own.

import { answerField } from "./card.js";
import { byId } from "./dom.js";

const STILL_TYPING = 3000; // milliseconds after a key, in which the next belongs to the same number
let typedAt = Number.NEGATIVE_INFINITY;
let isCutOff = false;

/** For when the card changes. The rest of a number that was being typed counts for nothing. */
export function stopTyping() {
  const box = document.activeElement;
  if (!(box instanceof HTMLInputElement && box.closest("#controls, #number"))) return;
  isCutOff = box.type !== "range";
  if (isCutOff) box.value = "";
  box.blur();
}

/**
 * @param {() => import("./frame.js").Frame | null} frame
 * @param {(key: string, text?: string) => void} press
 */
export function listenToKeys(frame, press) {
  // Only a button that was reached by Tab takes space, and not one that a pointer has pressed.
  let usesTab = false;
  addEventListener("pointerdown", () => {
    usesTab = false;
  });

  addEventListener("keydown", (event) => {
    usesTab = usesTab || event.key === "Tab";
    const isAShortcut =
      event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph"));
    if (isAShortcut || isTheRestOfANumber(event) || !isForTheSeat(event)) return;
    if (/^[\d.,]$/.test(event.key) && !byId("number").hidden) return answerField().focus();
    const confirm = /** @type {HTMLButtonElement} */ (byId("confirm"));
    const mayConfirm = !(confirm.hidden || confirm.disabled || frame()?.typing);
    if (event.key === "Enter" && mayConfirm && !(usesTab && hasAUseFor(event))) {
      event.preventDefault();
      return confirm.click();
    }
    const named = frame()?.welcome.namedKeys ?? [];
    const key = [`${event.shiftKey ? "Shift+" : ""}${event.key}`, event.key].find((name) =>
      named.includes(name),
    );
    const isACharacter = [...event.key].length === 1;
    if (!(key || isACharacter) || (usesTab && hasAUseFor(event))) return;
    event.preventDefault();
    press(key ?? event.key);
  });

  addEventListener("paste", (event) => {
    if (isForTheSeat(event)) press("Paste", event.clipboardData?.getData("text").slice(0, 500));
  });
}

/**
 * It also notes the keys of a box, which Escape leaves.
 * @param {KeyboardEvent} event
 */
function isTheRestOfANumber(event) {
  const { key, target, timeStamp } = event;
  const isInABox = target instanceof HTMLInputElement && !isForTheSeat(event);
  const isTheRest = isCutOff && !isInABox && timeStamp - typedAt < STILL_TYPING;
  if (isInABox || isTheRest) typedAt = timeStamp;
  isCutOff = isTheRest && key !== "Enter" && key !== "Escape";
  if (isInABox && key === "Escape") {
    target.value = "";
    target.blur();
    return true;
  }
  if (isTheRest) event.preventDefault();
  return isTheRest;
}

/** @param {Event} event */
function isForTheSeat({ target }) {
  const isTyping =
    target instanceof HTMLInputElement && target.type !== "range" && target.offsetParent;
  return !(byId("seat").hidden || isTyping || document.querySelector("dialog[open]"));
}

/**
 * Whether what was reached by Tab needs this key itself.
 * @param {KeyboardEvent} event
 */
function hasAUseFor({ target, key }) {
  if (target instanceof HTMLButtonElement) return key === " " || key === "Enter";
  return (
    (target instanceof HTMLInputElement || target === byId("card")) &&
    /^(Arrow|Page|Home)/.test(key)
  );
}
