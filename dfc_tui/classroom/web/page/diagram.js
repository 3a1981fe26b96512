// The space-time diagram, in the device's own pixels. It scrolls evenly between two messages.

import { Plot, roundStep, Sheet, ticks, timeLabel } from "./axes.js";
import { drawRoad, ROAD_EMS } from "./road.js";

const USUAL_ROWS = 260; // a taller diagram gets thicker rows, or its cars would be specks
const KEPT_ROWS = 640;
const LAG_SECONDS = 0.3; // by which it trails the newest row, so that it never runs out of rows
const CATCH_UP_SECONDS = 0.8;

/** @typedef {{time: number, isPlus: boolean, change: string, stripes: (string | undefined)[]}} Row */

export class Diagram {
  constructor() {
    /** @type {Map<number, Row>} By their numbers, which end before `end`. */
    this.rows = new Map();
    this.end = 0;
    this.shownEnd = 0;
    this.rate = 0; // rows a second
    this.addedAt = 0;
    this.movedAt = 0;
    this.drawnAt = -1;
    this.thickness = 1;
    this.room = { sites: 600, rows: USUAL_ROWS };
    /** @type {import("./axes.js").Box[]} */
    this.panes = [];
    /** @type {Sheet | null} */
    this.sheet = null;
    /** @type {CanvasRenderingContext2D[]} For each road, a line for each row, in a circle. */
    this.tapes = [];
    this.tapedAs = "";
    this.hasRegimes = false;
    this.isHidden = false;
    requestAnimationFrame((now) => this.move(now));
  }

  /**
   * Draw what stands around the rows.
   * @param {import("./frame.js").Frame} frame
   */
  layOut({ diagram, colors }) {
    const sheet = new Sheet("diagram", colors);
    const { lanes, first, count } = diagram;
    const titles = lanes.length > 1 ? 2.3 * sheet.em : 2;
    this.sheet = sheet;
    this.panes = sheet.panes(lanes.length, titles, (1.5 + ROAD_EMS) * sheet.em);
    this.hasRegimes = diagram.hasRegimes;
    this.isHidden = diagram.isHidden;
    const [width, height] = [this.panes[0].width, this.panes[0].height].map((x) =>
      Math.max(Math.round(x * devicePixelRatio), 1),
    );
    this.thickness = Math.max(Math.round(height / USUAL_ROWS), 1);
    this.room = { sites: width, rows: Math.ceil(height / this.thickness) };

    for (const [index, { title, figures, marks }] of lanes.entries()) {
      const box = this.panes[index];
      const withTheRoad = { ...box, height: box.height + ROAD_EMS * sheet.em };
      const plot = new Plot(sheet, withTheRoad, [first, first + count], [0, 1]);
      sheet.label(title, box.left, 0.6 * sheet.em, 0, colors.text);
      sheet.label(figures, box.left, 1.7 * sheet.em, 0);
      if (this.isHidden) plot.note("hidden for now");
      drawSiteAxis(plot, marks);
    }
    const tapedAs = JSON.stringify([width, lanes.length, colors.rows]);
    if (tapedAs !== this.tapedAs) {
      this.tapedAs = tapedAs;
      this.tapes = lanes.map(() => newTape(width));
      for (const [number, row] of this.rows) this.tape(number, row);
    }
    this.drawnAt = -1;
    this.drawRows();
  }

  /** @param {import("./frame.js").Frame} frame */
  showRoad(frame) {
    if (this.sheet) drawRoad(this.sheet, this.panes, frame);
  }

  /**
   * @param {import("./frame.js").Rows} rows
   * @param {boolean} isStill
   */
  add({ begins, end, lanes, times, rates, changes }, isStill) {
    const now = performance.now();
    if (begins) this.rows.clear();
    else
      this.rate +=
        0.4 * ((end - this.end) / Math.max((now - this.addedAt) / 1000, 0.1) - this.rate);
    if (begins || isStill || end - this.shownEnd > this.room.rows) this.shownEnd = end;
    this.addedAt = now;
    this.end = end;
    for (const [index, time] of times.entries()) {
      const back = times.length - index;
      const stripes = lanes.map((lane) => lane[lane.length - back]);
      const row = { time, isPlus: rates[index] === "+", change: changes[index] ?? "", stripes };
      this.rows.set(end - back, row);
      this.tape(end - back, row);
    }
    for (const number of this.rows.keys()) {
      if (number >= end - KEPT_ROWS) break;
      this.rows.delete(number);
    }
    this.drawnAt = -1;
  }

  /**
   * @param {number} number
   * @param {Row} row
   */
  tape(number, { stripes }) {
    const palette = this.sheet?.colors.rows ?? [];
    for (const [lane, tape] of this.tapes.entries()) {
      const digits = stripes[lane] || "0";
      const { width } = tape.canvas;
      const line = new ImageData(width, 1);
      for (let x = 0; x < width; x++) {
        const [red, green, blue] =
          palette[Number.parseInt(digits[Math.floor((x * digits.length) / width)], 16)];
        line.data[4 * x] = red;
        line.data[4 * x + 1] = green;
        line.data[4 * x + 2] = blue;
        line.data[4 * x + 3] = 255;
      }
      tape.putImageData(line, 0, number % KEPT_ROWS);
    }
  }

  /**
   * At the rate at which rows come, and a little faster or slower to keep its distance from them.
   * @param {number} now
   */
  move(now) {
    requestAnimationFrame((later) => this.move(later));
    const seconds = Math.min((now - this.movedAt) / 1000, 0.1);
    this.movedAt = now;
    const wanted = this.end + this.rate * ((now - this.addedAt) / 1000 - LAG_SECONDS);
    const speed = Math.max(this.rate + (wanted - this.shownEnd) / CATCH_UP_SECONDS, 1);
    this.shownEnd = Math.min(this.shownEnd + speed * seconds, this.end);
    this.drawRows();
  }

  drawRows() {
    const { sheet, thickness } = this;
    const reached = Math.round(this.shownEnd * thickness);
    if (!sheet || reached === this.drawnAt) return;
    this.drawnAt = reached;
    const { pen } = sheet;
    const height = Math.round(this.panes[0].height * devicePixelRatio);
    const scrolled = reached - height;
    const [oldest = 0] = this.rows.keys();
    const first = Math.max(Math.floor(scrolled / thickness), oldest);
    const end = Math.ceil(reached / thickness);
    for (const [lane, { left, top }] of this.isHidden ? [] : this.panes.entries()) {
      const tape = this.tapes[lane].canvas;
      pen.save();
      pen.setTransform(
        1,
        0,
        0,
        1,
        Math.round(left * devicePixelRatio),
        Math.round(top * devicePixelRatio),
      );
      pen.beginPath();
      pen.rect(0, 0, tape.width, height);
      pen.clip();
      pen.fillStyle = sheet.colors.road;
      pen.fill();
      pen.imageSmoothingEnabled = false;
      for (let number = first; number < end; ) {
        const line = number % KEPT_ROWS;
        const count = Math.min(end - number, KEPT_ROWS - line);
        pen.drawImage(
          tape,
          0,
          line,
          tape.width,
          count,
          0,
          number * thickness - scrolled,
          tape.width,
          count * thickness,
        );
        number += count;
      }
      pen.restore();
    }
    this.drawMargin(sheet, first, end, scrolled);
  }

  /**
   * Beside each row: the entry rate in force, and a change or now and then the time.
   * @param {Sheet} sheet
   * @param {number} first
   * @param {number} end
   * @param {number} scrolled
   */
  drawMargin(sheet, first, end, scrolled) {
    const { pen, em, colors } = sheet;
    const { left, top, height } = this.panes[0];
    const pitch = this.thickness / devicePixelRatio;
    const reach = Math.ceil((2.2 * em) / pitch);
    const regimes = [1, 2].map((kind) => `rgb(${colors.rows[kind]})`);
    pen.save();
    pen.beginPath();
    pen.rect(0, 0, left, top + height);
    pen.clip();
    pen.clearRect(0, 0, left, top + height);
    sheet.labels = [];
    /** @type {[string, number][]} */
    const times = [];
    for (let number = first; number < end; number++) {
      const row = this.rows.get(number);
      if (!row) continue;
      const y = top + number * pitch - scrolled / devicePixelRatio;
      if (this.hasRegimes) {
        pen.fillStyle = regimes[Number(row.isPlus)];
        pen.fillRect(left - 4, y, 3, pitch + 0.2);
      }
      if (row.change) sheet.label(`${row.change} ▸`, left - 5, y, 1, colors.accent);
      const before = this.rows.get(number - 1)?.time ?? row.time;
      const step = roundStep(reach * (row.time - before));
      const time = Math.floor(row.time / step) * step;
      if (time > before || (number === 0 && time === 0)) times.push([timeLabel(time), y]);
    }
    for (const [text, y] of times) sheet.label(text, left - 6, y, 1);
    pen.restore();
  }
}

/** @param {number} width */
function newTape(width) {
  const canvas = document.createElement("canvas");
  canvas.width = width;
  canvas.height = KEPT_ROWS;
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * Marks come before the numbers.
 * @param {Plot} plot
 * @param {import("./frame.js").Mark[]} marks
 */
function drawSiteAxis(plot, marks) {
  const { sheet, box } = plot;
  const [first, last] = plot.across;
  const y = box.top + box.height + 0.85 * sheet.em;
  const inView = marks.filter(({ distance }) => first <= distance && distance <= last);
  for (const { begin, distance, color } of marks) {
    if (begin === null || begin > last || distance < first) continue;
    const [left, right] = [plot.x(Math.max(begin, first)), plot.x(Math.min(distance, last))];
    sheet.pen.fillStyle = color;
    sheet.pen.fillRect(left, box.top + box.height + 1, right - left, 3);
    sheet.label("detector", (left + right) / 2, y + 1, 0.5, color);
  }
  const points = inView.filter(({ begin }) => begin === null);
  for (const { glyph, distance, color } of points)
    sheet.label(glyph, plot.x(distance), y, 0.5, color);
  for (const { name, distance, color } of points) {
    const gap = 0.55 * sheet.em + 3;
    const x = plot.x(distance);
    const fits = (/** @type {string} */ text, /** @type {number} */ room) =>
      sheet.pen.measureText(text).width + gap < room;
    const site = String(Math.round(distance));
    (name.includes("shock") ? [site] : [name]).some(
      (text) =>
        (fits(text, box.left + box.width - x) && sheet.label(text, x + gap, y, 0, color)) ||
        (fits(text, x - box.left) && sheet.label(text, x - gap, y, 1, color)),
    );
  }
  for (const site of [first + 1, last, ...ticks([first + 1, last], box.width / (3.5 * sheet.em))]) {
    plot.onTheAxis(site - 0.5, String(site));
  }
}
