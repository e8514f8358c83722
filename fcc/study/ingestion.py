"""An ingest from end to end: find or read codes, evaluate them, store the counts."""

import logging
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from fcc.channel.snr import SNR_TYPES, SnrSpec, parse_snr
from fcc.codes.code import Code, to_words
from fcc.codes.distances import errors_corrected
from fcc.codes.function import Function
from fcc.codes.limits import (
    check_errors_corrected,
    check_errors_to_test,
    check_message_bits,
    check_whole,
)
from fcc.errors import InputError, quoted
from fcc.files import function_specs
from fcc.files.codebook import read_codes
from fcc.files.function_specs import FunctionSpec
from fcc.store.code_rows import function_rows
from fcc.store.connection import reusing_engines
from fcc.store.inventory import stored_function_name
from fcc.store.location import StorePath, store_path
from fcc.store.opening import prepare
from fcc.store.recorder import Recorder
from fcc.study import parsing
from fcc.study.catalogue import catalogue
from fcc.study.cluster import cluster_workers
from fcc.study.evaluation import Evaluation, Progress
from fcc.study.parsing import CodesSpec, Count
from fcc.study.replay import replay_command
from fcc.study.request import Request
from fcc.study.selection import Family, families, needs_groups, selected_ids, store_users_codes
from fcc.study.workers import local_threads

_log = logging.getLogger("fcc")


@dataclass(frozen=True)
class Ingested:
    """What an ingest found and did."""

    found: str  # a sentence for people
    code_ids: tuple[int, ...]  # the codes that were evaluated
    new_frames: int
    capped: tuple[tuple[str, str, float], ...]  # name, decoder, Eb/N0: points short of `errors`


def ingest(
    function: FunctionSpec = "or",
    k: int | None = None,
    t: int | None = None,
    *,
    codes: CodesSpec | None = None,
    select: str | int | Iterable[int] | None = None,
    snr: SnrSpec = "-2:1:8",
    snr_type: str = "ebn0",
    decoder: str | Iterable[str] | None = None,
    frames: Count | None = None,
    errors: Count | None = None,
    max_frames: Count | None = None,
    keep_frames: Count = 1000,
    method: str = "monte-carlo",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: StorePath = None,
    progress: Progress | None = None,
) -> Ingested:
    """Do what `fcc ingest` does. Each argument is the flag of that name.

    `progress` is called now and then with a stage's name, the work done and the work in all.
    """
    method = parsing.parse_choice("--method", method, parsing.METHODS)
    decoders, asked_for_hard = parsing.parse_decoders(decoder, method)
    request = Request(
        decibels=parse_snr(snr),
        snr_type=parsing.parse_choice("--snr-type", snr_type, SNR_TYPES),
        decoders=decoders,
        method=method,
        frames=parsing.parse_count("--frames", frames),
        errors=parsing.parse_count("--errors", errors),
        max_frames=parsing.parse_count("--max-frames", max_frames),
        keep_frames=parsing.parse_keep_frames(keep_frames),
        seed=check_whole("--seed", seed, 0, 2**63 - 1),
    )
    selection, threads = parsing.parse_selection(select), parsing.parse_jobs(jobs)
    work = _functions_and_codes(function, k, t, codes, selection)
    for each, given in work.items():
        request.check_size(0 if selection == "none" else len(given) or 1, each.k)
    if asked_for_hard:
        _log.warning(
            "The hard decoders are exact already: see exact_error_rates. Sampling soft only."
        )

    path, report = store_path(db), progress or (lambda stage, done, total: None)
    command = replay_command(function, next(iter(work)), t, codes, selection, snr, request)
    with (
        cluster_workers(scheduler) if scheduler else local_threads(threads) as workers,
        reusing_engines(),
    ):
        prepare(path)
        with Recorder(path, command) as recorder:
            report("Finding codes", 0, 0)
            found, chosen = _store_and_select(work, t or 1, selection, request, recorder)
            evaluation = Evaluation(chosen, request, recorder, workers, report)
            if chosen:
                evaluation.run()
    ids = tuple(code_id for family in chosen for code_id in family.code_ids.tolist())
    return Ingested(found, ids, evaluation.new_frames, tuple(evaluation.capped))


def _functions_and_codes(
    spec: FunctionSpec,
    k: int | None,
    t: int | None,
    codes: CodesSpec | None,
    selection: str | list[int] | None,
) -> dict[Function, list[Code]]:
    """Each function to work on, with the user's codes for it; none means to find them."""
    if codes is None:
        function = function_specs.function(spec, k)
        check_errors_corrected(1 if t is None else t, function.k)
        return {function: []}
    if selection not in (None, "all", "none"):
        raise InputError("--select picks among enumerated codes. With --codes, give all or none.")
    if isinstance(codes, str | os.PathLike):
        given = read_codes(codes)
    else:
        given = [codes] if isinstance(codes, Code) else list(codes)
    if not given or not all(isinstance(code, Code) for code in given):
        raise InputError("`codes` must be a path, a Code, or a list of Codes.")
    sizes = sorted({code.k for code in given})
    if k is not None and sizes != [check_message_bits(k)]:
        odd = next(code for code in given if code.k != k)
        raise InputError(f"{quoted(odd.name)} has k = {odd.k}, not {k}. Drop --k.")
    functions = {size: function_specs.function(spec, size) for size in sizes}
    for code in given if t is not None else []:
        achieved = errors_corrected(to_words(code.codewords), functions[code.k])
        if achieved is not None and achieved < check_errors_to_test(t):
            _log.warning(
                "%s achieves t = %d, not %d. `fcc check` shows why.", quoted(code.name), achieved, t
            )
    return {functions[size]: [code for code in given if code.k == size] for size in sizes}


def _store_and_select(
    work: Mapping[Function, list[Code]],
    t: int,
    selection: str | list[int] | None,
    request: Request,
    recorder: Recorder,
) -> tuple[str, list[Family]]:
    sentences, chosen = [], []
    for function, given in work.items():
        recorder.add(function_rows(function))
        if given:
            mine = store_users_codes(function, given, recorder)
            chosen += [] if selection == "none" else mine
            found = f"{len(given):,} of your own."
        else:
            known = catalogue(function, t, recorder, needs_groups(selection))
            ids = selected_ids(known, selection, function, t, recorder.path, request)
            request.check_size(len(ids), function.k)
            chosen += families(function, ids, recorder.path)
            found = known.summary
        name = stored_function_name(recorder.path, function)
        if name != function.name:
            _log.warning("The store knows %s by the name %s.", quoted(function.name), quoted(name))
        sentences.append(
            f"Codes for {name}, k = {function.k}{'' if given else f', t = {t}'}: {found}"
        )
    return "\n".join(sentences), chosen
