// The way into a seat and out of it: joining, coming back, and signing out.

import { closeDialogs } from "./dialogs.js";
import { byId, field, Stored, say } from "./dom.js";
import { Link } from "./link.js";
import { Seat } from "./seat.js";

// Only the tab that had the seat may take it again unasked, and only by a reload.
const thisTab = new Stored("sessionStorage", "dfc-tui seated");

/** @param {"login" | "pause" | "seat"} id */
function show(id) {
  for (const other of ["login", "pause", "seat"]) byId(other).hidden = other !== id;
  if (id !== "seat") closeDialogs();
}

/**
 * @param {string} text
 * @param {string} wayBack The label of the button that takes the seat, if there is to be one.
 */
function showPause(text, wayBack = "") {
  say("pause-text", text);
  say("again", wayBack);
  byId("again").hidden = byId("someone-else").hidden = !wayBack;
  show("pause");
}

function showLogin(refusal = "") {
  thisTab.value = "";
  say("refusal", refusal);
  byId("password-line").hidden = Boolean(field("password").value) && !refusal.includes("password");
  show("login");
}

// The password leaves the address at once, so that no bookmark or shared link holds it.
function takeThePasswordFromTheLink() {
  if (!location.hash) return false;
  field("password").value = new URLSearchParams(`p=${location.hash.slice(1)}`).get("p") ?? "";
  history.replaceState(null, "", location.pathname);
  return true;
}

function isAReload() {
  const [entry] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  return entry?.type === "reload" || Reflect.get(document, "wasDiscarded") === true;
}

function start() {
  const link = new Link({
    onSeated(name, code) {
      thisTab.value = "yes";
      field("name").value = "";
      seat.sitDown(name, code);
    },
    onFrame(changes) {
      if (changes.welcome) show("seat");
      seat.take(changes);
    },
    onKnown(name) {
      showPause("This browser has a seat in this class.", `Continue as ${name}?`);
    },
    onClosed(text, canComeBack) {
      if (canComeBack) showPause(text, link.retry ? "" : "Take my seat");
      else showLogin(text);
    },
    onDropped(isForLong) {
      const text = isForLong ? "Reconnecting… The class may be over." : "Reconnecting…";
      say("pause-text", text);
      seat.showThatTheLinkIsDown(text);
    },
  });
  const seat = new Seat((message) => link.send(message));

  function comeBack() {
    showPause("Reconnecting…");
    link.comeBack();
  }

  function beginAVisit() {
    thisTab.value = "";
    if (link.askWhoIs()) showPause("Connecting…");
    else showLogin();
  }

  byId("login").onsubmit = (event) => {
    event.preventDefault();
    showPause("Joining…");
    link.logIn({ kind: "Join", name: field("name").value, password: field("password").value });
  };
  byId("again").onclick = comeBack;
  byId("someone-else").onclick = () => showLogin();
  byId("leave").onclick = () => {
    link.signOut();
    showLogin();
  };
  addEventListener("hashchange", () => takeThePasswordFromTheLink() && beginAVisit());
  addEventListener("pageshow", (event) => event.persisted && beginAVisit());

  const cameByALink = takeThePasswordFromTheLink();
  if (link.token.value && thisTab.value && isAReload() && !cameByALink) comeBack();
  else beginAVisit();
}

// Of all that the page uses, a dialog came last to Safari and Firefox.
if (typeof HTMLDialogElement === "function" && CSS.supports("inset", "0")) {
  start();
  byId("too-old").remove();
}
