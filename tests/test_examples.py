"""The examples in docstrings and documents run as written."""

import doctest
import importlib
import re
from pathlib import Path

import pytest

pytestmark = pytest.mark.host
ROOT = Path(__file__).resolve().parents[1]
WITH_EXAMPLES = [
    path for path in sorted((ROOT / "puretone").rglob("*.py")) if "    >>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("path", [ROOT / "puretone/__init__.py", *WITH_EXAMPLES], ids=lambda path: path.stem)
def test_docstring_examples(path):
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert attempted
    assert not failed


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
def test_document_examples(name):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / name).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})
