"""fcc against its peers on one core, turn by turn in one process."""

import math
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fcc
from benchmarks import aff3ct, long_peers
from benchmarks.peers import Outcome, channel_loop, komm_loop, numpy_loop, sionna_loop
from benchmarks.record_peers import diagram_pass
from fcc.channels.awgn import CHANNEL, draw_llrs
from fcc.channels.snr import snr_point
from fcc.codes.kinds.table_code import to_code
from fcc.compiling.kernels import kernel
from fcc.compiling.simd import LANES, lane_rows
from fcc.search.enumeration.front import front_codes

TURNS = 3
FCC_SECONDS, PEER_SECONDS = 3, 1


class Case(NamedTuple):
    title: str
    function: object
    codes: list[fcc.Code]
    decoder: str
    peers: dict[str, Callable]
    channel: str = "awgn"
    level: float = 4


def cases():
    groups = [group.code for group in fcc.enumerate_codes("or", 3)]
    one, hamming, by_numpy = groups[16:17], [fcc.code("hamming:7,4")], {"NumPy": numpy_loop}
    yield Case("one (5,3) code, soft", "or", one, "soft", by_numpy)
    yield Case("55 codes, soft", "or", groups, "soft", by_numpy)
    yield Case("55 codes, hard", "or", groups, "hard", by_numpy)
    yield Case("one (5,3) code, soft, 8 dB", "or", one, "soft", by_numpy, level=8)
    by_aff3ct = {"AFF3CT": aff3ct.simulate} if aff3ct.PROGRAM else {}
    has_sionna = Path(os.environ.get("SIONNA_PYTHON", "absent")).exists()
    peers = {"komm": komm_loop} | by_aff3ct | ({"Sionna": sionna_loop} if has_sionna else {})
    yield Case("Hamming (7,4), soft", "identity", hamming, "soft", peers)
    for k in (8, 12):
        # Of the front, the code with the greatest upper sum is the slowest to decode.
        code = to_code(front_codes(k, 1, 0, [0])[0], k + 2, "front 1")
        yield Case(f"OR with k = {k}, soft", "or", [code], "soft", by_numpy)
    for channel, level in (
        ("rayleigh", 10),
        ("bsc", 0.01),
        ("bec", 0.01),
        ("z", 0.01),
        ("bsc", 0.1),
    ):
        decoder, peer = "soft" if channel == "rayleigh" else "hard", partial(channel_loop, channel)
        title = f"Hamming (7,4), {channel} at {level}"
        yield Case(title, "identity", hamming, decoder, {"NumPy": peer}, channel, level)
    weight, bch = [fcc.design("weight", 256, 2).code], [fcc.code("bch:63,51")]
    peers = {"NumPy": long_peers.soft_by_weight}
    yield Case("long: weight 256, soft, 6 dB", "weight", weight, "soft", peers, level=6)
    peers = {"NumPy": long_peers.hard_by_weight}
    yield Case("long: weight 256, bsc at 0.001", "weight", weight, "hard", peers, "bsc", 0.001)
    peers = {
        "NumPy": long_peers.syndrome_table,
        **by_aff3ct,
        "komm": long_peers.komm_table,
        "galois": long_peers.galois_bch,
    }
    yield Case("long: BCH (63,51), bsc at 0.01", "identity", bch, "hard", peers, "bsc", 0.01)
    peers = {"NumPy": long_peers.viterbi}
    yield Case("long: BCH (63,51), soft, 5 dB", "identity", bch, "soft", peers, level=5)
    for formula, fields in (("a > b", "a:u32,b:u32"), ("argmax(x)", "x:u8[4]")):
        code = fcc.design(formula, fields=fields).code
        for decoder, channel, level in (("soft", "awgn", 6), ("hard", "bsc", 0.001)):
            title, peers = f"record: {formula}, {decoder}", {"NumPy": diagram_pass}
            yield Case(title, code.function, [code], decoder, peers, channel, level)


def timed_ingest(case, frames, seed, jobs=1):
    """The real path, from creating the store to closing it."""
    with tempfile.TemporaryDirectory() as folder:
        db, began = Path(folder, "bench.duckdb"), time.perf_counter()
        request = {"codes": case.codes, "decoder": case.decoder, "channel": case.channel}
        request["snr" if case.channel in ("awgn", "rayleigh") else "p"] = case.level
        fcc.ingest(case.function, **request, frames=frames, seed=seed, jobs=jobs, db=db)
        seconds = time.perf_counter() - began
        totals = """select sum(frames), sum(weighed * (bit_errors > 0)::int),
            sum(weighed * function_error::int)
            from (select *, frames * coalesce(weight, 1) as weighed from all_frame_counts)"""
        return Outcome(*map(int, fcc.query(totals, db=db).row(0)), seconds)


@kernel
def _draw_noise(noise, counters, llrs, blocks):
    for block in range(blocks):
        counters[0] = block
        draw_llrs(noise, counters, llrs)


def noise_ceiling(n=5, blocks=2_000_000):
    """Frames a second if drawing each one's noise were all there is to do."""
    noise, speeds = CHANNEL.noise(0, n, snr_point(4, "ebn0", 3, n)), []
    for _ in range(TURNS + 1):
        began = time.perf_counter()
        _draw_noise(noise, lane_rows(1, np.uint64)[0], lane_rows(n + 1, np.int32), blocks)
        speeds.append(blocks * LANES / (time.perf_counter() - began))
    return statistics.median(speeds[1:])


def frames_for(case, seconds):
    """Also compiles, if that is still to do."""
    frames = 10**5
    while (taken := timed_ingest(case, frames, seed=0).seconds) < 1 or frames == 10**5:
        frames *= 4
    while taken < 0.8 * seconds:  # A short run is mostly start-up, so one guess falls short.
        frames = round(frames * seconds / taken)
        taken = timed_ingest(case, frames, seed=0).seconds
    return frames


def largest_gap(ours, theirs, case, peer):
    """In standard errors. Codes that share their noise count as one."""
    mine, peers = (Outcome(*map(sum, zip(*turns, strict=True))) for turns in (ours, theirs))
    gaps, codes = [], len(case.codes)
    # In float32, that peer cannot settle ties between messages that differ only in late bits.
    has_rough_ties = peer is diagram_pass and case.decoder == "hard"
    for count in ("frame_errors", "function_errors")[has_rough_ties:]:
        rate, peer_rate = (getattr(each, count) / each.frames for each in (mine, peers))
        # The extra error keeps a handful of expected ones from looking like a disagreement.
        error = math.sqrt(rate * codes * (1 / mine.frames + 1 / peers.frames)) + 1 / peers.frames
        gaps.append(abs(rate - peer_rate) / error)
    return max(gaps)


def at_its_best(peer, case):
    """The peer on this case, at its fastest batch size, as a function of the seed."""
    k = case.codes[0].k
    values = fcc.function(case.function, k).values if k <= 12 else ()
    run = partial(peer, case.codes, values, case.decoder, case.level)
    sizes = [size for size in (64, 256, 1000, 4000, 20_000) if size * len(values) < 2e7]
    sizes = sizes[-2:] if peer is sionna_loop else sizes  # It takes seconds to start.
    sizes = [16, 64] if peer is long_peers.viterbi else sizes
    sizes = [64] if peer is aff3ct.simulate else sizes
    return partial(run, max(sizes, key=lambda size: run(size, 0.3, 0).speed), PEER_SECONDS)


def median_speed(turns):
    return statistics.median(turn.speed for turn in turns) / 1e6


def compare(case):
    """Prints fcc's speed once, with each peer beside it. Tells whether their rates agree."""
    fastest = {name: at_its_best(peer, case) for name, peer in case.peers.items()}
    frames, ours, theirs = frames_for(case, FCC_SECONDS), [], {name: [] for name in fastest}
    for seed in range(TURNS):
        ours.append(timed_ingest(case, frames, seed))
        for name, run in fastest.items():
            theirs[name].append(run(seed))
    lead, do_agree = f"{case.title:<32}{median_speed(ours):>7.1f}", True
    for name, turns in theirs.items():
        ratios = sorted(mine.speed / other.speed for mine, other in zip(ours, turns, strict=True))
        gap = largest_gap(ours, turns, case, case.peers[name])
        print(
            f"{lead:<39}{median_speed(turns):>8.4f} {name:<7}"
            f"{median_speed(ours) / median_speed(turns):>5.0f} "
            f"({ratios[0]:.0f} to {ratios[-1]:.0f}); rates {gap:.1f} standard errors apart",
            flush=True,
        )
        corrects_only_t = name in ("galois", "AFF3CT") and case.decoder == "hard"
        lead, do_agree = "", do_agree and (gap < 4.5 or corrects_only_t)
    return do_agree


if __name__ == "__main__":
    if not aff3ct.PROGRAM:
        print("There is no aff3ct on the PATH, so that peer is left out.")
    print(f"{'million frames/s':<32}{'fcc':>7}{'peer':>8}{'ratio':>13}")
    print(f"{'the noise of n = 5 alone':<32}{noise_ceiling() / 1e6:>7.0f}", flush=True)
    agreed = [compare(case) for case in cases() if len(sys.argv) < 2 or sys.argv[1] in case.title]
    if not all(agreed):
        sys.exit("fcc and a peer measured different error rates.")
