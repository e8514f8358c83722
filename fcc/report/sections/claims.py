"""The paper's claims and their verdicts."""

from collections.abc import Sequence

from fcc.output.escaping import for_markdown
from fcc.report.claims.verdicts import Claim
from fcc.report.page import Page


def write_claims(page: Page, claims: Sequence[Claim]) -> None:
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
