"""The built page beside a bare one that loads stock Pyodide and imports numpy, from the same server."""

import gzip
import shutil
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from puretone.bundle import node
from puretone.bundle.assemble import build_site
from puretone.bundle.numpy_wheel import numpy_wheel
from tests.browser.harness import ROOT, Host, Tab, chromium_options

from .timing import print_table

LOADS, STEPS = 11, 2000
PEER = """<!doctype html><html data-state="loading"><link rel="icon" href="data:,"><script type="module">
import { loadPyodide } from "./pyodide.mjs";
const pyodide = await loadPyodide({ packages: ["numpy"] });
pyodide.runPython("import numpy");
document.documentElement.dataset.state = "ready";
</script></html>"""
# Notes when the first plot and "ready" come.
STOPWATCH = """
new MutationObserver(() => {
  if (document.querySelector(".scatterlayer .point")) window.drawnAt ??= performance.now();
  if (document.documentElement?.dataset.state === "ready") window.readyAt ??= performance.now();
}).observe(document, { subtree: true, childList: true, attributeFilter: ["data-state"] });
"""
IN_WORKER = """() => {
  const [handle, post] = [self.onmessage, self.postMessage];
  let start;
  self.times = [];
  self.onmessage = (event) => { start = performance.now(); handle(event); };
  self.postMessage = (message) => { times.push(performance.now() - start); post.call(self, message); };
}"""
# A step runs from the slider's input event until the page has drawn its result.
DRAG = """async ([count, from]) => {
  const slider = document.querySelector("[data-field=f] [type=range]");
  const steps = [];
  for (let step = 0; step < count; step++) {
    const table = document.getElementById("table-plot");
    const drawn = new Promise((resolve) => table.once("plotly_react", resolve));
    const start = performance.now();
    slider.value = from + 0.01 * (step % 400);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await drawn;
    steps.push(performance.now() - start);
    await new Promise(requestAnimationFrame);
  }
  return steps;
}"""


def cold_load(playwright, host, folder, path):
    browser = playwright.chromium.launch(**chromium_options())
    tab = Tab(browser.new_page())
    tab.page.add_init_script(STOPWATCH)
    host.requests.clear()
    host.bytes_sent = 0
    assert tab.open(host.url + path) == "ready"
    tab.page.wait_for_timeout(500)  # what the offline copy fetches counts too
    ready, drawn = tab.page.evaluate("[window.readyAt, window.drawnAt]")
    browser.close()
    files = [folder / (request[1:] + "index.html" * request.endswith("/")) for request in set(host.requests)]
    return ready, drawn, host.bytes_sent, files


def start_up(playwright, host, folder):
    loads = [
        [cold_load(playwright, host, folder, path) for path in ("site/", "peer/", "site/#f=3.3")] for _ in range(LOADS)
    ]
    ours, peer, linked = (
        (
            median(load[0] for load in side),
            side[-1][2],
            sum(len(gzip.compress(f.read_bytes(), 6)) for f in side[-1][3] if f.is_file()),
        )
        for side in zip(*loads, strict=True)
    )
    drawn = median(pair[0][1] for pair in loads)
    rows = [
        ["Default view drawn", f"{drawn / 1e3:.2f} s", "", ""],
        *(
            [name, f"{ms / 1e3:.2f} s", f"{peer[0] / 1e3:.2f} s", f"{ms / peer[0]:.2f}"]
            for name, ms in (("`ready`, cold", ours[0]), ("`ready`, cold, on another link", linked[0]))
        ),
        *(
            [name, f"{ours[i] / 1e6:.1f} MB", f"{peer[i] / 1e6:.1f} MB", f"{ours[i] / peer[i]:.2f}"]
            for i, name in ((1, "Sent by a plain host"), (2, "The same files, gzipped"))
        ),
    ]
    print_table([f"Median of {LOADS}", "puretone", "Peer", "Ratio"], rows)


def dragging(playwright, host):
    browser = playwright.chromium.launch(**chromium_options())
    tab = Tab(browser.new_page())
    tab.open(host.url + "site/")
    worker = tab.page.workers[0]
    worker.evaluate(IN_WORKER)
    rows = []
    for n in ("32", "4096", "1e9"):
        tab.go(f"n={n}&f=10.4")
        whole = median(tab.page.evaluate(DRAG, [100, 9]))
        python = median(worker.evaluate("times.splice(0).slice(-100)"))
        rows.append([n, f"{python:.1f} ms", f"{whole:.0f} ms", f"{python / whole:.2f}"])
    print_table(["N", "Python", "Whole step", "Ratio"], rows)

    tab.go("n=32&f=10.4")
    session, rows = tab.page.context.new_cdp_session(tab.page), []
    for done in range(0, STEPS + 1, 500):
        if done:
            tab.page.evaluate(DRAG, [500, 9])
        session.send("HeapProfiler.collectGarbage")
        heap, nodes = session.send("Runtime.getHeapUsage")["usedSize"], session.send("Memory.getDOMCounters")["nodes"]
        probe = "[pyodide._module.HEAP8.length, pyodide.runPython('import gc; gc.collect(); len(gc.get_objects())')]"
        wasm, objects = worker.evaluate(probe)
        rows.append([done, f"{wasm / 1e6:.1f} MB", objects, f"{heap / 1e6:.1f} MB", nodes])
    print_table(
        ["Steps", "WebAssembly memory", "Python objects made since start-up", "JavaScript heap", "DOM nodes"], rows
    )
    browser.close()


def main():
    build_site(ROOT / "dist")
    pyodide = node.node_modules() / "pyodide"
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(scratch)
        shutil.copytree(ROOT / "dist", folder / "site")
        shutil.copytree(pyodide, folder / "peer")
        shutil.copy(numpy_wheel(pyodide), folder / "peer")
        (folder / "peer" / "index.html").write_text(PEER)
        host = Host(folder)
        start_up(playwright, host, folder)
        dragging(playwright, host)
        host.stop()
