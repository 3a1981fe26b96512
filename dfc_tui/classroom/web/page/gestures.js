// What a finger or the mouse does on the map and on the diagram.

import { byId, throttled } from "./dom.js";
import { mapBox } from "./plots.js";

/** @typedef {import("./frame.js").Act} Act */

const NEAR_THE_AXIS = 10; // above it, since a finger is wider than the axis is high
const LEAST_DRAG = 6;
const DOUBLE_TAP = 350; // milliseconds

/** @param {number} share */
const within = (share) => Math.min(Math.max(share, 0), 1);

/** @param {Act} act */
export function listenToTheMap(act) {
  const map = byId("map");
  const point = throttled((/** @type {PointerEvent} */ { clientX, clientY }) => {
    const { left, top } = map.getBoundingClientRect();
    const x = within((clientX - left - mapBox.left) / mapBox.width);
    act("point", { x, y: within(1 - (clientY - top - mapBox.top) / mapBox.height) });
  });
  map.onpointerdown = (event) => {
    map.setPointerCapture(event.pointerId);
    point(event);
  };
  map.onpointermove = (event) => map.hasPointerCapture(event.pointerId) && point(event);
}

/**
 * On the site axis a finger places what is nearest. Above it, it holds on to the site that it met.
 * @param {import("./diagram.js").Diagram} picture
 * @param {() => import("./frame.js").Frame | null} frame
 * @param {Act} act
 */
export function listenToTheDiagram(picture, frame, act) {
  const canvas = byId("diagram");
  const send = throttled(act);
  /** @type {Map<number, {x: number, share: number, site: number}>} */
  const fingers = new Map();
  let placed = "";
  let pane = picture.panes[0];
  let hasMoved = false;
  let tappedAt = Number.NEGATIVE_INFINITY;
  const shareOf = (/** @type {MouseEvent} */ event) => (event.offsetX - pane.left) / pane.width;
  const paneAt = (/** @type {MouseEvent} */ event) =>
    picture.panes.filter(({ left }, n) => n === 0 || left <= event.offsetX).pop() ?? pane;

  canvas.onpointerdown = (event) => {
    const diagram = frame()?.diagram;
    if (!diagram) return;
    canvas.setPointerCapture(event.pointerId);
    if (fingers.size === 0) pane = paneAt(event);
    const siteAt = (/** @type {number} */ share) => diagram.first + share * diagram.count;
    const share = shareOf(event);
    fingers.set(event.pointerId, { x: event.offsetX, share, site: 0 });
    for (const finger of fingers.values()) finger.site = siteAt(finger.share);
    hasMoved = fingers.size > 1;

    const isOnTheAxis =
      fingers.size === 1 && event.offsetY > pane.top + pane.height - NEAR_THE_AXIS;
    const away = (/** @type {string} */ name) => Math.abs(diagram.handles[name] - siteAt(share));
    const [nearest = ""] = Object.keys(diagram.handles).sort(
      (one, other) => away(one) - away(other),
    );
    placed = isOnTheAxis ? nearest : "";
    if (placed) send("place", { control: placed, x: within(share) });
  };

  canvas.onpointermove = (event) => {
    const finger = fingers.get(event.pointerId);
    const diagram = frame()?.diagram;
    if (!finger || !diagram) return;
    finger.share = shareOf(event);
    hasMoved = hasMoved || Math.abs(event.offsetX - finger.x) > LEAST_DRAG;
    if (placed) return send("place", { control: placed, x: within(finger.share) });
    if (!hasMoved) return;
    const [one, other] = fingers.values();
    const spread = other ? Math.max(Math.abs(other.share - one.share), 0.02) : 0;
    const count = other
      ? Math.min(Math.abs(other.site - one.site) / spread, diagram.length)
      : diagram.count;
    send("show", { x: one.site - one.share * count, y: count });
  };

  canvas.onpointerup = canvas.onpointercancel = (event) => {
    fingers.delete(event.pointerId);
    const isATap = !(hasMoved || placed);
    if (isATap && event.timeStamp - tappedAt < DOUBLE_TAP)
      act("zoom", { x: within(shareOf(event)), y: 2 });
    tappedAt = isATap ? event.timeStamp : Number.NEGATIVE_INFINITY;
  };

  canvas.onwheel = (event) => {
    event.preventDefault();
    pane = paneAt(event);
    const diagram = frame()?.diagram;
    if (!diagram || !event.deltaY) return;
    const count = diagram.count * (event.deltaY > 0 ? 1.25 : 0.8);
    send("show", { x: diagram.first + shareOf(event) * (diagram.count - count), y: count });
  };
}
