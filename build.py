#!/usr/bin/env python3
"""Build, serve, test or benchmark puretone. It needs only Python 3.11+, and keeps all else in .venv."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(group: str | None) -> None:
    """Make .venv and put in it what pyproject.toml lists, unless that is there already."""
    import tomllib  # after the version check
    import venv

    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    wanted = settings["project"]["dependencies"] + settings["project"]["optional-dependencies"]["site"]
    wanted += settings["dependency-groups"].get(group, [])
    record = VENV / "puretone-requirements.txt"
    present = record.read_text(encoding="utf-8").splitlines() if record.exists() and PYTHON.exists() else []
    if set(wanted) <= set(present):
        return
    print("Installing Python packages into .venv (once)", file=sys.stderr, flush=True)
    if not present:
        try:
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError):
            sys.exit("build.py: .venv could not be made: on Debian or Ubuntu, install python3-venv")
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *wanted]):
        sys.exit("build.py: pip could not install the packages: check the network and try again")
    record.write_text("\n".join(sorted({*present, *wanted})), encoding="utf-8")


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this is the file that an older Python meets first
        sys.exit("build.py: this is Python {}.{}: use 3.11 or later".format(*sys.version_info))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--single-file", action="store_true", help="also write dist/puretone.html")
    commands = parser.add_subparsers(dest="command", title="commands (with none, build the site into dist/)")
    commands.add_parser("serve", help="build if needed, then serve on this machine").add_argument("--port")
    test = commands.add_parser("test", help="lint, types, and the tests in CPython, Pyodide and browsers")
    test.add_argument("parts", nargs="*", help="any of lint, package, pyodide, browser (default: all)")
    bench = commands.add_parser("bench", help="the benchmarks, each beside its peer")
    bench.add_argument("parts", nargs="*", help="any of accuracy, engine, pyodide, measure, page (default: all)")
    arguments = parser.parse_args()

    install(arguments.command)
    if arguments.command in ("test", "bench"):
        task = ["tests.run" if arguments.command == "test" else "tests.benchmarks", *arguments.parts]
    elif arguments.command == "serve":
        task = ["puretone", "serve", "dist", *(["--port", arguments.port] if arguments.port else [])]
    else:
        task = ["puretone", "site", "dist", *(["--single-file"] if arguments.single_file else [])]
    os.chdir(ROOT)
    command = [str(PYTHON), "-m", *task]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that stopping this process stops the server
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
