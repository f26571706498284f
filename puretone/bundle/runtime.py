"""Python for the browser: only the modules that the page uses, as bytecode."""

import gzip
import io
import tarfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

from . import node
from .cache import PACKAGE, copy_files, package_files

_NOT_FOR_BROWSERS = {"bundle", "cli", "__main__.py"}


@dataclass(frozen=True)
class Runtime:
    libraries: bytes
    """The standard library and numpy. They seldom change, so browsers keep them across updates."""
    package: bytes
    startup: str


def precompile(workshop: Path, numpy_wheel: Path) -> Runtime:
    work = workshop / "python"
    with zipfile.ZipFile(numpy_wheel) as wheel:
        wheel.extractall(work / "site-packages")
    shipped = [path for path in package_files() if path.relative_to(PACKAGE).parts[0] not in _NOT_FOR_BROWSERS]
    copy_files(shipped, PACKAGE.parent, work / "site-packages")
    copy_files([PACKAGE / "bundle" / "precompile.py"], PACKAGE / "bundle", work)
    node.run(
        "node", ["tools/precompile.js", str(work)], workshop, "the package failed in Pyodide: mend the error above"
    )
    out = work / "out"
    files = {path.relative_to(out).as_posix(): path.read_bytes() for path in (out / "lib").rglob("*") if path.is_file()}
    own = {name: files.pop(name) for name in list(files) if "/site-packages/puretone/" in name}
    return Runtime(_archive(files), _archive(own), (out / "startup.json").read_text(encoding="utf-8"))


def compress(content: bytes) -> bytes:
    """gzip, with no date or system in its header."""
    buffer = io.BytesIO()
    with gzip.GzipFile(fileobj=buffer, mode="wb", mtime=0) as stream:
        stream.write(content)
    return buffer.getvalue()


def _archive(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, content in sorted(files.items()):
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return compress(buffer.getvalue())
