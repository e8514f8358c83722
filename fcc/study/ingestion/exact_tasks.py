"""What views need for the rates that take no sampling: levels and exact counts."""

import logging
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from fcc.channels.channel import SoftChannel
from fcc.channels.levels import Level, snr_level
from fcc.channels.snr import snr_point
from fcc.codes.function import value_array
from fcc.estimation.exact.received_words import MAX_BITS, map_counts, nearest_counts
from fcc.store.code_rows import function_id
from fcc.store.columns import Tables
from fcc.store.count_rows import exact_rows, level_rows, point_rows, uncoded_rows
from fcc.store.inventory import Inventory
from fcc.store.recorder import Recorder
from fcc.study.ingestion.plan import Plan
from fcc.study.ingestion.selection import Family
from fcc.study.ingestion.workers import Task


def level_tables(families: list[Family], plan: Plan) -> Iterator[Tables]:
    channel = plan.channel
    curve = channel.curve_ebn0_db if isinstance(channel, SoftChannel) else ()
    by_size: dict[tuple[int, int], dict[float, Level]] = {}
    for family in families:
        k = family.function.k
        levels = plan.levels(k, family.n)
        for n, asked in ((family.n, levels), (k, map(_uncoded, levels))):
            smooth = [snr_level(channel.name, snr_point(value, "ebn0", k, n)) for value in curve]
            by_size.setdefault((k, n), {}).update({each.value: each for each in (*asked, *smooth)})
    for (k, n), by_value in by_size.items():
        yield level_rows(k, n, sorted(by_value.values()))
    for family in families:
        levels = plan.levels(family.function.k, family.n)
        yield point_rows(family.code_ids, levels, plan.decoders)


def _uncoded(level: Level) -> Level:
    """With the same energy for each message bit."""
    return level._replace(snr=level.snr._replace(esn0_db=level.value)) if level.snr else level


def exact_tasks(
    families: list[Family], plan: Plan, stored: Inventory, recorder: Recorder
) -> Iterator[Task]:
    channel, symbols = plan.channel.name, plan.channel.symbols

    def task(compute: Callable[[], object], rows: partial[Tables]) -> Task:
        return Task(compute, lambda counts: recorder.add(rows(counts)))

    for function in dict.fromkeys(family.function for family in families):
        if function_id(function) not in stored.uncoded:
            words = np.arange(len(function.values), dtype=np.uint64)
            compute = partial(nearest_counts, words, function.k, value_array(function), symbols)
            yield task(compute, partial(uncoded_rows, function_id(function), channel))
    for family in families:
        k, n, values = family.function.k, family.n, value_array(family.function)
        if n + k > MAX_BITS:
            cure = "" if "hard" in plan.decoders else " Simulate --decoder hard instead."
            logging.getLogger("fcc").warning(
                "No exact rates for n + k = %d: the limit is %d.%s", n + k, MAX_BITS, cure
            )
            continue
        mapped = plan.levels(k, n) if "hard-map" in plan.decoders else []
        for code_id, words in zip(family.code_ids.tolist(), family.words, strict=True):
            rows = partial(exact_rows, code_id, channel)
            if (code_id, None) not in stored.exact:
                yield task(partial(nearest_counts, words, n, values, symbols), partial(rows, None))
            for level in (each for each in mapped if (code_id, each.value) not in stored.exact):
                yield task(partial(map_counts, words, n, values, level), partial(rows, level.value))
