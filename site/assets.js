// The large files, from the host or from inside the single-file page. Their served types do not matter.

import { one } from "./dom.js";

const STALL_MS = 30_000;

/** @type {Record<string, Asset>} */
const assets = JSON.parse(one("#assets").textContent);

export const isSingleFile = document.getElementById("embedded-wasm") !== null;

/**
 * @param {string[]} names
 * @param {(fraction: number) => void} onProgress
 * @returns {Promise<ArrayBuffer>[]}
 */
export function loadAssets(names, onProgress) {
  const total = names.reduce((sum, name) => sum + assets[name].size, 0);
  let received = 0;
  const count = (/** @type {number} */ bytes) => {
    received += bytes;
    onProgress(Math.min(received / total, 1));
  };
  return names.map((name) => (isSingleFile ? embedded(name) : fetched(assets[name], count)));
}

/** @param {string} name */
async function embedded(name) {
  const response = await fetch(`data:;base64,${one(`#embedded-${name}`).textContent}`);
  return new Response(response.body?.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/**
 * @param {Asset} asset
 * @param {(bytes: number) => void} count
 */
async function fetched(asset, count) {
  try {
    // The browser may have cached a bad copy, so a second try goes past its cache.
    return await download(asset, "default", count).catch((error) => {
      if (error.name === "AbortError") throw error;
      return download(asset, "reload", count);
    });
  } catch (error) {
    const why = error instanceof Error && error.name === "Error" ? error.message : "the connection failed or stalled";
    throw new Error(
      `${asset.url} could not be loaded: ${why}. Check the connection, copy the whole site to the host again, ` +
        "and have it send that file unchanged. Then retry.",
    );
  }
}

/**
 * @param {Asset} asset
 * @param {RequestCache} cache
 * @param {(bytes: number) => void} count
 */
async function download(asset, cache, count) {
  const stall = new AbortController();
  let timer = setTimeout(() => stall.abort(), STALL_MS);
  try {
    const response = await fetch(asset.url, { cache, signal: stall.signal });
    if (!response.ok || !response.body) throw new Error(`the host answered ${response.status}`);
    const bytes = new Uint8Array(asset.size);
    const reader = response.body.getReader();
    let length = 0;
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      clearTimeout(timer);
      timer = setTimeout(() => stall.abort(), STALL_MS);
      length += part.value.length;
      if (length > asset.size) break;
      bytes.set(part.value, length - part.value.length);
      count(part.value.length);
    }
    if (length !== asset.size || !(await matches(bytes, asset))) throw new Error("the host sent something else");
    return bytes.buffer;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {Asset} asset
 */
async function matches(bytes, asset) {
  if (!crypto.subtle) return true; // plain http has no digests, and the length must do
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return `sha256-${btoa(String.fromCharCode(...digest))}` === asset.integrity;
}

/**
 * Fetches Plotly now, and resolves once it has run; boot.js reports it if it cannot.
 * @param {Promise<unknown>} turn when to run it
 */
export async function loadPlotly(turn) {
  if (isSingleFile) return turn;
  const { url, integrity } = assets.plotly;
  document.head.append(
    Object.assign(document.createElement("link"), { rel: "preload", as: "script", href: url, integrity }),
  );
  await turn;
  const script = Object.assign(document.createElement("script"), { src: url, integrity });
  document.head.append(script);
  return new Promise((resolve) => script.addEventListener("load", resolve));
}

/**
 * Hands the large files to sw.js's cache, so that it need not fetch them again, and starts it.
 * @param {string[]} names
 * @param {ArrayBuffer[]} contents
 */
export async function keepOffline(names, contents) {
  // Plain http and some private windows have neither caches nor service workers. The page works all the same.
  if (
    isSingleFile ||
    !navigator.serviceWorker ||
    navigator.serviceWorker.controller?.scriptURL === new URL("sw.js", location.href).href
  )
    return;
  try {
    const cache = await caches.open(`puretone ${new URL(".", location.href)}`);
    await Promise.all(names.map((name, index) => cache.put(assets[name].url, new Response(contents[index]))));
    await navigator.serviceWorker.register("sw.js");
  } catch (error) {
    console.warn("puretone will not be available offline:", error);
  }
}

export async function linkLicences() {
  const text = isSingleFile && new Blob([await embedded("licences")], { type: "text/plain;charset=utf-8" });
  one("#licences").setAttribute("href", text ? URL.createObjectURL(text) : assets.licences.url);
}
