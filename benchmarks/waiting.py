"""Where users wait, beside the last release, turn by turn. Both must store the same counts."""

import itertools
import os
import shlex
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import duckdb

ROOT, RELEASE = Path(__file__).parent.parent, "e1e8a2e"
LEAST = "ingest --k 3 --select 17 --snr 4 --frames 1e4"
ONE_CORE = "--snr 8 --method importance --jobs 1"
MONTE_CARLO = {
    "one (5,3) code, soft, 3e8 frames": "--k 3 --select 17 --snr 4 --decoder soft --frames 3e8",
    "Hamming on the BSC, 5e8 frames": "--codes hamming:7,4 --channel bsc --p 0.01 --frames 5e8",
    "k = 10, soft-map, 16 × 1e5 frames": "--k 10 --snr 4 --decoder soft-map --frames 1e5",
}
STUDY = (
    "ingest --k 2 --select all --method monte-carlo",
    "ingest --k 2 --method importance --snr 0:14",
    "ingest --k 3 --method monte-carlo",
    "ingest --k 3 --select pareto --method importance --snr 0:14",
)


class Version:
    def __init__(self, folder, *paths):
        self.folder, self.stores = folder, (folder / f"{i}.duckdb" for i in itertools.count())
        folder.mkdir()
        paths = os.pathsep.join(map(str, paths))
        self.settings = {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(folder / "cache")}

    def seconds(self, arguments, is_new=True):
        self.store = next(self.stores) if is_new else self.store
        command = [sys.executable, "-m", "fcc", *shlex.split(arguments)]
        settings, began = (
            os.environ | self.settings | {"FCC_DB": str(self.store)},
            time.perf_counter(),
        )
        subprocess.run(command, cwd=self.folder, env=settings, capture_output=True, check=True)
        return time.perf_counter() - began

    def counts(self):
        with duckdb.connect(self.store, read_only=True) as store:
            return store.sql("select count(*), bit_xor(hash(c)) from frame_counts as c").fetchall()


def main(folder):
    subprocess.run(["git", "archive", "-o", folder / "old.tar", RELEASE], cwd=ROOT, check=True)
    with tarfile.open(folder / "old.tar") as archive:
        archive.extractall(folder / "source", filter="data")
    both = (
        Version(folder / "old", folder / "source"),
        Version(folder / "new", ROOT),
    )

    def row(title, measure, turns=1):
        taken = [[measure(version) for version in both] for _ in range(turns)]
        old, new = map(statistics.median, zip(*taken, strict=True))
        print(f"{title:<44}{old:>8.2f}{new:>8.2f}{new / old:>8.2f}", flush=True)
        if both[0].store.exists() and both[0].counts() != both[1].counts():
            sys.exit("The stored counts differ.")

    def beyond(arguments, few, many):
        """Start-up left out."""
        return lambda v: -v.seconds(f"{arguments} {few}") + v.seconds(f"{arguments} {many}")

    print(f"{'seconds':<44}{'0.4.0':>8}{'now':>8}{'share':>8}")
    row("compiling, at the first ingest", lambda v: v.seconds(LEAST) - v.seconds(LEAST))
    row("the least ingest, compiled", lambda v: v.seconds(LEAST), 31)
    row(
        "check of a small code",
        lambda v: v.seconds(f"check {ROOT / 'data/examples/or-k3.csv'}"),
        31,
    )
    for version in both:
        version.seconds("ingest --k 3")
    row("ingest --k 3", lambda v: v.seconds("ingest --k 3"), 7)
    for version in both:
        version.seconds(f"ingest --k 2 {ONE_CORE}")
        version.seconds("ingest --k 9 --snr 4 --decoder soft-map --frames 1")
    for title, request in MONTE_CARLO.items():
        for version in both:
            version.seconds(f"ingest {request.partition(' --frames')[0]} --frames 1")
        row(title, lambda v, request=request: v.seconds(f"ingest {request} --jobs 1"), 3)
    row(
        "design of the weight, k = 1,000, t = 4",
        lambda v: v.seconds("design --function weight --k 1000 --t 4"),
        3,
    )
    row(
        "importance sampling, k = 3, 3e7 frames",
        beyond(f"ingest --k 3 --select 17 {ONE_CORE} --frames", 1, "3e7"),
        3,
    )
    row(
        "importance sampling, k = 8, 16 × 3e5",
        beyond(f"ingest --k 8 {ONE_CORE} --frames", 1, "3e5"),
    )
    row(
        "importance sampling, k = 12, 16 × 5e4",
        beyond(f"ingest --k 12 {ONE_CORE} --frames", 1, "5e4"),
    )
    row(
        "four ingests of the paper's codes",
        lambda v: sum(v.seconds(c, c == STUDY[0]) for c in STUDY),
    )
    row("their report", lambda v: v.seconds("report", False), 3)
    row(
        "what --figures adds",
        lambda v: v.seconds("report --figures f", False) - v.seconds("report", False),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
