"""Building exported C, strictly and under the sanitizers."""

import shutil
import subprocess

import pytest

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]
SANITIZED = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


def compile_with(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"no {program} on the PATH, so the exported C was not compiled")
    done = subprocess.run([program, *STRICT, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def build_and_run(*sources, given=b"", flags=SANITIZED):
    compile_with("cc", "-std=c99", *flags, *sources, "-o", "program")
    quiet = {"ASAN_OPTIONS": "detect_leaks=0"}  # Nothing allocates, and containers may forbid it.
    return subprocess.run(["./program"], input=given, capture_output=True, env=quiet)
