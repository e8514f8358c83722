"""fcc against its peers on one core, turn by turn in one process."""

import math
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import fcc
from benchmarks.peers import Outcome, komm_loop, numpy_loop
from fcc.codes.code import to_code
from fcc.search.enumeration.front import front_codes

EBN0_DB = 4
TURNS = 3
FCC_SECONDS, PEER_SECONDS = 8, 2


class Case(NamedTuple):
    title: str
    function: str
    codes: list[fcc.Code]
    decoder: str
    peer: Callable
    target: int


def cases():
    groups = [group.code for group in fcc.enumerate_codes("or", 3)]
    hamming = fcc.read_codes(Path(__file__).parent.parent / "data/examples/hamming-7-4.txt")
    yield Case("one (5,3) code, soft", "or", groups[16:17], "soft", numpy_loop, 30)
    yield Case("55 codes, soft", "or", groups, "soft", numpy_loop, 60)
    yield Case("55 codes, hard", "or", groups, "hard", numpy_loop, 60)
    yield Case("Hamming (7,4), soft", "identity", hamming, "soft", komm_loop, 50)
    for k in (8, 12):
        # Of the front, the code with the greatest upper sum is the slowest to decode.
        code = to_code(front_codes(k, 1, 0, [0])[0], k + 2, "front 1")
        yield Case(f"OR with k = {k}, soft", "or", [code], "soft", numpy_loop, 20)


def timed_ingest(case, frames, seed, jobs=1):
    """The real path, from creating the store to closing it."""
    with tempfile.TemporaryDirectory() as folder:
        db, began = Path(folder, "bench.duckdb"), time.perf_counter()
        request = {"codes": case.codes, "decoder": case.decoder, "snr": EBN0_DB, "frames": frames}
        fcc.ingest(case.function, **request, seed=seed, jobs=jobs, db=db)
        seconds = time.perf_counter() - began
        totals = "select sum(frames), sum(frame_errors), sum(function_errors) from error_rates"
        return Outcome(*map(int, fcc.query(totals, db=db).row(0)), seconds)


def frames_for(case, seconds):
    """Also compiles, if that is still to do."""
    frames = 10**5
    while (taken := timed_ingest(case, frames, seed=0).seconds) < 2 or frames == 10**5:
        frames *= 4
    return round(frames * seconds / taken)


def largest_gap(ours, theirs, codes):
    """In standard errors. Codes that share their noise count as one."""
    mine, peers = (Outcome(*map(sum, zip(*turns, strict=True))) for turns in (ours, theirs))
    gaps = []
    for count in ("frame_errors", "function_errors"):
        rate, peer_rate = (getattr(each, count) / each.frames for each in (mine, peers))
        # The extra error keeps a handful of expected ones from looking like a disagreement.
        error = math.sqrt(rate * codes * (1 / mine.frames + 1 / peers.frames)) + 1 / peers.frames
        gaps.append(abs(rate - peer_rate) / error)
    return max(gaps)


def compare(case):
    values = fcc.function(case.function, case.codes[0].k).values

    def peer(batch, seconds, seed):
        return case.peer(case.codes, values, case.decoder, EBN0_DB, batch, seconds, seed)

    sizes = [size for size in (64, 256, 1000, 4000, 20_000) if size * len(values) < 2e7]
    batch = max(sizes, key=lambda size: peer(size, 0.3, 0).speed)
    frames, ours, theirs = frames_for(case, FCC_SECONDS), [], []
    for seed in range(TURNS):
        ours.append(timed_ingest(case, frames, seed))
        theirs.append(peer(batch, PEER_SECONDS, seed))
    ratios = sorted(mine.speed / other.speed for mine, other in zip(ours, theirs, strict=True))
    speeds = [statistics.median(turn.speed for turn in turns) / 1e6 for turns in (ours, theirs)]
    ratio, gap = statistics.median(ratios), largest_gap(ours, theirs, len(case.codes))
    print(
        f"{case.title:<22}{speeds[0]:>7.0f}{speeds[1]:>8.2f} {case.peer.__name__.split('_')[0]:<6}"
        f"{ratio:>5.0f} ({ratios[0]:.0f} to {ratios[-1]:.0f}), AVX-512 target {case.target}; "
        f"rates {gap:.1f} standard errors apart",
        flush=True,
    )
    return gap < 4.5


if __name__ == "__main__":
    print(f"{'million frames/s':<22}{'fcc':>7}{'peer':>8}{'ratio':>12}")
    agreed = [compare(case) for case in cases() if len(sys.argv) < 2 or sys.argv[1] in case.title]
    if not all(agreed):
        sys.exit("fcc and a peer measured different error rates.")
