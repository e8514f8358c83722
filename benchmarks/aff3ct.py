"""AFF3CT, the C++ simulator, with its fastest settings that decode rightly."""

import math
import shutil
import subprocess

from benchmarks.peers import Outcome

PROGRAM = shutil.which("aff3ct")
_ALWAYS = "-C BCH -t 1 -F 64 --chn-implem FAST -e 1000000000 --ter-freq 0 --sim-no-colors"
_BY_DECODER = {
    "hard": "--sim-noise-type EP --chn-type BSC --mdm-type OOK --dec-implem FAST --src-type AZCW",
    # On the all-zero word it counts no errors here, and it has no FAST decoder of this type.
    "soft": "--dec-type ML --dec-implem STD --src-type RAND --src-implem FAST",
}


def simulate(codes, values, decoder, level, batch, seconds, seed):
    """Its own clock counts, which leaves out its start. Its BCH decoder corrects only t errors."""
    [code] = codes
    t = (code.n - code.k) // code.n.bit_length()
    request = f"-N {code.n} -K {code.k} -T {t} -R {level} --sim-seed {seed}"
    flags = f"{_ALWAYS} {_BY_DECODER[decoder]} {request} --sim-stop-time {math.ceil(seconds)}"
    said = subprocess.run([PROGRAM, *flags.split()], capture_output=True, text=True, check=True)
    [*_, row] = (line for line in said.stdout.splitlines() if "||" in line and "#" not in line)
    _, counts, timing = row.split("||")
    frames, _, errors = map(int, counts.split("|")[:3])
    return Outcome(frames, errors, errors, frames * code.k / 1e6 / float(timing.split("|")[0]))
