"""What the decoders of one kind of code must offer, and the module that has them."""

from collections.abc import Iterable
from importlib import import_module
from typing import Protocol, cast

import numpy as np
from numpy.typing import NDArray

from fcc.channels.channel import Channel, Symbols
from fcc.codes.arrays import Digits
from fcc.codes.code import AnyCode
from fcc.codes.limits import MAX_MESSAGE_BITS
from fcc.codes.priors import Prior, Reals
from fcc.decoding.names import MAP_DECODERS
from fcc.errors import InputError

_KINDS = {"table": "table", "by-weight": "by_weight", "linear": "linear", "by-value": "by_value"}


class Decoders(Protocol):
    """The module `arrays` of a kind's folder. It has a `misfit` too, unless every decoder fits."""

    def soft_messages(self, code: AnyCode, llrs: Reals, prior: Prior | None) -> Digits:
        """For LLRs of shape (frames, n) that favour 0. With a prior, by `soft-map`."""

    def hard_messages(
        self,
        code: AnyCode,
        bits: Digits,
        is_erased: NDArray[np.bool_],
        noise: tuple[Symbols, float],
        prior: Prior | None,
        random: np.random.Generator | None,
    ) -> tuple[Digits, NDArray[np.bool_]]:
        """The messages, and whether each word can arrive at all. `noise` has the chance of a hit.

        With a prior by `hard-map`, and with `random` by `hard-random`.
        """


def decoders_of(code: AnyCode) -> Decoders:
    return cast(Decoders, import_module(f"fcc.decoding.{_KINDS[code.kind]}.arrays"))


def misfit(code: AnyCode, decoder: str, channel: Channel) -> str | None:
    """Why this code cannot be decoded so, and the cure; or None if it can."""
    own = getattr(decoders_of(code), "misfit", None)
    return own(code, decoder, channel) if own else None


def check_prior(prior: Prior, decoders: Iterable[str]) -> None:
    for decoder in (each for each in decoders if prior.recording and each in MAP_DECODERS):
        raise InputError(
            f"Past k = {MAX_MESSAGE_BITS}, {decoder} would only learn the rows of a recording by "
            "heart. Use soft or hard, or give the shares of the values with --prior values:A,B."
        )
