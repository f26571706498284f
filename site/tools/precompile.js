// node tools/precompile.js FOLDER: runs FOLDER/precompile.py in stock Pyodide, whose bytecode the browser's must match.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadPyodide } from "pyodide";

const folder = process.argv[2];
const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0", PYTHONDONTWRITEBYTECODE: "1" } });
pyodide.mountNodeFS("/work", folder);
try {
  pyodide.runPython(readFileSync(join(folder, "precompile.py"), "utf8"));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
