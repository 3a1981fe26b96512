// A canvas in the device's own pixels, and a plot on it with its scales and its axes.

import { byId } from "./dom.js";

/** @typedef {[number, number]} Span */
/** @typedef {{left: number, top: number, width: number, height: number}} Box */

export class Sheet {
  /**
   * It is wiped. Lengths are the page's, and `em` is the size of its font.
   * @param {string} id
   * @param {import("./frame.js").Colors} colors
   */
  constructor(id, colors) {
    const canvas = /** @type {HTMLCanvasElement} */ (byId(id));
    const { width, height } = canvas.getBoundingClientRect();
    this.width = width;
    this.height = height;
    this.colors = colors;
    this.em = Number.parseFloat(getComputedStyle(canvas).fontSize);
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = `${this.em}px system-ui, sans-serif`;
    this.pen.textBaseline = "middle";
    this.pen.lineJoin = "round";
    /** @type {Box[]} */
    this.labels = [];
  }

  /**
   * So many roads side by side, right of the margin that the diagram and the profile share.
   * @param {number} count
   * @param {number} top
   * @param {number} bottom
   * @returns {Box[]}
   */
  panes(count, top, bottom) {
    const whole = (/** @type {number} */ length) =>
      Math.floor(length * devicePixelRatio) / devicePixelRatio;
    const margin = 3.3 * this.em;
    const width = whole((this.width - margin - 6 * (count - 1)) / count);
    const height = whole(this.height - top - bottom);
    return Array.from({ length: count }, (_, n) => ({
      left: whole(margin + n * (width + 6)),
      top: whole(top),
      width,
      height,
    }));
  }

  /**
   * It stays on the sheet, and is left out where it would touch an earlier one. True if drawn.
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {number} anchor The share of its width that lies left of `x`.
   */
  label(text, x, y, anchor = 0.5, color = this.colors.muted) {
    const width = this.pen.measureText(text).width;
    const height = 0.9 * this.em;
    const left = Math.max(Math.min(x - anchor * width, this.width - width), 0);
    const top = Math.max(Math.min(y - height / 2, this.height - height), 0);
    const touches = (/** @type {Box} */ other) =>
      left < other.left + other.width + 3 &&
      other.left < left + width + 3 &&
      Math.abs(top - other.top) < height;
    if (this.labels.some(touches)) return false;
    this.labels.push({ left, top, width, height });
    this.pen.fillStyle = color;
    this.pen.fillText(text, left, top + height / 2 + 0.5);
    return true;
  }
}

export class Plot {
  /**
   * @param {Sheet} sheet
   * @param {Box} box
   * @param {Span} across
   * @param {Span} up
   */
  constructor(sheet, box, across, up) {
    this.sheet = sheet;
    this.box = box;
    this.across = across;
    this.up = up;
    sheet.pen.fillStyle = sheet.colors.road;
    sheet.pen.fillRect(box.left, box.top, box.width, box.height);
  }

  /** @param {number} value */
  x(value) {
    return (
      this.box.left +
      (this.box.width * (value - this.across[0])) / (this.across[1] - this.across[0])
    );
  }

  /** @param {number} value */
  y(value) {
    return this.box.top + (this.box.height * (this.up[1] - value)) / (this.up[1] - this.up[0]);
  }

  /**
   * @param {number[]} xs
   * @param {number[]} ys
   * @param {string} color
   * @param {{width?: number, isDashed?: boolean, isFilled?: boolean}} style
   */
  curve(xs, ys, color, { width = 1.5, isDashed = false, isFilled = false } = {}) {
    const pen = this.sheet.pen;
    pen.beginPath();
    for (const [index, x] of xs.entries()) pen.lineTo(this.x(x), this.y(ys[index]));
    pen.fillStyle = pen.strokeStyle = color;
    pen.lineWidth = width;
    pen.setLineDash(isDashed ? [3, 3] : []);
    if (!isFilled) return pen.stroke();
    pen.lineTo(this.x(xs[xs.length - 1]), this.y(this.up[0]));
    pen.lineTo(this.x(xs[0]), this.y(this.up[0]));
    pen.fill();
  }

  /**
   * A dashed line across, with its name on the scale.
   * @param {number} value
   * @param {string} name
   */
  level(value, name) {
    this.curve(this.across, [value, value], this.sheet.colors.muted, { width: 1, isDashed: true });
    this.onTheScale(value, name, this.sheet.colors.text);
  }

  /** @param {number} value */
  onTheScale(value, text = String(value), color = this.sheet.colors.muted) {
    const half = this.sheet.em / 2;
    const y = Math.min(
      Math.max(this.y(value), this.box.top + half),
      this.box.top + this.box.height - half,
    );
    this.sheet.label(text, this.box.left - 3, y, 1, color);
  }

  /** @param {number} value */
  onTheAxis(value, text = String(value), color = this.sheet.colors.muted) {
    const { sheet, box } = this;
    const x = this.x(value);
    const anchor =
      Math.min((x - box.left) / sheet.em, 0.5) +
      Math.max(0.5 - (box.left + box.width - x) / sheet.em, 0);
    const isDrawn = sheet.label(text, x, box.top + box.height + 0.75 * sheet.em, anchor, color);
    if (isDrawn) sheet.pen.fillRect(x - 0.5, box.top + box.height, 1, 3);
  }

  /** @param {string} text */
  note(text) {
    this.sheet.label(text, this.box.left + 4, this.box.top + this.sheet.em, 0);
  }
}

/**
 * 1, 2, 5, 10 and so on: the first that is at least `least`.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/**
 * The round, whole numbers in a span, at most so many.
 * @param {Span} span
 * @param {number} most
 */
export function ticks([low, high], most) {
  const step = roundStep((high - low) / Math.max(most, 1));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

/** @param {number} time */
export function timeLabel(time) {
  if (time >= 1e7) return `…${String(time).slice(-4)}`;
  return time >= 1e5 || (time >= 1e4 && time % 1000 === 0) ? `${time / 1000}k` : String(time);
}
