// What the page says about itself: its state, work in progress, passing notices and failures.

import { one } from "./dom.js";

let noticeTimer = 0;

/** @param {"loading" | "busy" | "ready" | "error"} state */
export function setState(state) {
  if (one("#failure").hidden) document.documentElement.dataset.state = state;
}

/**
 * @param {string} stage
 * @param {number | null} fraction null if it is unknown
 * @param {boolean} [cancellable]
 */
export function showWork(stage, fraction, cancellable = false) {
  if (!one("#failure").hidden) return;
  one("#work").hidden = false;
  one("#cancel").hidden = !cancellable;
  if (one("#work-text").textContent !== stage) one("#work-text").textContent = stage;
  if (fraction === null) one("#progress").removeAttribute("value");
  else one("#progress").setAttribute("value", String(fraction));
}

export function hideWork() {
  one("#work").hidden = true;
}

/** @param {string} words */
export function notify(words) {
  one("#notice").textContent = words;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => one("#notice").replaceChildren(), 2000 + 50 * words.length);
}

/** @param {unknown} error something that only a reload can cure; boot.js shows it */
export function fail(error) {
  dispatchEvent(
    new CustomEvent("puretone-failure", { detail: error instanceof Error ? error.message : String(error) }),
  );
}
