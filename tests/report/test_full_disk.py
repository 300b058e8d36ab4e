"""A full disk gives one sentence and leaves nothing behind, whatever the format."""

import os
import subprocess
import sys

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="needs setrlimit")]

# No file of this process can grow beyond the limit, which fails a write as a full disk does.
PROGRAM = """
import resource, sys
import roc_widgets as rw

explorer = rw.explore(n_permutations=9, band=None)
explorer.wait()
resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[1]),) * 2)
for name in ("results.xlsx", "results.json"):
    try:
        explorer.write_report(name)
    except rw.DataError as error:
        print(error)
"""


@pytest.mark.parametrize("room", [0, 3_000])
def test_a_workbook_fails_as_any_other_file_does(tmp_path, room):
    (tmp_path / "results.xlsx").write_text("before")
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", PROGRAM, str(room)]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stderr == ""
    assert done.stdout.splitlines() == [
        f"Cannot write 'results.{kind}': File too large." for kind in ("xlsx", "json")
    ]
    assert [path.read_text() for path in tmp_path.iterdir()] == ["before"]
