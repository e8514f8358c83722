"""Functions, codes, groups and SNRs as rows of the raw tables."""

import hashlib
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fcc.channel.snr import Snr
from fcc.codes.code import Words
from fcc.codes.function import Function
from fcc.codes.spectra import matrix_ids, spectra

Tables = dict[str, pa.Table]


def function_id(function: Function) -> int:
    return _hash(np.array(function.values, "<i4").tobytes())


def code_ids(function: Function, n: int, words: Words) -> NDArray[np.int64]:
    """Hashes, so that stores agree on them without ever meeting. They must never change."""
    prefix = f"{function_id(function)} {n} ".encode()
    return np.array([_hash(prefix + code.tobytes()) for code in words.astype("<u8")], np.int64)


def _hash(content: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(content, digest_size=8).digest(), "big") >> 1


def function_rows(function: Function) -> Tables:
    uncoded = np.arange(len(function.values), dtype=np.uint64)[None]
    row = {
        "function_id": function_id(function),
        "k": function.k,
        "function": function.name.encode(errors="replace").decode(),
        "truth_table": function.values,
        "cross_pairs": spectra(uncoded, function.k, function).cross_pairs[0].tolist(),
        "added_at": datetime.now(UTC).replace(tzinfo=None),
    }
    return {"_functions": pa.Table.from_pylist([row])}


def code_rows(function: Function, n: int, words: Words, ids: NDArray[np.int64]) -> Tables:
    counts = spectra(words, n, function)._asdict()
    columns = {
        "code_id": ids,
        "function_id": np.full(len(ids), function_id(function)),
        "k": np.full(len(ids), function.k),
        "n": np.full(len(ids), n),
        "words": _lists(words),
        "matrix_id": matrix_ids(words),
    }
    lists = {name: _lists(array.astype(np.int32)) for name, array in counts.items()}
    return {"_codes": pa.table(columns | lists)}


def name_rows(ids: NDArray[np.int64], names: Sequence[str], origin: str) -> Tables:
    return {"_names": pa.table({"code_id": ids, "origin": [origin] * len(ids), "name": names})}


def group_rows(
    representatives: pa.Table, sizes: NDArray[np.int64], leaders: NDArray[np.bool_]
) -> Tables:
    """`representatives` are rows of `_codes`, in the order of their groups."""
    keys = {name: representatives[name] for name in ("code_id", "function_id", "n", "matrix_id")}
    facts = {"dm_group": np.arange(len(sizes)) + 1, "code_count": sizes, "is_chain_leader": leaders}
    return {"_groups": pa.table(keys | facts)}


def snr_rows(k: int, n: int, snrs: Sequence[Snr]) -> Tables:
    columns = {
        "k": [k] * len(snrs),
        "n": [n] * len(snrs),
        "ebn0_db": [snr.ebn0_db for snr in snrs],
        "esn0_db": [snr.esn0_db for snr in snrs],
        "pairwise_errors": [snr.pairwise_errors(n) for snr in snrs],
    }
    return {"_snrs": pa.table(columns)}


def point_rows(ids: NDArray[np.int64], snrs: Sequence[Snr]) -> Tables:
    decibels = np.tile([snr.ebn0_db for snr in snrs], len(ids))
    return {"_points": pa.table({"code_id": ids.repeat(len(snrs)), "ebn0_db": decibels})}


def _lists(matrix: NDArray[Any]) -> pa.Array:
    offsets = np.arange(0, matrix.size + 1, matrix.shape[1], dtype=np.int32)
    return pa.ListArray.from_arrays(offsets, matrix.ravel())
