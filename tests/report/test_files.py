import os
import re

import pytest

from lemmacheck.report.files import safe_name, write_atomically

IDS = [
    "a",
    "A",
    "a/b",
    "a-b",
    "a b",
    "../a",
    "/etc/a",
    "..",
    ".",
    "-a",
    "C:\\a",
    "a\0",
    "李",
    "王",
    "a\n",
    "\ud800",
]
IDS += ["index", "README", "readme", "results", "nul", "x" * 5000, "x" * 5001, "a.tex", safe_name("A")]


def test_names_are_plain_short_and_distinct():
    names = list(map(safe_name, IDS))
    assert all(re.fullmatch(r"[a-z0-9_][a-z0-9_-]{0,79}", name) for name in names)
    assert len(set(names)) == len(IDS)
    assert not {"index", "readme", "results", "nul"} & set(names)


def test_an_unchanged_file_is_not_touched(tmp_path):
    path = tmp_path / "new" / "a.txt"
    write_atomically(path, "é\n")
    os.utime(path, (1, 1))
    write_atomically(path, "é\n")
    assert path.stat().st_mtime == 1
    write_atomically(path, "è\n")
    assert path.read_bytes() == "è\n".encode()


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (tmp_path / "folder").mkdir()
    with pytest.raises(OSError):
        write_atomically(tmp_path / "folder", "text")
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]
