// node run.js JOB: starts Pyodide on the site's own archives, as the worker does, and runs a script in it.

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const job = JSON.parse(process.argv[2]);
const { loadPyodide } = await import(pathToFileURL(job.pyodide).href);
const { installer } = await import(pathToFileURL(job.unpack).href);

const fsInit = installer(job.archives.map((path) => readFileSync(path)));
const pyodide = await loadPyodide({ stdLibURL: job.emptyZip, fsInit, env: { PYTHONDONTWRITEBYTECODE: "1" } });
for (const [inside, outside] of Object.entries(job.mounts)) pyodide.mountNodeFS(inside, outside);
process.exit(pyodide.runPython(job.script) ?? 0);
