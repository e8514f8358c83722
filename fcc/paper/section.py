"""What the paper adds to a report: its claims with their verdicts, and its tables."""

from collections import Counter
from collections.abc import Sequence

import polars as pl

from fcc.output.escaping import for_markdown
from fcc.paper.judging import judge_claims
from fcc.paper.published import published
from fcc.paper.verdicts import Claim
from fcc.report.page import Page, bits
from fcc.report.studies import Study
from fcc.report.vocabulary import listed
from fcc.store.connection import Connection


class PaperAnnex:
    def __init__(self, connection: Connection, rates: pl.DataFrame) -> None:
        self._claims = judge_claims(connection, rates)

    def findings(self) -> list[str]:
        return _about_claims(self._claims)

    def write_tables(self, page: Page, study: Study, name: str) -> None:
        if study.is_or and (study.k, study.t) == (2, 1) and study.totals:
            _write_numbered_codes(page, study, name)

    def write_section(self, page: Page) -> None:
        _write_claims(page, self._claims)


def _write_claims(page: Page, claims: Sequence[Claim]) -> None:
    if all(claim.verdict == "undecided" for claim in claims):
        page.write(
            f"This store settles none of the {len(claims)} claims, which are about OR with k "
            "= 2 and "
            "k = 3. `fcc claims` lists them, each with the ingest that would settle it."
        )
        return
    for claim in claims:
        page.write(
            f"::: {{.claim .{claim.verdict}}}",
            f"[{claim.verdict}]{{.verdict}} **{for_markdown(claim.statement)}**",
            for_markdown(claim.evidence)
            + (f" To settle it: `{claim.command}`" if claim.command else ""),
            ":::",
        )


def _about_claims(claims: Sequence[Claim]) -> list[str]:
    verdicts = Counter(claim.verdict for claim in claims)
    if verdicts["undecided"] == len(claims):
        return []
    phrases = {
        "holds": ("holds", "hold"),
        "fails": ("fails", "fail"),
        "depends": ("depends on a convention", "depend on a convention"),
        "undecided": ("is undecided", "are undecided"),
    }
    tally = listed(
        f"{verdicts[v]} {forms[verdicts[v] > 1]}" for v, forms in phrases.items() if verdicts[v]
    )
    sentences = [
        f"**The paper** (@sec-claims). Of {len(claims)} claims in arXiv:2601.10135, {tally}."
    ]
    sentences += [for_markdown(claim.finding) for claim in claims if claim.verdict == "fails"][:3]
    return [" ".join(sentences)]


def _write_numbered_codes(page: Page, study: Study, name: str) -> None:
    """The paper's first two tables. Only the numbers of the codes are taken from it."""
    numbers = {words: int(number) for number, words in published()["k2_codes"].items()}
    codes = (
        study.codes.filter(pl.col("dm_group").is_not_null(), t=1)
        .with_columns(number=pl.col("codewords").replace_strict(numbers, default=None))
        .sort("number")
    )
    rows = [
        [code["number"], bits(code["codewords"]), code["dm_group"]] for code in codes.to_dicts()
    ]
    page.table(
        f"{name}-all",
        ["FCC", "Codewords", "Group"],
        "rlr",
        rows,
        f"All {len(rows)} optimal codes, numbered as in the paper's Table I.",
    )

    rows = []
    for (group,), members in codes.sort("dm_group", "number").group_by(
        "dm_group", maintain_order=True
    ):
        entries = study.matrices.join(members, "code_id").unique(["i", "j"]).sort("i", "j")
        matrix = "<br>".join(
            bits(" ".join(map(str, row["distance"]))) for row in entries.partition_by("i")
        )
        rows.append([group, listed(members["number"]), matrix or "–"])
    page.table(
        f"{name}-groups",
        ["Group", "FCCs", "Distance matrix"],
        "rll",
        rows,
        "The codes by distance matrix, as in the paper's Table II.",
    )
