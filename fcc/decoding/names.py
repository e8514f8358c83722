"""The names of the decoders, and which of them fit a channel."""

from fcc.channels.channel import Channel, SoftChannel
from fcc.choices import parse_choice
from fcc.codes.code import AnyCode
from fcc.codes.kinds.linear_code import LinearCode
from fcc.codes.limits import MAX_CHECKS_FOR_SOFT
from fcc.errors import InputError, quoted

NEAREST_DECODERS = ("hard", "hard-random")  # Their decisions hold at every noise level.
HARD_DECODERS = (*NEAREST_DECODERS, "hard-map")
SOFT_DECODERS = ("soft", "soft-map")
MAP_DECODERS = ("soft-map", "hard-map")
DECODERS = ("soft", *NEAREST_DECODERS, *MAP_DECODERS)


def decoders_for(channel: Channel) -> tuple[str, ...]:
    return DECODERS if isinstance(channel, SoftChannel) else HARD_DECODERS


def default_decoders(channel: Channel) -> tuple[str, ...]:
    return ("soft", "hard") if isinstance(channel, SoftChannel) else ("hard",)


def parse_decoder(flag: str, name: str, channel: Channel) -> str:
    decoder = parse_choice(flag, name, DECODERS)
    if decoder not in decoders_for(channel):
        raise InputError(
            f"--decoder {decoder} does not fit --channel {channel.name}. "
            f"Choose from {', '.join(decoders_for(channel))}."
        )
    return decoder


def misfit(code: AnyCode, decoder: str, channel: Channel) -> str | None:
    """Why this code cannot be decoded so, and the cure; or None if it can."""
    if not isinstance(code, LinearCode):
        return None
    what = f"{quoted(code.name)} is a linear code with n = {code.n:,} and k = {code.k:,}"
    if not (channel.symbols.raises_0 or channel.symbols.erases):
        return f"{what}, too long for --channel {channel.name}. Use another channel."
    if decoder not in ("soft", "hard"):
        return f"{what}, too long for {decoder}. Use {' or '.join(default_decoders(channel))}."
    if decoder == "soft" and code.n - code.k > MAX_CHECKS_FOR_SOFT:
        return f"{what}, and the limit for soft is n − k = {MAX_CHECKS_FOR_SOFT}. Use hard."
    return None
