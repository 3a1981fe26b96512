// A slider for each parameter that is free, and a line of the others.

import { button, fill, make, say, throttled } from "./dom.js";

/** @typedef {import("./frame.js").Control} Control */
/** @typedef {import("./frame.js").Act} Act */

const FIRST_REPEAT = 400; // milliseconds
const LATER_REPEATS = 90;
const LEAST_DRAG = 8; // pixels

/** @type {Slider[]} */
let sliders = [];

/**
 * @param {import("./frame.js").Frame} frame
 * @param {Act} act
 */
export function showControls({ controls, stops, welcome, hold }, act) {
  // What is half typed survives a pause.
  if (hold && sliders.some(({ value }) => value === document.activeElement)) return;
  const free = controls.filter((control) => control.isFree);
  fill(
    "controls",
    free.map(({ name }) => name),
    () => {
      sliders = free.map((control) => new Slider(control, welcome.nudgeKeys, act));
      return sliders.map((slider) => slider.row);
    },
  );
  for (const [index, control] of free.entries()) sliders[index].show(control, stops[control.name]);
  const fixed = controls.filter((control) => !control.isFree);
  say("fixed", fixed.map(({ symbol, text }) => `${symbol}\u00a0${text}`).join("   "));
}

class Slider {
  /**
   * @param {Control} control
   * @param {string[]} keys
   * @param {Act} act
   */
  constructor({ name, symbol, words }, keys, act) {
    const set = (/** @type {string} */ text) => act("set", { control: name, text });
    /** @type {number[]} */
    this.stops = [];
    this.text = "";
    this.isHeld = false;
    this.place = 0;

    this.range = make("input");
    this.range.type = "range";
    this.range.id = `slider-${name}`;
    const slide = throttled(set);
    this.listenToTheRange(() => slide(String(this.stops[this.range.valueAsNumber])));

    this.value = make("input");
    this.value.inputMode = "decimal";
    this.value.setAttribute("aria-label", `value of ${symbol}`);
    this.value.onfocus = () => this.value.select();
    this.value.onchange = () => {
      if (this.value.value) set(this.value.value);
      this.value.blur();
    };
    this.value.onblur = () => {
      this.value.value = this.text;
    };

    const [lower, raise] = [-1, 1].map((x, index) => {
      const element = repeating("−+"[index], () => act("nudge", { control: name, x }));
      element.setAttribute("aria-label", `${["lower", "raise"][index]} ${symbol}`);
      element.dataset.key = keys[index];
      return element;
    });
    const label = make("label", make("b", symbol), ` ${words}`);
    label.htmlFor = this.range.id;
    this.row = make("div", label, lower, this.range, raise, this.value);
    this.row.className = "control";
  }

  /**
   * A finger may only be scrolling, so it sets nothing until it moves sideways, or is lifted.
   * @param {() => void} send
   */
  listenToTheRange(send) {
    /** @type {PointerEvent | null} */
    let unsure = null;
    let isScrolling = false;
    const undo = () => {
      this.range.valueAsNumber = this.place;
    };
    this.range.oninput = () => {
      if (isScrolling) undo();
      else if (!unsure) send();
    };
    this.range.onkeydown = () => {
      isScrolling = false;
    };
    this.range.onpointerdown = (event) => {
      this.isHeld = true;
      isScrolling = false;
      unsure = event.pointerType === "touch" ? event : null;
    };
    this.range.onpointermove = ({ clientX, clientY }) => {
      if (!unsure) return;
      const [across, down] = [clientX - unsure.clientX, clientY - unsure.clientY].map(Math.abs);
      if (Math.max(across, down) < LEAST_DRAG) return;
      unsure = null;
      isScrolling = down > across;
      this.range.dispatchEvent(new Event("input"));
    };
    this.range.onpointerup = this.range.onpointercancel = ({ type }) => {
      isScrolling = isScrolling || (type === "pointercancel" && unsure !== null);
      this.isHeld = false;
      if (isScrolling) undo();
      else if (unsure && this.range.valueAsNumber !== this.place) send();
      unsure = null;
    };
  }

  /**
   * What a finger holds, or types into, is left alone.
   * @param {Control} control
   * @param {number[]} stops
   */
  show({ value, text, isChosen }, stops) {
    this.text = text;
    this.row.classList.toggle("chosen", isChosen);
    this.range.setAttribute("aria-valuetext", text);
    if (document.activeElement !== this.value) this.value.value = text;
    if (this.isHeld) return;
    const gaps = stops.map((stop) => Math.abs(stop - value));
    this.stops = stops;
    this.range.max = String(stops.length - 1);
    this.range.valueAsNumber = this.place = gaps.indexOf(Math.min(...gaps));
  }
}

/**
 * A button that repeats while it is held. A finger that only scrolls over it does nothing.
 * @param {string} label
 * @param {() => void} onPress
 */
function repeating(label, onPress) {
  let timer = 0;
  let hasRepeated = false;
  const element = button(label, () => {
    if (!hasRepeated) onPress();
    hasRepeated = false;
  });
  function repeat() {
    if (!element.isConnected) return;
    hasRepeated = true;
    onPress();
    timer = setTimeout(repeat, LATER_REPEATS);
  }
  element.onpointerdown = () => {
    hasRepeated = false;
    clearTimeout(timer);
    timer = setTimeout(repeat, FIRST_REPEAT);
  };
  element.onpointerup =
    element.onpointerleave =
    element.onpointercancel =
      () => clearTimeout(timer);
  element.oncontextmenu = (event) => event.preventDefault();
  return element;
}
