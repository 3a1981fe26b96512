// A laptop's keys go to the seat, which has the one table of them. The browser keeps its own.

import { byId } from "./dom.js";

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
    if (isAShortcut || !isForTheSeat(event)) return;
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
