// One interaction: control → link → worker → tree of nodes → document and Plotly.

import { connectActions } from "./actions.js";
import { Address } from "./address.js";
import { isSingleFile, keepOffline, linkLicences, loadAssets, loadPlotly } from "./assets.js";
import { connectControls, showLink, showSliders, showValues } from "./controls.js";
import { one, startup } from "./dom.js";
import { BASE } from "./link.js";
import { connectPlots, drawPlots } from "./plots.js";
import { showProblems } from "./problems.js";
import { Cancelled, Python } from "./python.js";
import { render } from "./render.js";
import { fail, hideWork, setState, showWork } from "./status.js";
import { Uploads } from "./uploads.js";

const RUNTIME = ["worker", "wasm", "libraries", "package"];
const PLOTLY_WAIT_MS = 600;
const SLOW_MS = 400;

/** @type {Python | undefined} */
let python;
let isStale = true;
let isWorking = false;
let hasErrors = false;
let shownView = "";
/** @type {string | undefined} the link in Python's normal form, if it is a good one */
let normalLink;

const address = new Address(linkChanged, settle);
const edit = (/** @type {Changes} */ changes) => address.go(address.link.with(changes));
const uploads = new Uploads(
  () => address.link.view,
  (view) => {
    edit({ view, zoom: null });
    refresh();
  },
  (refusal) => (refusal ? showErrors({ file: refusal }) : setState("busy")),
);

function linkChanged() {
  normalLink = undefined;
  showLink(address.link);
  if (python) refresh();
  else showWhileLoading();
}

/** The build computed the default view. Any other link must wait for its own numbers. */
function showWhileLoading() {
  if (address.link.isDefault) show(startup.screen, true).catch(fail);
  else for (const part of ["#view", "#readout"]) render(one(part), []);
}

/** Works until the newest link is shown. Links that came and went meanwhile are never computed. */
async function refresh() {
  isStale = true;
  if (!python || isWorking) return;
  isWorking = true;
  setState("busy");
  try {
    while (isStale) {
      isStale = false;
      await step(python);
    }
  } catch (error) {
    fail(error);
  }
  isWorking = false;
  settle();
}

/** @param {Python} engine */
async function step(engine) {
  const { link } = address;
  const upload = uploads.of(link.view);
  const timer = setTimeout(() => showWork("Working", null, true), SLOW_MS);
  /** @type {Rendered} */
  let screen;
  try {
    screen = await engine.render(link.text, link.view, upload);
  } catch (error) {
    uploads.revert(link.view);
    const message =
      error instanceof Cancelled
        ? "Cancelled. Anything below is the earlier result."
        : `This could not be computed (${error instanceof Error ? error.message : error}). Try other input, or reload the page.`;
    return showErrors({ [upload ? "file" : "link"]: message });
  } finally {
    clearTimeout(timer);
    hideWork();
  }
  if (screen.main) uploads.wasShown(link.view, upload);
  await show(screen, link === address.link);
}

/**
 * @param {Rendered} screen
 * @param {boolean} isCurrent false if the link has moved on, as it does in a drag
 */
async function show(screen, isCurrent) {
  // After an error the last good view stays, unless this view's own form is needed to correct it.
  const main = screen.main ?? (screen.form?.length && screen.view !== shownView ? screen.form : null);
  if (main) {
    render(one("#view"), main);
    render(one("#readout"), screen.aside ?? []);
    if (shownView && screen.view !== shownView) scrollTo(0, 0);
    shownView = screen.view;
    uploads.restoreText(shownView);
    showValues(address.link);
  }
  if (isCurrent) {
    normalLink = screen.link;
    showSliders(screen.sliders);
  }
  showErrors(screen.errors);
  await drawPlots();
}

/** @param {Record<string, string>} errors */
function showErrors(errors) {
  hasErrors = Object.keys(errors).length > 0;
  showProblems(errors);
  settle();
}

function settle() {
  if (python && !isWorking) setState(!address.isWritten ? "busy" : hasErrors ? "error" : "ready");
}

async function start() {
  const downloads = loadAssets(RUNTIME, (fraction) => showWork("Loading Python", 0.7 * fraction));
  const downloaded = Promise.all(downloads);
  // Plotly's first drawing holds this thread, and with it the worker's start. On a fast line the worker goes first.
  const turn = new Promise((resolve) => {
    setTimeout(resolve, PLOTLY_WAIT_MS);
    downloaded.then(() => setTimeout(resolve), resolve);
  });
  connectPlots(loadPlotly(turn), edit);
  connectControls(address);
  connectActions(
    () => BASE + (normalLink ? `#${normalLink}` : address.link.text),
    (what) => python?.download(address.link.text, what) ?? Promise.reject(new Error("Python is still loading")),
  );
  document.addEventListener("click", ({ target }) => {
    if (target instanceof HTMLElement && target.dataset.set && !target.ariaDisabled)
      edit(JSON.parse(target.dataset.set));
  });
  linkChanged();

  const engine = new Python(await downloads[0], (stage, fraction) => {
    if (!one("#work").hidden) showWork(stage, fraction, true);
  });
  const contents = await downloaded;
  const [, wasm, libraries, ownPackage] = contents;
  showWork("Starting Python", 0.7);
  await engine.start({ wasm, libraries, package: ownPackage });
  python = engine;
  one("#cancel").addEventListener("click", () => engine.cancel().catch(fail));
  if (address.link.isDefault) {
    await drawPlots(); // the build has computed this view already
    hideWork();
    settle();
  } else refresh();
  await Promise.all([keepOffline(RUNTIME, contents), linkLicences()]);
}

if (isSingleFile || location.protocol !== "file:") start().catch(fail);
