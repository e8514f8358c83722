"""An ingest from end to end: find or read codes, evaluate them, store the counts."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from fcc.channels.probabilities import ChanceSpec
from fcc.channels.snr import SnrSpec
from fcc.errors import quoted
from fcc.estimation.monte_carlo.simulation import load_kernels
from fcc.files.function_specs import FunctionSpec
from fcc.store.code_rows import function_rows
from fcc.store.connection import reusing_engines
from fcc.store.inventory import stored_function_name
from fcc.store.location import StorePath
from fcc.store.opening import prepare
from fcc.store.recorder import Recorder
from fcc.study.ingestion.arguments import Arguments, CodesSpec, Count
from fcc.study.ingestion.baselines import baseline_families
from fcc.study.ingestion.catalogue import catalogue
from fcc.study.ingestion.cluster import cluster_workers
from fcc.study.ingestion.evaluation import Evaluation, Progress
from fcc.study.ingestion.request import Request, parse_request
from fcc.study.ingestion.selection import (
    Family,
    families,
    needs_groups,
    selected_ids,
    store_users_codes,
)
from fcc.study.ingestion.workers import Pending, Workers, local_threads

_log = logging.getLogger("fcc")


@dataclass(frozen=True)
class Ingested:
    """What an ingest found and did."""

    found: str  # a sentence for people
    code_ids: tuple[int, ...]  # the codes that were evaluated
    new_frames: int  # without those by which `auto` finishes the capped points
    capped: tuple[tuple[str, str, float], ...]  # name, decoder, Eb/N0 or p: short of `errors`
    importance_frames: int = 0  # new frames of importance sampling, for whatever reason
    unmet: tuple[tuple[str, str, float, str], ...] = ()  # short of `precision`, with the reason


class Outcome(NamedTuple):
    result: Ingested
    unfinished: list[tuple[str, str, float]]  # capped, with no other method to go by
    baseline_ids: tuple[int, ...]


def ingest(
    function: FunctionSpec = "or",
    k: int | None = None,
    t: int | None = None,
    *,
    codes: CodesSpec | None = None,
    as_: str | None = None,
    order: str | None = None,
    n: int | None = None,
    select: str | int | Iterable[int] | None = None,
    baselines: bool = False,
    channel: str = "awgn",
    snr: SnrSpec | None = None,
    snr_type: str = "ebn0",
    p: ChanceSpec | None = None,
    decoder: str | Iterable[str] | None = None,
    precision: float | str | None = None,
    frames: Count | None = None,
    errors: Count | None = None,
    max_frames: Count | None = None,
    keep_frames: Count = 1000,
    method: str = "auto",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: StorePath = None,
    progress: Progress | None = None,
) -> Ingested:
    """Do what `fcc ingest` does. Each argument is the flag of that name.

    `progress` is called now and then with a stage's name, the work done and the work in all.
    """
    arguments = Arguments(
        function=function,
        k=k,
        t=t,
        codes=codes,
        as_=as_,
        order=order,
        n=n,
        select=select,
        baselines=baselines,
        channel=channel,
        snr=snr,
        snr_type=snr_type,
        p=p,
        decoder=decoder,
        precision=precision,
        frames=frames,
        errors=errors,
        max_frames=max_frames,
        keep_frames=keep_frames,
        method=method,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        db=db,
    )
    return carry_out(parse_request(arguments), progress or _no_progress).result


def _no_progress(stage: str, done: float, total: float) -> None:
    pass


def carry_out(request: Request, progress: Progress) -> Outcome:
    plan, scheduler = request.plan, request.scheduler
    workers = cluster_workers(scheduler) if scheduler else local_threads(request.threads)
    with workers as pool, reusing_engines():
        loading = _load_kernels_meanwhile(request, pool)
        prepare(request.store)
        with Recorder(request.store, request.command) as recorder:
            progress("Finding codes", 0, 0)
            found, chosen = _store_and_select(request, recorder)
            baselines = []
            if request.wants_baselines:
                baselines = baseline_families(chosen, request.baseline_t, recorder)
            done = Evaluation(chosen + baselines, plan, recorder, pool, progress)
            if chosen:
                done.run()
        if loading:
            loading.result()
    only_finishes = plan.method == "auto" and not plan.precision
    result = Ingested(
        found,
        code_ids=_ids(chosen + baselines),
        new_frames=done.simulated_frames + (0 if only_finishes else done.weighed_frames),
        capped=tuple(point.label for point in done.capped),
        importance_frames=done.weighed_frames,
        unmet=tuple((*point.label, reason) for point, reason in done.unmet.items()),
    )
    unfinished = [p for p in done.capped if not (only_finishes and (p.is_soft or p.is_exact))]
    return Outcome(result, [point.label for point in unfinished], _ids(baselines))


def _ids(some: list[Family]) -> tuple[int, ...]:
    return tuple(code_id for family in some for code_id in family.code_ids.tolist())


def _load_kernels_meanwhile(request: Request, pool: Workers) -> Pending | None:
    plan, k = request.plan, max(function.k for function in request.subjects)
    simulates = request.selection != "none" and plan.method != "importance" and not plan.precision
    if request.scheduler or not simulates:
        return None
    return pool.submit(partial(load_kernels, k, plan.decoders, plan.levels(k, k)[0]))


def _store_and_select(request: Request, recorder: Recorder) -> tuple[str, list[Family]]:
    t, selection, plan = request.t, request.selection, request.plan
    sentences, chosen = [], []
    for function, given in request.subjects.items():
        recorder.add(function_rows(function))
        if given:
            mine = store_users_codes(function, given, recorder)
            chosen += [] if selection == "none" else mine
            found = f"{len(given):,} of your own."
        else:
            known = catalogue(function, t, recorder, needs_groups(selection))
            ids = selected_ids(known, selection, function, t, recorder.path, plan)
            plan.check_size(len(ids), function.k)
            chosen += families(function, ids, recorder.path)
            found = known.summary
        name = stored_function_name(recorder.path, function)
        if name != function.name:
            _log.warning("The store knows %s by the name %s.", quoted(function.name), quoted(name))
        sentences.append(
            f"Codes for {name}, k = {function.k}{'' if given else f', t = {t}'}: {found}"
        )
    return "\n".join(sentences), chosen
