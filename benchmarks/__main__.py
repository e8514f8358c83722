"""Run each benchmark in a process of its own, with the settings that it needs."""

import os
import subprocess
import sys

from llvmlite import binding

AVX2_ONLY = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2,+popcnt,+lzcnt",
    "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
    "OPENBLAS_CORETYPE": "Haswell",
}


def on_one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])


def run(title, module, settings, pin=None):
    print(f"\n{title}", flush=True)
    # Settings that hold OpenBLAS to older kernels would slow the peer unfairly.
    plain = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    environment = plain | {"OPENBLAS_NUM_THREADS": "1"} | settings
    return subprocess.run(
        [sys.executable, "-m", module], env=environment, preexec_fn=pin
    ).returncode


failures = [run(f"One core of {binding.get_host_cpu_name()}", "benchmarks.speed", {}, on_one_core)]
if binding.get_host_cpu_features().get("avx512f"):
    failures.append(run("The same, held to AVX2", "benchmarks.speed", AVX2_ONLY, on_one_core))
failures.append(run("Whole commands, on all cores", "benchmarks.commands", {}))
failures.append(run("Beside release 0.4.0", "benchmarks.waiting", {}))
failures.append(run("Codes over a linear code", "benchmarks.over_linear", {}, on_one_core))
failures.append(run("Designs", "benchmarks.designs", {}))
failures.append(run("The exported C", "benchmarks.firmware", {}))
failures.append(run("The report in Chromium", "benchmarks.page", {}))
sys.exit(any(failures))
