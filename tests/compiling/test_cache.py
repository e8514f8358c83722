import os
import subprocess
import sys
from pathlib import Path

from tests.support import start

FILES = {
    "near/main.py": "from far.part import twice\nfrom fcc.compiling.kernels import kernel\n"
    "@kernel\ndef run(x):\n    return twice(x)\n",
    "near/unrelated.py": "",
    "far/part.py": "from far.numbers import FACTOR\nfrom fcc.compiling.kernels import inlined\n"
    "@inlined\ndef twice(x):\n    return FACTOR * x\n",
    "far/numbers.py": "FACTOR = 2\n",
}
SCRIPT = """
from toy.near.main import run
print(run(10), sum(run.built.stats.cache_hits.values()))
"""


def test_the_cache_follows_what_a_kernel_calls():
    def result_and_hits():
        settings = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
        return subprocess.check_output([sys.executable, "-c", SCRIPT], text=True, env=settings)

    def edit(name, text):
        Path("toy", name).parent.mkdir(parents=True, exist_ok=True)
        Path("toy", name).write_text(text.replace("from far", "from toy.far"))

    for name, text in FILES.items():
        edit(name, text)
    assert result_and_hits() == "20 0\n"
    edit("near/unrelated.py", "# changed")
    assert result_and_hits() == "20 1\n"
    edit("far/numbers.py", "FACTOR = 3\n")
    assert result_and_hits() == "30 0\n"
    edit("far/part.py", FILES["far/part.py"].replace("* x", "+ x"))
    assert result_and_hits() == "13 0\n"
    for kept in Path(os.environ.get("NUMBA_CACHE_DIR") or ".").rglob("main.run*.nbi"):
        kept.write_bytes(b"")
    assert result_and_hits() == "13 0\n"


def test_with_compiling_turned_off(db):
    ingest = start("ingest", "--k", 2, "--db", db, env={"NUMBA_DISABLE_JIT": "1"})
    complaint = ingest.communicate()[1]
    assert (ingest.returncode, "Traceback" in complaint) == (2, False)
    assert complaint.endswith("cannot run as plain Python. Unset it.\n")
