// Small helpers. All text goes in as text, and never as markup.

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id */
export function field(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(string | Node)[]} content
 */
export function make(tag, ...content) {
  const element = document.createElement(tag);
  element.append(...content);
  return element;
}

/**
 * Text that stays the same is left alone, or a screen reader would read it again.
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/**
 * Fill an element afresh only if its content has changed, so that a button keeps the focus.
 * @param {string} id
 * @param {unknown} content
 * @param {() => (string | Node)[]} build
 */
export function fill(id, content, build) {
  const element = byId(id);
  const key = JSON.stringify(content);
  if (element.dataset.content === key) return;
  element.dataset.content = key;
  element.replaceChildren(...build());
}

/**
 * @param {string | Node} label
 * @param {() => void} onPress
 */
export function button(label, onPress) {
  const element = make("button", label);
  element.type = "button";
  element.onclick = onPress;
  return element;
}

/**
 * The same function, for a finger that moves: it runs ten times a second, and last with the latest.
 * @template {unknown[]} Values
 * @param {(...values: Values) => void} run
 */
export function throttled(run) {
  /** @type {Values | null} */
  let latest = null;
  let isResting = false;
  function flush() {
    isResting = latest !== null;
    if (latest === null) return;
    run(...latest);
    latest = null;
    setTimeout(flush, 100);
  }
  return (/** @type {Values} */ ...values) => {
    latest = values;
    if (!isResting) flush();
  };
}

/** Some browsers keep nothing for a page. What it stores then lasts only until a reload. */
export class Stored {
  /**
   * @param {"localStorage" | "sessionStorage"} place
   * @param {string} name
   */
  constructor(place, name) {
    this.place = place;
    this.name = name;
    /** @type {string | null} */
    this.own = null;
  }

  get value() {
    try {
      return this.own ?? window[this.place].getItem(this.name) ?? "";
    } catch {
      return "";
    }
  }

  set value(value) {
    const earlier = this.value;
    this.own = value;
    try {
      // Another tab may have stored its own meanwhile, which is not ours to remove.
      if (value) window[this.place].setItem(this.name, value);
      else if (window[this.place].getItem(this.name) === earlier)
        window[this.place].removeItem(this.name);
    } catch {}
  }
}
