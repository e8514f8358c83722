"""What a claim and a verdict are."""

from collections.abc import Mapping
from typing import NamedTuple

from fcc.report.vocabulary import mid_sentence


class Ruling(NamedTuple):
    verdict: str  # holds, fails, depends or undecided
    evidence: str
    finding: str = ""  # a failure in one sentence, if there is a better one than the default


class Claim(NamedTuple):
    claim: str
    verdict: str
    statement: str
    evidence: str
    command: str | None  # the ingest that would settle an undecided claim
    finding: str


COLUMNS = Claim._fields[:-1]
NO_DATA = Ruling("undecided", "The store lacks the data.")


def claim(name: str, statement: str, command: str, ruling: Ruling) -> Claim:
    settle = command if ruling.verdict == "undecided" else None
    finding = ruling.finding or f"The data do not bear this out: {statement}"
    return Claim(name, ruling.verdict, statement, ruling.evidence, settle, finding)


def checked(agrees: bool, evidence: str) -> Ruling:
    return Ruling("holds" if agrees else "fails", evidence)


def under_readings(rulings: Mapping[str, Ruling]) -> Ruling:
    """Join the rulings under each way to read a claim. It depends on the reading if they differ."""
    verdicts = {ruling.verdict for ruling in rulings.values()}
    if "undecided" in verdicts:
        return _joined("undecided", rulings)
    return _joined(verdicts.pop() if len(verdicts) == 1 else "depends", rulings)


def all_of(rulings: Mapping[str, Ruling]) -> Ruling:
    """Join the rulings on the parts of a claim. It is as weak as its weakest part."""
    verdicts = {ruling.verdict for ruling in rulings.values()}
    return _joined(
        next(v for v in ("fails", "undecided", "depends", "holds") if v in verdicts), rulings
    )


def negated(ruling: Ruling) -> Ruling:
    opposite = {"holds": "fails", "fails": "holds"}
    return Ruling(opposite.get(ruling.verdict, ruling.verdict), ruling.evidence)


def _joined(verdict: str, rulings: Mapping[str, Ruling]) -> Ruling:
    if all(ruling == NO_DATA for ruling in rulings.values()):
        return NO_DATA
    parts = (f"{name}: {mid_sentence(r.evidence)}" for name, r in rulings.items())
    return Ruling(verdict, " ".join(parts))
