"""A point: one code under one decoder at one noise level."""

from typing import NamedTuple

from fcc.channels.levels import Level
from fcc.codes.code import Words
from fcc.decoding.names import HARD_DECODERS
from fcc.estimation.exact.received_words import MAX_BITS
from fcc.store.inventory import PointKey
from fcc.study.ingestion.selection import Family


class Point(NamedTuple):
    family: Family
    code: int  # its position in the family
    decoder: str
    level: Level

    @property
    def k(self) -> int:
        return self.family.function.k

    @property
    def words(self) -> Words:
        words: Words = self.family.words[self.code]
        return words

    @property
    def key(self) -> PointKey:
        return int(self.family.code_ids[self.code]), self.decoder, self.level.value

    @property
    def label(self) -> tuple[str, str, float]:
        return self.family.names[self.code], self.decoder, self.level.value

    @property
    def is_soft(self) -> bool:
        return self.decoder not in HARD_DECODERS

    @property
    def is_exact(self) -> bool:
        return not self.is_soft and self.family.n + self.k <= MAX_BITS
