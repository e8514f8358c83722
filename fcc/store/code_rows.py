"""Functions, codes and groups as rows of the raw tables."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from fcc.codes.code import AnyCode, Code, LongCode, Words, to_words
from fcc.codes.function import AnyFunction, Function
from fcc.codes.priors import Prior
from fcc.codes.spectra import Spectra, matrix_ids, spectra
from fcc.store.columns import Rows, Tables, rows

_NO_LIST = np.zeros((1, 0), np.int32)


def function_id(function: AnyFunction) -> int:
    if function.values is None:
        return _hash(f"long {function.k} {function.by_weight}".encode())
    return table_id(function.values)


def prior_id(prior: Prior) -> int:
    return 0 if prior.is_uniform else _hash(f"{function_id(prior.function)} {prior.key}".encode())


def table_id(values: Sequence[int]) -> int:
    return _hash(np.array(values, "<i4").tobytes())


def code_ids(function: AnyFunction, n: int, words: Words) -> NDArray[np.int64]:
    """Hashes, so that stores agree on them without ever meeting. They must never change."""
    prefix = f"{function_id(function)} {n} ".encode()
    return np.array([_hash(prefix + code.tobytes()) for code in words.astype("<u8")], np.int64)


def code_id(function: AnyFunction, code: AnyCode) -> int:
    if not isinstance(code, Code):
        return _hash(f"{function_id(function)} {code.kind} {code.definition}".encode())
    return int(code_ids(function, code.n, to_words(code.codewords)[None])[0])


def _hash(content: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(content, digest_size=8).digest(), "big") >> 1


def now() -> str:
    return datetime.now(UTC).replace(tzinfo=None).isoformat()


def function_rows(function: AnyFunction) -> Tables:
    lists = dict.fromkeys(("truth_table", "cross_pairs", "values_by_weight"), _NO_LIST)
    if isinstance(function, Function):
        uncoded = np.arange(len(function.values), dtype=np.uint64)[None]
        lists["truth_table"] = function.class_values[None]
        lists["cross_pairs"] = spectra(uncoded, function.k, function).cross_pairs.astype(np.int32)
    elif not function.is_long_identity:
        lists["values_by_weight"] = function.class_values[None]
    keys = {"function_id": function_id(function), "k": function.k, "function": function.name}
    return {"_functions": rows(**keys, **lists, added_at=now())}


def prior_rows(prior: Prior) -> Tables:
    if prior.is_uniform and prior.function.values:  # A view derives that from the table.
        return {}
    keys = {"function_id": function_id(prior.function), "prior_id": prior_id(prior)}
    row = rows(**keys, prior=prior.name, guessing_func_ber=prior.guessing_error, added_at=now())
    return {"_priors": row}


def code_rows(function: Function, n: int, words: Words, ids: NDArray[np.int64]) -> Tables:
    counts = spectra(words, n, function)._asdict()
    keys = {"code_id": ids, "function_id": function_id(function), "k": function.k, "n": n}
    lists = {name: array.astype(np.int32) for name, array in counts.items()}
    return {"_codes": rows(**keys, words=words, matrix_id=matrix_ids(words), **lists)}


def rows_of_codes(function: AnyFunction, codes: Mapping[int, AnyCode]) -> Iterator[Tables]:
    """`codes` is by id."""
    if not isinstance(function, Function):
        for each, code in codes.items():
            assert not isinstance(code, Code)
            yield _long_code_rows(function, code, each)
        return
    for n in {code.n for code in codes.values()}:
        ids = [each for each, code in codes.items() if code.n == n]
        words = np.array([to_words(codes[each].codewords) for each in ids])
        yield code_rows(function, n, words, np.array(ids, np.int64))


def _long_code_rows(function: AnyFunction, code: LongCode, code_id: int) -> Tables:
    row = rows(
        code_id=code_id,
        function_id=function_id(function),
        k=code.k,
        n=code.n,
        words=_NO_LIST.astype(np.uint64),
        matrix_id=np.uint64(0),
        **dict.fromkeys(Spectra._fields, _NO_LIST),
        kind=code.kind,
        definition=code.definition,
        min_distance=code.min_distance,
        cross_distance=float(code.cross_distance(function) or np.nan),
    )
    return {"_codes": row}


def name_rows(ids: NDArray[np.int64], names: Sequence[str], origin: str) -> Tables:
    return {"_names": rows(code_id=ids, origin=origin, name=names)}


def group_rows(
    codes: Rows, firsts: NDArray[np.int64], sizes: NDArray[np.int64], leaders: NDArray[np.bool_]
) -> Tables:
    """`firsts` are the rows of `codes` that stand for the groups, in their order."""
    keys = {name: codes[name][firsts] for name in ("code_id", "function_id", "n", "matrix_id")}
    numbers = np.arange(len(sizes)) + 1
    return {"_groups": rows(**keys, dm_group=numbers, code_count=sizes, is_chain_leader=leaders)}
