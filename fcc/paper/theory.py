"""The theorems and lemmas, against complete enumerations."""

from collections.abc import Iterator
from typing import Any

from fcc.paper.evidence import Evidence
from fcc.paper.verdicts import NO_DATA, Claim, Ruling, checked, claim
from fcc.report.vocabulary import listed, mid_sentence
from fcc.search.enumeration.counting import single_error_counts

_ENUMERATE = "fcc ingest --k 3 --select none"
_SWAP = {"01": "10", "10": "01"}


def theory_claims(evidence: Evidence) -> Iterator[Claim]:
    found = evidence.enumerations
    complete = [each for each in found if len(each["stored"])]
    yield claim(
        "theorem-1",
        "Theorem 1 gives the number of optimal single-error-correcting codes.",
        _ENUMERATE,
        _count(found, "codes", "codes"),
    )
    yield claim(
        "lemma-1",
        "Lemma 1: fixing the parity of the odd message out loses no distance matrix.",
        _ENUMERATE,
        _lemma_1(complete),
    )
    yield claim(
        "lemma-2",
        "Lemma 2: exchanging the parities 01 and 10 throughout a code keeps its distance matrix.",
        _ENUMERATE,
        _lemma_2(complete),
    )
    yield claim(
        "theorem-2",
        "Theorem 2 gives the number of distinct distance matrices.",
        _ENUMERATE,
        _count(found, "dm_groups", "dm_groups"),
    )
    yield claim(
        "theorem-3", "Theorem 3 gives the number of chain leaders.", _ENUMERATE, _theorem_3(found)
    )


def _count(enumerations: list[dict[str, Any]], counted: str, formula: str) -> Ruling:
    if not enumerations:
        return NO_DATA
    cases = sorted(
        {
            (each["k"], each[counted], getattr(single_error_counts(each["k"]), formula))
            for each in enumerations
        }
    )
    sizes, found, given = (
        listed(f"{number:,}" for number in column) for column in zip(*cases, strict=True)
    )
    agrees = found == given
    return checked(
        agrees,
        f"For k = {sizes}, enumeration finds {found}, "
        + ("as the formula does." if agrees else f"where the formula gives {given}."),
    )


def _theorem_3(enumerations: list[dict[str, Any]]) -> Ruling:
    printed = _count(enumerations, "chain_leaders", "theorem_3_as_printed")
    if printed.verdict != "fails":
        return printed
    evidence = printed.evidence
    if _count(enumerations, "chain_leaders", "chain_leaders").verdict == "holds":
        evidence += (
            " The enumeration agrees with N − 2^α·3^β + 2^β·(1 + α + β/2), where N is the count of "
            "Theorem 2, and α and β are the paper's. That has the terms of the printed formula, so "
            "the gap may be no more than a slip. The proof is in docs/theory.md of fcc."
        )
    return Ruling(
        "fails",
        evidence,
        "The count of chain leaders in Theorem 3 needs a correction: "
        + mid_sentence(printed.evidence),
    )


def _lemma_1(enumerations: list[dict[str, Any]]) -> Ruling:
    if not enumerations:
        return NO_DATA
    choices = covering = 0
    for each in enumerations:
        reached: dict[str, set[int]] = {parity: set() for parity in ("00", "01", "10", "11")}
        for codewords, group in each["stored"].select("codewords", "dm_group").rows():
            reached[codewords.split()[each["lone"]][-2:]].add(group)
        choices += len(reached)
        covering += sum(len(groups) == each["dm_groups"] for groups in reached.values())
    return checked(
        covering == choices,
        f"{_sizes(enumerations)}, {covering} of the {choices} choices of that parity reach "
        "every group.",
    )


def _lemma_2(enumerations: list[dict[str, Any]]) -> Ruling:
    if not enumerations:
        return NO_DATA
    codes = kept = 0
    for each in enumerations:
        groups = dict(each["stored"].select("codewords", "dm_group").rows())
        for codewords, group in groups.items():
            swapped = " ".join(
                word[:-2] + _SWAP.get(word[-2:], word[-2:]) for word in codewords.split()
            )
            codes, kept = codes + 1, kept + (groups.get(swapped) == group)
    return checked(
        kept == codes, f"{_sizes(enumerations)}, {kept:,} of {codes:,} codes stay in their group."
    )


def _sizes(enumerations: list[dict[str, Any]]) -> str:
    return f"For k = {listed(sorted({each['k'] for each in enumerations}))}"
