"""Encode and decode arrays, for a chain of the user's own."""

from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fcc.channels import CHANNELS
from fcc.channels.channel import Channel, DiscreteChannel, channel_named
from fcc.channels.levels import Level, snr_level
from fcc.channels.probabilities import parse_p
from fcc.channels.snr import parse_snr, snr_point
from fcc.choices import parse_choice
from fcc.codes.arrays import Digits, as_digits, as_numbers, digits_of, packed, unpacked
from fcc.codes.by_weight import WeightCode
from fcc.codes.code import Code, check_binary, to_words
from fcc.decoding.names import SOFT_DECODERS, parse_decoder
from fcc.decoding.table_codes import hard_decisions, soft_decisions
from fcc.errors import InputError
from fcc.files import function_specs
from fcc.files.function_specs import FunctionSpec
from fcc.files.prior_specs import PriorSpec, parse_prior

_ERASED = 2


@runtime_checkable
class HasCode(Protocol):
    """Such as a `Design`."""

    @property
    def code(self) -> Code | WeightCode: ...


def encode(code: Code | WeightCode | HasCode, messages: ArrayLike) -> Digits:
    """Turn messages into codewords.

    Args:
        code: A code, or a `Design`.
        messages: Symbols with shape (…, k), most significant first.

    Returns:
        The codewords, as unsigned bytes with shape (…, n).

    Raises:
        InputError: The shape or the symbols do not fit the code.

    Example:
        >>> encode(Code("0000 0111 1011 1101"), [[0, 1], [1, 1]]).tolist()
        [[0, 1, 1, 1], [1, 1, 0, 1]]
    """
    code = code.code if isinstance(code, HasCode) else code
    if isinstance(code, WeightCode):
        bits = _last_axis(as_digits(messages, "the messages"), "k", code.k)
        return np.concatenate([bits, digits_of(code.parities)[bits.sum(axis=-1)]], axis=-1)
    digits = _last_axis(as_digits(messages, "the messages", _checked(code).q), "k", code.k)
    codewords: Digits = code.to_array()[digits @ code.q ** np.arange(code.k)[::-1]]
    return codewords


def decode(
    code: Code,
    received: ArrayLike,
    decoder: str = "soft",
    *,
    function: FunctionSpec | None = None,
    channel: str | None = None,
    ebn0_db: float | None = None,
    esn0_db: float | None = None,
    p: float | None = None,
    seed: int | None = None,
    prior: PriorSpec = "uniform",
) -> Digits:
    """Decide on received words, as the simulator does.

    Args:
        code: A binary code.
        received: With shape (…, n). Soft decoders take real values, with 0 sent as +1; on
            "rayleigh", multiply each by its amplitude first. Hard ones take bits, with 2 for an
            erasure on "bec".
        decoder: "soft", "hard" or "hard-random" for the likeliest codeword; "soft-map" or
            "hard-map" for the likeliest function value, and then its likeliest message.
        function: For the last two: a `Function`, or anything that `fcc.function` takes.
        channel: "awgn", "rayleigh", "bsc", "bec" or "z". The default is "bsc" with `p`, or "awgn".
        ebn0_db: For the last two decoders, the noise level as Eb/N0.
        esn0_db: Or as Es/N0.
        p: Or, on the other channels, as the chance of a flip or an erasure.
        seed: For the draws of "hard-random".
        prior: How likely each message is, as `fcc.ingest` takes it. Only the MAP decoders use it.

    Returns:
        The messages, as bits with shape (…, k).

    Raises:
        InputError: An argument is wrong or missing, or no codeword could have arrived so.

    Example:
        >>> decode(Code("000 111"), [[0.9, -0.1, -0.2], [0.1, -0.8, 0.3]]).tolist()
        [[0], [1]]
    """
    check_binary(_checked(code).q)
    name = channel or ("awgn" if p is None else "bsc")
    model = channel_named(parse_choice("channel", name, CHANNELS))
    decoder = parse_decoder("decoder", decoder, model)
    array = _last_axis(as_numbers(received, "the received words"), "n", code.n)
    frames, source, level = array.reshape(-1, code.n), None, None
    if decoder.endswith("-map"):
        if function is None:
            raise InputError(f"{decoder} decides by the function's value. Give `function`.")
        source = parse_prior(prior, function_specs.function(function, code.k, q=2))
        level = _level(model, code, {"ebn0": ebn0_db, "esn0": esn0_db, "p": p})
    if decoder in SOFT_DECODERS:
        if array.dtype.kind in "bu" or not np.isfinite(array).all():
            raise InputError(
                f"{decoder} takes finite real values, with 0 sent as +1. "
                "For bits, use a hard decoder."
            )
        llrs = frames * (2 / level.soft[1].deviation ** 2 if level else 1.0)
        decided = soft_decisions(code.to_array(), llrs.astype(np.float64), source)
    else:
        is_erased = (frames == _ERASED) & model.symbols.erases
        words = packed(as_digits(np.where(is_erased, 0, frames), f"what {decoder} receives"))
        draws = np.random.default_rng(seed).random(len(words)) if decoder == "hard-random" else None
        seen = np.array([words, packed(is_erased.astype(np.uint8))])
        decided = hard_decisions(
            to_words(code.codewords), code.n, seen, level or model, source, draws
        )
        if (decided < 0).any():
            raise InputError(
                f"No codeword can arrive as word {np.argmin(decided):,} on {model.name}. "
                "Check the code and the channel."
            )
    return unpacked(decided, code.k).reshape(*array.shape[:-1], code.k)


def _checked(code: Code) -> Code:
    if isinstance(code, WeightCode):
        raise InputError(
            f"Decoding lists all codewords, so k is at most 12. Here it is {code.k:,}."
        )
    if not isinstance(code, Code):
        raise InputError("Give a Code first, such as fcc.code('hamming:7,4') or fcc.Code(array).")
    return code


def _last_axis(array: NDArray[Any], letter: str, size: int) -> NDArray[Any]:
    if array.shape[-1] != size:
        raise InputError(f"The shape is {array.shape}. Give (…, {size}), as {letter} = {size}.")
    return array


def _level(channel: Channel, code: Code, levels: dict[str, float | None]) -> Level:
    given = {scale: value for scale, value in levels.items() if value is not None}
    if isinstance(channel, DiscreteChannel) and given.keys() == {"p"}:
        return Level(channel.name, parse_p(given["p"], channel.name, channel.greatest_p)[0])
    if not isinstance(channel, DiscreteChannel) and len(given) == 1 and "p" not in given:
        [(scale, value)] = given.items()
        return snr_level(channel.name, snr_point(parse_snr(value)[0], scale, code.k, code.n))
    needed = "`p`" if isinstance(channel, DiscreteChannel) else "one of `ebn0_db` and `esn0_db`"
    raise InputError(f"This decoder weighs likelihoods, so it needs the noise. Give {needed}.")
