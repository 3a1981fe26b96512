// The card of a step or a poll, with its answers, and a question that the seat asks.

import { button, byId, field, fill, say } from "./dom.js";

/** @typedef {import("./frame.js").Frame} Frame */
/** @typedef {import("./frame.js").Act} Act */

export const answerField = () =>
  /** @type {HTMLInputElement} */ (byId("number").querySelector("input"));

/** @param {Act} act */
export function listenToTheCard(act) {
  byId("number").onsubmit = (event) => {
    event.preventDefault();
    if (answerField().value) act("answer", { text: answerField().value });
    answerField().blur();
  };
  byId("prompt").onsubmit = (event) => {
    event.preventDefault();
    act("reply", { text: field("reply").value });
    field("reply").blur();
  };
  new ResizeObserver(showTheVerdict).observe(byId("card")); // as when a notice takes room from it
  new ResizeObserver(showWhatIsBelow).observe(byId("card"));
  byId("card").onscroll = showWhatIsBelow;
  byId("below").onclick = () => byId("card").scrollBy(0, 0.8 * byId("card").clientHeight);
  byId("cancel").onclick = () => act("reply");
  byId("close-card").onclick = () => act("leave_lesson");
}

/**
 * Without a card, it says what the picture means.
 * @param {Frame} frame
 * @param {boolean} isAnother
 * @param {Act} act
 */
export function showCard(
  { card, cardNumber, offers, summary, followed, model, welcome, typing, hold },
  isAnother,
  act,
) {
  const hadAVerdict = Boolean(byId("verdict").textContent);
  say("title", card?.title ?? model);
  for (const part of /** @type {const} */ (["text", "verdict", "explanation"]))
    say(part, card?.[part] ?? "");
  say("status", card?.status || followed);
  say("reason", card ? "" : summary.reason);
  say(
    "meaning",
    card
      ? ""
      : welcome.picture
          .slice(0, 2)
          .map(([, words]) => words)
          .join("\n"),
  );

  const mayAnswer = offers.some(({ action }) => action === "answer");
  const choices = card?.choices ?? [];
  fill("choices", [choices, cardNumber], () =>
    choices.map((choice, index) => {
      const element = button(choice, () => act("answer", { x: index + 1 }));
      element.dataset.key = String(index + 1);
      element.setAttribute("aria-label", choice);
      return element;
    }),
  );
  byId("choices")
    .querySelectorAll("button")
    .forEach((element, index) => {
      element.setAttribute("aria-pressed", String(card?.chosen === index + 1));
      element.setAttribute("aria-disabled", String(!mayAnswer));
    });
  // The box stays through a pause, with what is half typed. It never stands beside a prompt.
  const isHeld = Boolean(hold) && !isAnother && !byId("number").hidden;
  byId("number").hidden = !(mayAnswer || isHeld) || choices.length > 0 || Boolean(typing);
  const confirm = /** @type {HTMLButtonElement} */ (byId("confirm"));
  confirm.hidden = !offers.some(({ action }) => action === "confirm");
  confirm.disabled = !card?.chosen;
  confirm.onclick = () => act("confirm", { x: card?.chosen ?? 0 });
  byId("close-card").hidden = !offers.some(
    ({ action, name }) => action === "leave_lesson" && name === "Close",
  );

  const mustBeRead = choices.length > 0 || !byId("close-card").hidden || Boolean(card?.verdict);
  byId("seat").classList.toggle("reading", mustBeRead);

  if (isAnother) {
    answerField().value = "";
    byId("card").scrollTop = 0;
  }
  if (!hadAVerdict && !mayAnswer) showTheVerdict();
  showWhatIsBelow();
}

/** Say so while a choice is out of sight. */
function showWhatIsBelow() {
  const last = byId("choices").lastElementChild?.getBoundingClientRect();
  const room = byId("card").getBoundingClientRect().bottom + byId("below").offsetHeight;
  byId("below").hidden = !last || last.bottom <= room + 6;
}

/** A card that is too long for its room is scrolled to what has been added to it. */
function showTheVerdict() {
  if (byId("verdict").textContent) byId("card").scrollTop = byId("verdict").offsetTop;
}

/**
 * The keys of a laptop type into it too, by way of the seat.
 * @param {Frame} frame
 * @param {Act} act
 */
export function showPrompt({ typing }, act) {
  byId("prompt").hidden = !typing;
  if (!typing) return;
  say("question", typing.question);
  field("reply").value = typing.text;
  field("reply").inputMode = typing.isNumber ? "decimal" : "text";
  byId("reply").hidden = byId("send-reply").hidden = typing.choices.length > 0 && !typing.text;
  fill("replies", typing.choices, () =>
    typing.choices.map((text) =>
      button(text[0].toUpperCase() + text.slice(1), () => act("reply", { text })),
    ),
  );
}
