"""The names of the decoders, and which of them fit a channel."""

from fcc.channels.channel import Channel, SoftChannel
from fcc.choices import parse_choice
from fcc.errors import InputError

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
