"""What the paper adds to a report: its claims with their verdicts, and its tables."""

from collections import Counter
from collections.abc import Sequence

import polars as pl

from fcc.codes.priors import UNIFORM
from fcc.output.escaping import for_markdown
from fcc.paper.judging import judge_claims
from fcc.paper.published import published
from fcc.paper.verdicts import Claim
from fcc.report.annex import Annex
from fcc.report.data.studies import Study
from fcc.report.output.page import Page, bits
from fcc.report.vocabulary import listed
from fcc.store.connection import Connection

_INTRODUCTION = (
    "The paper is *Function Correcting Codes for Maximally-Unbalanced Boolean Functions*, by "
    "Pandey, Bajpai, Mahesh and Rajan (arXiv:2601.10135). Its claims are put in our words, and "
    "each verdict is computed from the whole store. A claim *depends* when it turns on something "
    "that the paper leaves open: the tie rule, the range of SNRs, or the meaning of a rate. It "
    "says only “SNR”, which we take as Eb/N0. A gap between sampled rates counts from four "
    "standard errors on."
)
_HEADINGS = {
    "fails": "fail",
    "depends": "depend on a convention",
    "undecided": "are undecided",
    "holds": "hold",
}


def load_annex(connection: Connection, studies: Sequence[Study]) -> Annex:
    """The paper appears only where its own cases do."""
    return _PaperAnnex(judge_claims(connection)) if any(map(_is_the_papers, studies)) else Annex()


def _is_the_papers(study: Study) -> bool:
    is_or = study.k in (2, 3) and study.truth_table == [0] + [1] * (2**study.k - 1)
    return is_or and study.prior == UNIFORM and study.t == 1 and bool(study.totals)


class _PaperAnnex(Annex):
    def __init__(self, claims: list[Claim]) -> None:
        self._claims = claims

    def findings(self) -> list[str]:
        return _about_claims(self._claims)

    def write_tables(self, page: Page, study: Study, name: str) -> None:
        if _is_the_papers(study) and study.k == 3:
            page.write("The groups are numbered as in the paper's Table III.")
        elif _is_the_papers(study) and len(study.codes) >= study.totals["codes"]:
            _write_numbered_codes(page, study, name)

    def write_section(self, page: Page) -> None:
        page.write("## The paper's claims {#sec-claims}", _INTRODUCTION)
        for verdict, heading in _HEADINGS.items():
            claims = [claim for claim in self._claims if claim.verdict == verdict]
            with page.folded(f"Claims that {heading} ({len(claims)})", is_open=verdict == "fails"):
                for claim in claims:
                    page.write(
                        f"::: {{.fcc-claim .fcc-{verdict}}}",
                        f"[{verdict}]{{.fcc-verdict}} **{for_markdown(claim.statement)}**",
                        for_markdown(claim.evidence)
                        + (f" To settle it: `{claim.command}`" if claim.command else ""),
                        ":::",
                    )


def _about_claims(claims: Sequence[Claim]) -> list[str]:
    verdicts = Counter(claim.verdict for claim in claims)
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
