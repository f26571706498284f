"""What ``python build.py bench`` does. Each part prints Markdown tables."""

import os
import platform
import sys
from importlib import import_module

# One thread, for puretone and its peers alike; this must precede numpy.
os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import numpy as np

from tests.pyodide.launch import run_in_pyodide
from tests.run import run_parts


def part(name):
    return lambda: import_module(f"tests.benchmarks.{name}").main()


print(f"Python {platform.python_version()}, numpy {np.__version__}, {platform.machine()}, {os.cpu_count()} cores")
PARTS = {
    "accuracy": part("accuracy"),
    "engine": part("engine"),
    "pyodide": lambda: run_in_pyodide("from tests.benchmarks.engine import main\nmain()"),
    "measure": part("measure"),
    "page": part("page"),
}
run_parts(PARTS, sys.argv[1:])
