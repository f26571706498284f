// Inlined in the page, so that it can report trouble with every other file.

/** @param {string} message */
function fail(message) {
  document.documentElement.dataset.state = "error";
  for (const id of ["failure", "work"]) document.getElementById(id)?.toggleAttribute("hidden", id === "work");
  document.getElementById("failure-text")?.replaceChildren(message);
}

document.getElementById("retry")?.addEventListener("click", () => location.reload());
addEventListener("puretone-failure", (event) => fail(/** @type {CustomEvent<string>} */ (event).detail));

if (location.protocol === "file:" && !document.getElementById("embedded-wasm")) {
  fail(
    "A browser will not run this page from a folder. Run “python -m http.server” in the folder and open " +
      "http://localhost:8000, or open puretone.html, which “python build.py --single-file” writes.",
  );
} else {
  addEventListener(
    "error",
    ({ target }) => {
      if (!(target instanceof HTMLScriptElement)) return;
      fetch(target.src, { cache: "reload" }).catch(() => {}); // so that a retry does not meet the same bad copy
      fail(
        `${target.getAttribute("src")} could not be loaded. Check the connection, copy the whole site to the host ` +
          "again, and have it send .js files unchanged as text/javascript. Then retry.",
      );
    },
    true,
  );
}
