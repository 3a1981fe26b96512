// A seat in a browser: the login, the picture, the card, and what is said when the link drops.

import { Card } from "./card.js";
import { Grid } from "./grid.js";
import { listenToKeys, listenToTheMouse } from "./keys.js";
import { Link } from "./link.js";
import { Painter } from "./painter.js";

const RESIZING_MILLISECONDS = 150;
const byId = (id) => document.getElementById(id);
const hasKeys = matchMedia("(pointer: fine)").matches;

export const grid = new Grid();
const painter = new Painter(byId("screen"), grid);
const link = new Link({ screen, showSeat, showOutput, showCard, showFarewell, showReconnecting });
const card = new Card(act);
let size = null;
let isToBePainted = false;
let resizing = null;

function screen() {
  const wasHidden = byId("seat").hidden;
  byId("seat").hidden = false; // only what is laid out can be measured
  fitThePicture();
  byId("seat").hidden = wasHidden;
  return { ...size, has_keys: hasKeys };
}

function fitThePicture() {
  const { clientWidth, clientHeight } = byId("picture");
  if (!clientWidth) return;
  size = painter.fit(clientWidth, clientHeight);
  painter.paint();
  link.send({ kind: "size", ...size });
}

function act(name, text) {
  link.send({ kind: "act", name, text });
  if (hasKeys) byId("screen").focus();
}

function sendKeys(text) {
  link.send({ kind: "keys", text });
}

// A hidden page gets no animation frame. So it sends no reply, and the app sends no frame.
function showOutput(bytes) {
  grid.write(bytes);
  if (isToBePainted) return;
  isToBePainted = true;
  requestAnimationFrame(() => {
    isToBePainted = false;
    painter.paint();
    if (grid.replies.length) sendKeys(grid.replies.splice(0).at(-1));
  });
}

function showCard(message) {
  card.show(message);
}

function showSeat() {
  grid.restart();
  byId("login").hidden = true;
  byId("seat").hidden = false;
  showStatus("");
  if (hasKeys) byId("screen").focus();
}

function showStatus(text, offersTheSeat = false) {
  byId("status").hidden = !text;
  byId("status-text").textContent = text;
  byId("again").hidden = !offersTheSeat;
  byId("seat").inert = Boolean(text);
  if (text) byId("more-dialog").close();
}

function showReconnecting() {
  showStatus("Reconnecting…");
}

function showFarewell({ ending, text }, canComeBack) {
  if (canComeBack) {
    showStatus(text || "You have left the class.", !["over", "full"].includes(ending));
  } else {
    showLogin(text);
  }
}

function showLogin(refusal) {
  showStatus("");
  byId("seat").hidden = true;
  byId("login").hidden = false;
  byId("refusal").textContent = refusal;
  const isInTheLink = byId("password").value && !refusal.includes("password");
  byId("password-line").hidden = Boolean(isInTheLink);
}

// The password leaves the address at once, so that no bookmark or shared link holds it.
function takeThePasswordFromTheLink() {
  if (!location.hash) return;
  byId("password").value = new URLSearchParams(`p=${location.hash.slice(1)}`).get("p");
  history.replaceState(null, "", location.pathname);
}

byId("login").onsubmit = (event) => {
  event.preventDefault();
  document.activeElement.blur();
  showStatus("Joining…");
  link.logIn({ name: byId("name").value, password: byId("password").value });
};
byId("again").onclick = () => {
  showReconnecting();
  link.comeBack();
};
addEventListener("hashchange", takeThePasswordFromTheLink);
new ResizeObserver(() => {
  clearTimeout(resizing);
  resizing = setTimeout(fitThePicture, RESIZING_MILLISECONDS);
}).observe(byId("picture"));

document.body.classList.toggle("has-keys", hasKeys);
listenToKeys(byId("screen"), sendKeys);
if (hasKeys) listenToTheMouse(byId("screen"), painter, sendKeys);
takeThePasswordFromTheLink();
if (link.hasToken) {
  showReconnecting();
  link.comeBack();
} else {
  showLogin("");
}
