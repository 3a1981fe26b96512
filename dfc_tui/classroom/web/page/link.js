// The WebSocket to the seat. It comes back by itself, with a token, and never with a password.

import { Stored } from "./dom.js";

const FIRST_WAIT = 500; // milliseconds
const LONGEST_WAIT = 4000;
const SILENCE = 10000; // the server speaks more often, so the link has then dropped

/**
 * @typedef {object} Listener
 * @property {(name: string, code: string) => void} onSeated
 * @property {(name: string) => void} onKnown The token has this owner.
 * @property {(changes: Partial<import("./frame.js").Frame>) => void} onFrame
 * @property {(text: string, canComeBack: boolean) => void} onClosed
 * @property {(isForLong: boolean) => void} onDropped It is trying to come back.
 * @typedef {{kind: "Join", name: string, password: string}
 *   | {kind: "ComeBack" | "WhoIs", token: string}} Login
 */

const UNREACHABLE = "The class cannot be reached. Check your network, and try again.";
const NO_SOCKET =
  "The page loads, but its live link does not open. On an iPhone or a Mac, turn off iCloud " +
  "Private Relay for this network. Or try another network, or another browser.";

function openSocket() {
  const address = new URL("seat", location.href);
  address.protocol = location.protocol.replace("http", "ws");
  return new WebSocket(address);
}

export class Link {
  /** @param {Listener} listener */
  constructor(listener) {
    this.listener = listener;
    // Each tab keeps its own token. The browser's latest is only ever offered by its name.
    this.token = new Stored("sessionStorage", `dfc-tui ${location.pathname}`);
    this.latestToken = new Stored("localStorage", `dfc-tui ${location.pathname}`);
    /** @type {Login | null} The one that is being tried, or that has the seat. */
    this.login = null;
    /** @type {WebSocket | null} */
    this.socket = null;
    this.isSeated = false;
    this.hadASeat = false;
    this.frames = 0;
    this.heardAt = 0;
    this.wait = FIRST_WAIT;
    this.retry = 0;
    setInterval(() => this.checkThatItLives(), 1000);
    addEventListener("pagehide", () => this.socket?.close());
    addEventListener("online", () => this.hurry());
    document.addEventListener("visibilitychange", () => {
      this.heardAt = performance.now();
      this.hurry();
    });
  }

  /** Ask whose seat this tab's token is, or else the browser's. False if there is none. */
  askWhoIs() {
    this.token.value = this.token.value || this.latestToken.value;
    if (this.token.value) this.logIn({ kind: "WhoIs", token: this.token.value });
    return Boolean(this.token.value);
  }

  /** It takes a socket of its own, which the next student's login cannot cut short. */
  signOut() {
    const message = JSON.stringify({ kind: "SignOut", token: this.token.value });
    this.drop();
    this.forgetTheToken();
    const socket = openSocket();
    socket.onopen = () => socket.send(message);
  }

  forgetTheToken() {
    if (this.latestToken.value === this.token.value) this.latestToken.value = "";
    this.token.value = "";
  }

  comeBack() {
    this.logIn({ kind: "ComeBack", token: this.token.value });
  }

  /**
   * It asks for the page first, since Firefox delays a socket by up to a minute after one has failed.
   * @param {Login} login
   */
  async logIn(login) {
    this.drop();
    this.login = login;
    this.heardAt = performance.now();
    const reply = await fetch(".", { method: "HEAD", cache: "no-store" }).catch(() => null);
    if (this.login !== login) return;
    if (!reply?.ok) return this.lose();
    const socket = openSocket();
    this.socket = socket;
    let hasOpened = false;
    socket.onopen = () => {
      hasOpened = true;
      socket.send(JSON.stringify(login));
    };
    socket.onmessage = ({ data }) => this.take(JSON.parse(data));
    socket.onclose = () => this.lose(hasOpened ? UNREACHABLE : NO_SOCKET);
  }

  /**
   * Whether it was sent.
   * @param {object} message
   */
  send(message) {
    if (!this.isSeated || this.socket?.readyState !== WebSocket.OPEN) return false;
    this.socket.send(JSON.stringify(message));
    return true;
  }

  /** @param {Record<string, any>} message */
  take(message) {
    this.heardAt = performance.now();
    if (message.kind === "frame") {
      this.frames += 1;
      this.listener.onFrame(message);
    } else if (message.kind === "seated") {
      this.token.value = this.latestToken.value = message.token;
      this.login = { kind: "ComeBack", token: message.token };
      this.isSeated = this.hadASeat = true;
      this.wait = FIRST_WAIT;
      this.listener.onSeated(message.name, message.code);
    } else if (message.kind === "known") {
      this.drop();
      this.listener.onKnown(message.name);
    } else if (message.kind === "closed") {
      this.end(message.ending, message.text);
    }
  }

  /**
   * A class that has ended may be resumed, and a full one may get room.
   * @param {string} ending
   * @param {string} text
   */
  end(ending, text) {
    const usesToken = this.login?.kind !== "Join";
    const isRefused = ["refused", "removed"].includes(ending);
    if (usesToken && isRefused) this.forgetTheToken();
    this.drop();
    if (usesToken && ["over", "full"].includes(ending)) this.retryAfter(LONGEST_WAIT);
    this.listener.onClosed(text, usesToken && !isRefused);
  }

  lose(advice = UNREACHABLE) {
    const kind = this.login?.kind;
    this.drop();
    if (kind !== "ComeBack" || !(this.hadASeat || advice === UNREACHABLE)) {
      this.listener.onClosed(advice, kind === "ComeBack");
      return;
    }
    this.listener.onDropped(this.wait === LONGEST_WAIT);
    this.retryAfter(this.wait);
    this.wait = Math.min(2 * this.wait, LONGEST_WAIT);
  }

  /**
   * At random, so that a whole hall does not come at once.
   * @param {number} wait
   */
  retryAfter(wait) {
    this.retry = setTimeout(() => this.comeBack(), wait * (0.5 + Math.random()));
  }

  hurry() {
    if (this.retry && !document.hidden) this.comeBack();
  }

  checkThatItLives() {
    if (!this.login || document.hidden) return;
    const isOpening = this.socket?.readyState === WebSocket.CONNECTING;
    if (performance.now() - this.heardAt > SILENCE) this.lose(isOpening ? NO_SOCKET : UNREACHABLE);
    else this.send({ kind: "Had", frames: this.frames });
  }

  drop() {
    clearTimeout(this.retry);
    this.retry = 0;
    this.login = null;
    this.isSeated = false;
    this.frames = 0;
    if (this.socket) {
      this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
      this.socket.close();
    }
    this.socket = null;
  }
}
