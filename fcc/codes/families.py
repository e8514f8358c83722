"""Standard codes, built from their definitions with the message first."""

import math
import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import combinations
from typing import Any

import numpy as np

from fcc.codes import cyclic
from fcc.codes.arrays import Digits, packed, unpacked
from fcc.codes.binary_matrices import span
from fcc.codes.code import Code
from fcc.codes.limits import MAX_LENGTH, MAX_MESSAGE_BITS
from fcc.errors import InputError, quoted

Sizes = dict[tuple[int, ...], Callable[[], Digits]]


def _bits(generator: list[int], n: int) -> Digits:
    return unpacked(np.array(span(generator), np.uint64), n)


def _cyclic(generator: int, n: int) -> Digits:
    return _bits(cyclic.systematic_rows(generator, n + 1 - generator.bit_length()), n)


def _extended(bits: Digits) -> Digits:
    return np.column_stack([bits, bits.sum(axis=1) % 2]).astype(np.uint8)


def _hamming(degree: int) -> Digits:
    return _cyclic(cyclic.minimal_polynomial(1, degree), 2**degree - 1)


def _golay() -> Digits:
    """Its generator's roots have order 23, and 2^11 − 1 = 23 · 89."""
    return _cyclic(cyclic.minimal_polynomial(89, 11), 23)


def _monomials(degrees: range, variables: int) -> Digits:
    """All polynomials with terms of these degrees, evaluated at every point."""
    points = unpacked(np.arange(1 << variables), variables)
    terms = (term for degree in degrees for term in combinations(range(variables), degree))
    return _bits([int(packed(points[:, term].prod(axis=1))) for term in terms], 1 << variables)


def _nordstrom_robinson() -> Digits:
    """Golay words that, on a word of weight 8, are zero or have its first bit and one more."""
    golay = _extended(_golay())
    octad = golay[golay.sum(axis=1) == 8][0].astype(np.bool_)
    weights, first = golay[:, octad].sum(axis=1), golay[:, octad][:, 0]
    return np.asarray(golay[(weights == 0) | (weights == 2) & (first == 1)][:, ~octad])


def _systematic(bits: Digits) -> Digits:
    """Move the first columns that tell the words apart to the front, and sort."""
    k, n = len(bits).bit_length() - 1, bits.shape[1]

    def extend(chosen: list[int]) -> list[int] | None:
        if chosen:
            uses = np.bincount(packed(bits[:, chosen]).astype(np.int64))
            if set(uses) != {len(bits) >> len(chosen)}:  # Each prefix must be as common.
                return None
        further = (extend([*chosen, column]) for column in range(max(chosen, default=-1) + 1, n))
        return chosen if len(chosen) == k else next(filter(None, further), None)

    front = extend([]) or []
    moved = bits[:, front + [column for column in range(n) if column not in front]]
    return moved[packed(moved).argsort()]


@cache
def _families() -> dict[str, Sizes]:
    """Every size that is within the limits."""

    def sizes(build: Callable[..., Digits], arguments: Mapping[Any, tuple[object, ...]]) -> Sizes:
        return {size: partial(build, *given) for size, given in arguments.items()}

    hamming = {(2**m - 1, 2**m - 1 - m): (m,) for m in (2, 3, 4)}
    bch = {
        (2**m - 1, k): (generator, 2**m - 1)
        for m in range(2, 7)
        for _, generator in cyclic.bch_generators(m)
        if (k := 2**m - generator.bit_length()) <= MAX_MESSAGE_BITS
    }
    reed_muller = {
        (order, m): (range(order + 1), m)
        for m in range(1, 7)
        for order in range(m + 1)
        if sum(math.comb(m, degree) for degree in range(order + 1)) <= MAX_MESSAGE_BITS
    }
    ks = range(1, MAX_MESSAGE_BITS + 1)
    return {
        "hamming": sizes(_hamming, hamming),
        "extended-hamming": sizes(
            lambda m: _extended(_hamming(m)), {(n + 1, k): m for (n, k), m in hamming.items()}
        ),
        "bch": sizes(_cyclic, bch),
        "golay": {(23,): _golay, (24,): lambda: _extended(_golay())},
        "reed-muller": sizes(_monomials, reed_muller),
        "simplex": sizes(
            lambda m: _monomials(range(1, 2), m)[:, 1:], {(2**m - 1, m): (m,) for m in range(2, 7)}
        ),
        "repetition": sizes(
            lambda n: _bits([2**n - 1], n), {(n,): (n,) for n in range(1, MAX_LENGTH + 1)}
        ),
        "single-parity": sizes(lambda k: _cyclic(0b11, k + 1), {(k + 1, k): (k,) for k in ks}),
        "nordstrom-robinson": {(): _nordstrom_robinson},
        "uncoded": sizes(lambda k: _cyclic(1, k), {(k,): (k,) for k in ks}),
    }


EXAMPLES = (
    "hamming:7,4, extended-hamming:8,4, bch:15,7, golay:23, golay:24, reed-muller:1,4, "
    "simplex:7,3, repetition:5, single-parity:5,4, nordstrom-robinson or uncoded:4"
)


def _family_of(spec: str) -> str:
    return re.sub("[_ ]", "-", spec.partition(":")[0].strip().lower())


def names_a_family(spec: str) -> bool:
    return _family_of(spec) in _families()


def code(spec: str) -> Code:
    """Build a standard code from its definition, with the message first.

    Args:
        spec: A family and a size: "hamming:7,4", "extended-hamming:8,4", "bch:15,7", "golay:23",
            "golay:24", "reed-muller:1,4", "simplex:7,3", "repetition:5", "single-parity:5,4",
            "nordstrom-robinson" or "uncoded:4".

    Returns:
        The code, under that name.

    Raises:
        InputError: There is no such family or size. The message lists those that there are.

    Example:
        >>> code("repetition:3").codewords
        ('000', '111')
    """
    if not isinstance(spec, str) or not names_a_family(spec):
        raise InputError(f"There is no standard code {quoted(spec)}. Use one such as {EXAMPLES}.")
    family, numbers = _family_of(spec), re.sub(r"[\s()]", "", spec.partition(":")[2])
    known = {",".join(map(str, size)): build for size, build in _families()[family].items()}
    if numbers not in known:
        choices = [f"{family}:{size}".rstrip(":") for size in known]
        listed = ", ".join(choices if len(choices) < 20 else [*choices[:3], "…", choices[-1]])
        raise InputError(
            f"There is no {quoted(spec)} within the limits of k = {MAX_MESSAGE_BITS} and "
            f"n = {MAX_LENGTH}. Choose from {listed}."
        )
    return Code(_systematic(known[numbers]()), f"{family}:{numbers}".rstrip(":"))
