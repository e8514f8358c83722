"""The command that repeats an ingest, for the record of runs."""

import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fcc.channel.snr import SnrSpec
from fcc.codes.function import Function
from fcc.files.function_specs import FunctionSpec
from fcc.study.parsing import MAX_FRAMES, CodesSpec, parse_decoders
from fcc.study.request import Request


def replay_command(
    spec: FunctionSpec,
    function: Function,
    t: int | None,
    codes: CodesSpec | None,
    selection: str | list[int] | None,
    snr: SnrSpec,
    request: Request,
) -> str:
    """The command that gives the same counts, with defaults left out."""
    default_decoders = parse_decoders(None, request.method)[0]
    flags: dict[str, tuple[Any, Any]] = {
        "function": (spec if isinstance(spec, str) else f"table:{_listed(function.values)}", "or"),
        "k": (function.k if codes is None else None, None),
        "t": (t or 1, 1),
        "codes": (
            codes if codes is None or isinstance(codes, str | Path) else "(given in Python)",
            None,
        ),
        "select": (_listed(selection) if isinstance(selection, list) else selection, None),
        "snr": (snr if isinstance(snr, str) else _listed(request.decibels), "-2:1:8"),
        "snr-type": (request.snr_type, "ebn0"),
        "decoder": (_listed(request.decoders), _listed(default_decoders)),
        "method": (request.method, "monte-carlo"),
        "frames": (request.frames, None),
        "errors": (request.errors, None),
        "max-frames": (request.max_frames, None),
        "keep-frames": (
            "all" if request.keep_frames > MAX_FRAMES else request.keep_frames,
            1000,
        ),
        "seed": (request.seed, 0),
    }
    given = (
        f"--{flag} {shlex.quote(str(value))}"
        for flag, (value, default) in flags.items()
        if value != default
    )
    return " ".join(["fcc ingest", *given])


def _listed(items: Iterable[object]) -> str:
    return ",".join(map(str, items))
