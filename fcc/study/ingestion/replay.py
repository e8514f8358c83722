"""The command that repeats an ingest, for the record of runs."""

import shlex
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from fcc.codes.function import Function
from fcc.study.ingestion.parsing import MAX_FRAMES, parse_decoders
from fcc.study.ingestion.request import Request


def replay_command(
    given: Mapping[str, Any],
    function: Function,
    selection: str | list[int] | None,
    request: Request,
) -> str:
    """The command that gives the same counts, with defaults left out."""
    spec, t, codes, channel = given["function"], given["t"], given["codes"], request.channel
    default_decoders = parse_decoders(None, request.method, channel)
    flag = channel.flag.lstrip("-")
    levels = channel.default_levels if given[flag] is None else given[flag]
    sources = [] if codes is None else codes if isinstance(codes, list | tuple) else [codes]
    files = list(
        dict.fromkeys(s if isinstance(s, str | Path) else "(given in Python)" for s in sources)
    )
    flags: dict[str, tuple[Any, Any]] = {
        "function": (spec if isinstance(spec, str) else f"table:{_listed(function.values)}", "or"),
        "k": (function.k if codes is None else None, None),
        "t": (t or 1, 1),
        "codes": (files or None, None),
        "as": (given["as_"], None),
        "order": (given["order"], None),
        "n": (given["n"], None),
        "select": (_listed(selection) if isinstance(selection, list) else selection, None),
        "channel": (channel.name, "awgn"),
        flag: (
            levels if isinstance(levels, str) else _listed(request.values),
            channel.default_levels,
        ),
        "snr-type": (request.snr_type, "ebn0"),
        "decoder": (_listed(request.decoders), _listed(default_decoders)),
        "method": (request.method, "auto"),
        "precision": (request.precision, None),
        "frames": (request.frames, None),
        "errors": (request.errors, None),
        "max-frames": (request.max_frames, None),
        "keep-frames": (
            "all" if request.keep_frames > MAX_FRAMES else request.keep_frames,
            1000,
        ),
        "seed": (request.seed, 0),
    }
    changed = (
        f"--{flag} {shlex.quote(str(each))}"
        for flag, (value, default) in flags.items()
        if value != default
        for each in (value if isinstance(value, list) else [value])
    )
    return " ".join(["fcc ingest", *changed, *["--baselines"] * bool(given["baselines"])])


def _listed(items: Iterable[object]) -> str:
    return ",".join(map(str, items))
