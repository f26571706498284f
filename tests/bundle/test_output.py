import json
from hashlib import sha256
from pathlib import Path

import pytest

from puretone import InputError
from puretone.bundle import assemble, numpy_wheel
from puretone.bundle.output import RECORD, Output
from tests.browser.harness import Host

FIRST = {"index.html": b"one", "assets/a-1.js": b"1"}
SECOND = {"index.html": b"two", "assets/a-2.js": b"2"}


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file() and p.name != RECORD
    }


def test_a_folder_that_no_build_made_is_refused_and_untouched(tmp_path):
    (tmp_path / "index.html").write_bytes(b"mine")
    with pytest.raises(InputError, match="did not put there"):
        assemble.build_site(tmp_path)
    assert contents(tmp_path) == {"index.html": b"mine"}


def test_a_rebuild_removes_its_own_old_files_and_no_others(tmp_path):
    Output.at(tmp_path).replace_with(FIRST, "1")
    (tmp_path / "CNAME").write_bytes(b"mine")
    Output.at(tmp_path).replace_with(SECOND, "2")
    assert contents(tmp_path) == {**SECOND, "CNAME": b"mine"}
    assert Output.at(tmp_path).is_whole()
    (tmp_path / "assets/a-2.js").write_bytes(b"x")
    assert not Output.at(tmp_path).is_whole()


def test_a_build_that_fails_while_writing_leaves_the_previous_site_whole(tmp_path, monkeypatch):
    Output.at(tmp_path).replace_with(FIRST, "1")
    write = Path.write_bytes

    def full_disk(path, content):
        write(path, content[:1] if content == b"two" else content)
        if content == b"two":
            raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", full_disk)
        with pytest.raises(OSError, match="No space"):
            Output.at(tmp_path).replace_with(SECOND, "2")
    assert FIRST.items() <= contents(tmp_path).items()
    Output.at(tmp_path).replace_with(SECOND, "2")
    assert contents(tmp_path) == SECOND


def test_numpy_is_accepted_only_with_the_locked_digest(tmp_path, monkeypatch):
    lock = {
        "info": {"version": "0"},
        "packages": {"numpy": {"file_name": "n.whl", "sha256": sha256(b"right").hexdigest()}},
    }
    (tmp_path / "pyodide-lock.json").write_text(json.dumps(lock))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PURETONE_NUMPY_FROM", str(tmp_path))
    (tmp_path / "n.whl").write_bytes(b"wrong")
    with pytest.raises(InputError, match="SHA-256"):
        numpy_wheel.numpy_wheel(tmp_path)
    (tmp_path / "n.whl").write_bytes(b"right")
    assert numpy_wheel.numpy_wheel(tmp_path).read_bytes() == b"right"
    (tmp_path / "n.whl").unlink()
    assert numpy_wheel.numpy_wheel(tmp_path).read_bytes() == b"right"


def test_the_mirror_is_tried_when_the_cdn_fails(tmp_path, monkeypatch):
    lock = {
        "info": {"version": "0"},
        "packages": {"numpy": {"file_name": "n.whl", "sha256": sha256(b"right").hexdigest()}},
    }
    (tmp_path / "pyodide-lock.json").write_text(json.dumps(lock))
    host = Host(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv("PURETONE_NUMPY_FROM", raising=False)
    monkeypatch.setattr(numpy_wheel, "CDN", host.url + "v{version}/{name}")
    monkeypatch.setattr(numpy_wheel, "_from_mirror", lambda name: b"right")
    assert numpy_wheel.numpy_wheel(tmp_path).read_bytes() == b"right"
    assert host.requests == ["/v0/n.whl"]
    host.stop()
