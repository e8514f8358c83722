"""Frames that are aimed at one kind of error, and the five rates that they give together.

Function errors are far rarer than frame errors, and under a prior one direction may be far rarer
than the other. So each gets frames of its own.
"""

import hashlib
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcc.codes.priors import Prior, Reals
from fcc.compiling.pacing import pieces
from fcc.estimation.results import TRANSITIONS, WeightSums, no_weights

FRAME_ERROR_THINNING = 4  # Their weights vary less, so they need fewer frames.
_USUAL_BIT_ERRORS = 8  # in a wrong frame. It only scales the allowance for weights not yet seen.


class Aim(NamedTuple):
    shares: Reals  # how often each class of messages is sent
    at_values: bool  # whether only a wrong function value is an error
    sent_value: int | None = None  # that `shares` is conditional on


class Draws(NamedTuple):
    """`scale` times the mean weight estimates the chance of an error."""

    scale: float
    weights: NDArray[Any]  # 0 for a frame with no error of the kind aimed at
    bit_errors: NDArray[Any]


Sampler: TypeAlias = Callable[[Aim, int], Draws]  # It draws so many frames.


def shares_of(prior: Prior, sent_value: int | None) -> Reals:
    """Those of an aim with this `sent_value`."""
    return prior.shares if sent_value is None else prior.given_value(sent_value)


def random_stream(identity: str) -> np.random.Generator:
    key = hashlib.sha256(identity.encode()).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(key)))


def weigh_rates(
    draw: Sampler, prior: Prior, frames: int, step: int, random: np.random.Generator
) -> list[WeightSums]:
    """In pieces of `step` frames."""
    sums: dict[str, WeightSums] = {}

    def add(rate: str, scale: float, weights: Reals) -> None:
        sums[rate] = sums.get(rate, no_weights(rate, scale)).plus(weights)

    function = prior.function
    is_identity = function.is_long_identity or len(prior.log_value_shares) == 1 << function.k > 2
    usual = min(function.k, _USUAL_BIT_ERRORS)
    for piece in pieces(range(frames), step):
        count = len(piece if is_identity else piece[::FRAME_ERROR_THINNING])
        scale, weights, bit_errors = draw(Aim(prior.shares, at_values=False), count)
        add("data_ber", scale * usual / function.k, weights * bit_errors / usual)
        add("fer", scale, weights)
        if is_identity:
            add("func_ber", scale, weights)
        elif not prior.sent_bits:
            add("func_ber", *draw(Aim(prior.shares, at_values=True), len(piece))[:2])
        else:
            total_scale, total = 0.0, np.zeros(len(piece))
            for value in prior.sent_bits:
                scale, weights, _ = draw(Aim(prior.given_value(value), True, value), len(piece))
                add(TRANSITIONS[value], scale, weights)
                part = scale * np.exp(prior.log_value_shares[value])
                total_scale += part
                total += part * random.permutation(weights)  # A sampler may sort its frames.
            add("func_ber", total_scale, total / (total_scale or 1))
    return list(sums.values())


def no_errors(count: int) -> Draws:
    """Where none can happen."""
    return Draws(0, np.zeros(count), np.zeros(count))
