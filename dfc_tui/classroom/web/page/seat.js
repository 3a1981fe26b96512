// A seat: it shows each part of a frame that has changed, and sends what its student does.

import { listenToTheCard, showCard, showPrompt } from "./card.js";
import { showControls } from "./controls.js";
import { Diagram } from "./diagram.js";
import { closeDialogs, listenToTheDialogs, openDialog, showWelcome } from "./dialogs.js";
import { button, byId, fill, make, Stored, say } from "./dom.js";
import { listenToTheDiagram, listenToTheMap } from "./gestures.js";
import { listenToKeys, stopTyping } from "./keys.js";
import { showOffers } from "./offers.js";
import { drawMap, drawProfile, drawTrace } from "./plots.js";
import { showLegend, showReadings } from "./readings.js";

/** @typedef {import("./frame.js").Frame} Frame */

const NOT_SENT = "That was not sent, since the link is down. Try again once it is back.";
const MAY_BE_LOST = "The link dropped, and your answer may not have arrived. Please give it again.";
const STYLED = /** @type {const} */ ([
  "background",
  "road",
  "text",
  "muted",
  "faint",
  "accent",
  "error",
]);

export class Seat {
  /** @param {(message: object) => boolean} send */
  constructor(send) {
    this.send = send;
    /** @type {Frame | null} */
    this.frame = null;
    this.serial = 0;
    this.lastAnswer = 0;
    this.answeredCard = 0;
    this.mishap = "";
    this.whyDown = "";
    this.lastLooks = "";
    this.prefersLight = matchMedia("(prefers-color-scheme: light)");
    this.colorblind = new Stored("localStorage", "dfc-tui colorblind");
    this.diagram = new Diagram();
    /** @type {import("./frame.js").Act} */
    this.act = (action, values = {}) => {
      this.do({ kind: "Did", action, ...values });
      if (action === "answer" || action === "confirm") this.noteAnAnswer();
    };
    this.listen();
  }

  listen() {
    const frame = () => this.frame;
    listenToTheCard(this.act);
    listenToTheDialogs();
    listenToTheDiagram(this.diagram, frame, this.act);
    listenToTheMap(this.act);
    listenToKeys(frame, (key, text) => {
      this.do({ kind: "Pressed", key, text });
      if (this.frame?.offers.some(({ action }) => action === "answer")) this.noteAnAnswer();
    });
    byId("colorblind").onclick = () => {
      this.colorblind.value = this.colorblind.value ? "" : "yes";
      this.sayHowItLooks();
    };
    this.prefersLight.onchange = () => this.sayHowItLooks();
    document.addEventListener("visibilitychange", () => this.sayHowItLooks());
    const resizes = new ResizeObserver(() => this.frame && this.draw(this.frame, () => true));
    for (const canvas of document.querySelectorAll("canvas")) {
      resizes.observe(canvas);
      canvas.addEventListener("contextrestored", () => {
        this.diagram.tapedAs = "";
        if (this.frame) this.draw(this.frame, () => true);
      });
    }
  }

  /**
   * @param {string} name
   * @param {string} code
   */
  sitDown(name, code) {
    if (byId("who").textContent !== name) this.mishap = "";
    say("who", name);
    say("code", code && `code ${code}`);
    say(
      "keep-the-code",
      code
        ? `Your code is ${code}. Note it: it gets you your seat and your work back.`
        : "Your personal code gets you your seat back.",
    );
    this.lastLooks = "";
    this.sayHowItLooks();
  }

  /** @param {string} text */
  showThatTheLinkIsDown(text) {
    if (!this.frame) return;
    if (this.lastAnswer > this.frame.done && !this.mishap) this.mishap = MAY_BE_LOST;
    this.lastAnswer = 0;
    this.whyDown = text;
    this.showNotices(this.frame);
  }

  noteAnAnswer() {
    this.lastAnswer = this.serial;
    this.answeredCard = this.frame?.cardNumber ?? 0;
  }

  /** @param {object} message */
  do(message) {
    this.serial += 1;
    this.mishap = this.send({ ...message, serial: this.serial, card: this.frame?.cardNumber ?? 0 })
      ? ""
      : NOT_SENT;
    if (this.frame) this.showNotices(this.frame);
  }

  sayHowItLooks() {
    const looks = {
      kind: "Looks",
      ...this.diagram.room,
      is_light: this.prefersLight.matches,
      is_colorblind: Boolean(this.colorblind.value),
      is_hidden: document.hidden,
    };
    byId("colorblind").setAttribute("aria-pressed", String(looks.is_colorblind));
    if (JSON.stringify(looks) !== this.lastLooks && this.send(looks))
      this.lastLooks = JSON.stringify(looks);
  }

  /**
   * The first message of a link has every part, so nothing of an earlier student stays.
   * @param {Partial<Frame>} changes
   */
  take(changes) {
    const frame = /** @type {Frame} */ ({ ...this.frame, ...changes });
    const has = (/** @type {(keyof Frame)[]} */ ...parts) => parts.some((part) => part in changes);
    this.frame = frame;
    if (this.whyDown && this.mishap === NOT_SENT) this.mishap = "";
    if (this.mishap === MAY_BE_LOST && !awaitsAnAnswer(frame, this.answeredCard)) this.mishap = "";
    this.whyDown = "";
    if (has("cardNumber")) stopTyping();
    if (has("colors")) useColors(frame.colors);
    byId("seat").classList.toggle("unseen", frame.diagram.isHidden);
    if (has("welcome")) showWelcome(frame.welcome, this.act);
    if (has("teacher")) closeDialogs();
    if (changes.opens) openDialog(changes.opens);
    if (has("card", "cardNumber", "offers", "summary", "followed", "model", "typing", "hold"))
      showCard(frame, has("cardNumber"), this.act);
    if (has("typing")) showPrompt(frame, this.act);
    if (has("notice", "hold", "offers", "card")) this.showNotices(frame);
    if (has("offers", "card")) showOffers(frame, this.act);
    if (has("controls", "stops", "hold")) showControls(frame, this.act);
    if (has("readings", "summary")) showReadings(frame);
    if (has("legend", "colors")) showLegend(frame);
    say("clock", `${frame.clock.time} · ${frame.clock.standstill || frame.clock.pace}`);
    if (changes.rows) this.diagram.add(changes.rows, Boolean(frame.clock.standstill));
    this.draw(frame, (...parts) => has("colors", ...parts));
  }

  /**
   * @param {Frame} frame
   * @param {(...parts: (keyof Frame)[]) => boolean} isNew
   */
  draw(frame, isNew) {
    if (byId("seat").hidden) return;
    if (isNew("diagram")) this.diagram.layOut(frame);
    if (isNew("diagram", "road")) this.diagram.showRoad(frame);
    if (isNew("profile", "diagram")) drawProfile(frame);
    if (isNew("trace", "diagram")) drawTrace(frame);
    if (isNew("map", "regions")) drawMap(frame);
    this.sayHowItLooks();
  }

  /** @param {Frame} frame */
  showNotices({ hold, notice, offers }) {
    say("hold", this.whyDown || hold);
    const text = this.mishap || (notice && notice.text !== hold ? notice.text : "");
    const offer = offers.find(({ action }) => !this.mishap && action === notice?.action);
    byId("notice").classList.toggle("error", Boolean(this.mishap || notice?.isError));
    fill("notice", [text, offer], () => {
      if (!text) return [];
      if (!offer) return [make("span", text)];
      const press = () =>
        offer.action === "lessons" ? openDialog("lessons") : this.act(offer.action);
      return [
        make("span", text),
        button(offer.isOn && offer.action === "pause" ? "Go on" : offer.name, press),
      ];
    });
  }
}

/**
 * Whether that card is still on show, and has no answer or vote yet.
 * @param {Frame} frame
 * @param {number} number
 */
function awaitsAnAnswer({ card, cardNumber, offers }, number) {
  const actions = offers.map(({ action }) => action);
  const hasVoted = card?.chosen != null && !actions.includes("confirm");
  return cardNumber === number && actions.includes("answer") && !hasVoted;
}

/** @param {import("./frame.js").Colors} colors */
function useColors(colors) {
  const style = document.documentElement.style;
  for (const name of STYLED) style.setProperty(`--${name}`, colors[name]);
  style.colorScheme = colors.isLight ? "light" : "dark";
}
