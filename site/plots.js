// Draws Python's figures with Plotly in the page's theme, and turns clicks and zooms into edits of the link.

import { fromOrigin } from "./link.js";

/** @typedef {HTMLElement & {on(event: string, handler: (data: any) => void): void}} PlotElement */

/** @type {Map<HTMLElement, PlotNode>} */
const plots = new Map();
/** @type {Map<HTMLElement, number>} the width at which each was last drawn */
const widths = new Map();
/** @type {WeakMap<HTMLElement, string>} */
const queued = new WeakMap();
/** @type {Set<HTMLElement>} */
const waiting = new Set();
/** @type {(changes: Changes) => void} */
let edit = () => {};
/** @type {Promise<unknown>} */
let plotlyLoaded;
/** @type {object | undefined} */
let template;

const resizes = new ResizeObserver((entries) => {
  const resized = entries.map(({ target }) => /** @type {HTMLElement} */ (target));
  // In the next frame: drawing changes sizes, which an observer's callback must not.
  requestAnimationFrame(() => redraw(resized.filter((element) => widths.get(element) !== element.clientWidth)));
});

/**
 * @param {Promise<unknown>} loading
 * @param {(changes: Changes) => void} onEdit
 */
export function connectPlots(loading, onEdit) {
  plotlyLoaded = loading;
  edit = onEdit;
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
    template = undefined;
    redraw([...plots.keys()]);
  });
}

/**
 * @param {HTMLElement} element
 * @param {PlotNode} node
 */
export function queuePlot(element, node) {
  element.classList.add("plot");
  element.id = `${node.name}-plot`;
  element.role = "img";
  element.ariaLabel = node.description;
  element.style.minWidth = `${node.figure.layout.meta?.min_width ?? 0}px`;
  // An unchanged figure is not drawn again, unless the user may have zoomed it since.
  const text = JSON.stringify(node.figure);
  if (queued.get(element) !== text) waiting.add(element);
  queued.set(element, text);
  plots.set(element, node);
}

/** @param {HTMLElement} removed */
export function discardPlots(removed) {
  for (const element of plots.keys()) {
    if (!removed.contains(element)) continue;
    resizes.unobserve(element);
    if (widths.delete(element)) Plotly.purge(element);
    plots.delete(element);
    waiting.delete(element);
  }
}

export async function drawPlots() {
  await plotlyLoaded;
  for (const element of waiting) {
    waiting.delete(element);
    await draw(element, /** @type {PlotNode} */ (plots.get(element)));
  }
}

/** @param {HTMLElement[]} elements */
function redraw(elements) {
  for (const element of elements) if (plots.has(element)) waiting.add(element);
  return drawPlots();
}

/**
 * @param {HTMLElement} element
 * @param {PlotNode} node
 */
async function draw(element, node) {
  template ??= themeTemplate();
  const isNew = !widths.has(element);
  widths.set(element, element.clientWidth);
  const dragmode = node.zoom ? "zoom" : false;
  const layout = {
    height: element.clientHeight,
    ...structuredClone(node.figure.layout),
    width: element.clientWidth,
    template,
    dragmode,
  };
  const config = {
    displayModeBar: false,
    showSendToCloud: false,
    showTips: false,
    doubleClick: "autosize",
    showAxisRangeEntryBoxes: false,
  };
  await Plotly.react(element, node.figure.data, layout, { ...config, staticPlot: node.name === "table" });
  if (isNew && plots.has(element)) listen(/** @type {PlotElement} */ (element));
}

/** @param {PlotElement} element */
function listen(element) {
  resizes.observe(element);
  // A swipe must scroll the page, so Plotly sees only the mouse events that a tap makes; buttons do the zooming.
  element.addEventListener("touchstart", (event) => event.stopPropagation(), { capture: true, passive: true });
  element.on("plotly_click", ({ points: [point] }) => {
    const node = plots.get(element);
    if (node?.click === "f") edit({ f: fromOrigin(node.figure.layout.meta?.origin, point.x) });
    else if (node?.click && point.customdata) edit({ [node.click]: point.customdata });
  });
  element.on("plotly_relayout", (change) => {
    const node = plots.get(element);
    if (!node?.zoom || !Object.keys(change).some((key) => key.startsWith("xaxis."))) return;
    queued.delete(element);
    const range = /** @type {number[]} */ (/** @type {any} */ (element).layout.xaxis.range);
    const ends = range.map((end) => fromOrigin(node.figure.layout.meta?.origin, Number(end.toPrecision(10))));
    edit({ zoom: change["xaxis.autorange"] ? null : ends.join(":") });
  });
}

function themeTemplate() {
  const style = getComputedStyle(document.documentElement);
  const [paper, ink, rule, edge] = ["paper", "ink", "rule", "edge"].map((name) =>
    style.getPropertyValue(`--${name}`).trim(),
  );
  const axis = { gridcolor: rule, zerolinecolor: edge, linecolor: rule };
  const font = { family: style.fontFamily, size: 12, color: ink };
  return { layout: { paper_bgcolor: paper, plot_bgcolor: paper, font, xaxis: axis, yaxis: axis, hoverdistance: 30 } };
}
