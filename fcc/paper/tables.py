"""The paper's tables and matrices, against the enumerated ones."""

from collections.abc import Callable, Iterator

import polars as pl

from fcc.paper.evidence import Evidence
from fcc.paper.published import published
from fcc.paper.verdicts import NO_DATA, Claim, Ruling, checked, claim
from fcc.report.vocabulary import listed

Judge = Callable[[Evidence, pl.DataFrame], Ruling]


def table_claims(evidence: Evidence) -> Iterator[Claim]:
    judges: list[tuple[str, int, str, Judge]] = [
        ("table-1", 2, "Table I lists all the optimal codes for k = 2.", _table_1),
        (
            "table-2",
            2,
            "Table II gives the two groups for k = 2, with their matrices and sums.",
            _table_2,
        ),
        ("drm-k2", 2, "The DRM for k = 2 is as printed.", _drm),
        ("table-3", 3, "Table III has one code from each group for k = 3.", _table_3),
        ("drm-k3", 3, "The DRM for k = 3 is as printed.", _drm),
        ("matrix-17", 3, "The distance matrix of group 17 is as printed.", _matrix_17),
        (
            "six-groups",
            3,
            "The six simulated groups span the trade-off between the row sum and the upper sum.",
            _six_groups,
        ),
    ]
    for name, k, statement, judge in judges:
        codes = evidence.or_codes(k)
        yield claim(
            name,
            statement,
            f"fcc ingest --k {k} --select none",
            NO_DATA if codes is None else judge(evidence, codes),
        )


def _firsts(codes: pl.DataFrame) -> pl.DataFrame:
    return codes.drop_nulls("code_count").sort("dm_group")


def _table_1(evidence: Evidence, codes: pl.DataFrame) -> Ruling:
    printed, found = set(published()["k2_codes"].values()), set(codes["codewords"])
    return checked(
        printed == found,
        f"Enumeration finds {len(found)} codes, and {len(printed & found)} of the "
        f"{len(printed)} printed are among them.",
    )


def _table_2(evidence: Evidence, codes: pl.DataFrame) -> Ruling:
    paper, agrees, parts = published(), [], []
    for first in _firsts(codes).to_dicts():
        group, members = str(first["dm_group"]), codes.filter(dm_group=first["dm_group"])
        printed = {paper["k2_codes"][str(number)] for number in paper["k2_groups"].get(group, [])}
        sums = [first["first_row_sum"], first["upper_sum"]]
        agrees.append(
            printed == set(members["codewords"])
            and paper["k2_sums"][group] == sums
            and paper["k2_matrices"][group] == evidence.matrix(first["code_id"], "distance")
        )
        parts.append(
            f"group {group} has {len(members)} codes, row sum {sums[0]} and upper sum {sums[1]}"
        )
    matching = (
        f"Members, matrix and sums match for {sum(agrees)} of {len(paper['k2_groups'])} groups"
    )
    return checked(
        sum(agrees) == len(agrees) == len(paper["k2_groups"]), f"{matching}: {'; '.join(parts)}."
    )


def _table_3(evidence: Evidence, codes: pl.DataFrame) -> Ruling:
    printed = published()["k3_representatives"]
    found = {
        str(group): words for group, words in _firsts(codes).select("dm_group", "codewords").rows()
    }
    matching = sum(found.get(group) == words for group, words in printed.items())
    return checked(
        printed == found,
        f"Enumeration finds {len(found)} groups, and {matching} of the {len(printed)} printed "
        "codes are the first of the group with their number.",
    )


def _drm(evidence: Evidence, codes: pl.DataFrame) -> Ruling:
    return _same_matrix(
        evidence.matrix(codes["code_id"][0], "required"), published()["drms"][str(codes["k"][0])]
    )


def _matrix_17(evidence: Evidence, codes: pl.DataFrame) -> Ruling:
    members = codes.filter(dm_group=17)["code_id"]
    return _same_matrix(
        evidence.matrix(members[0], "distance") if len(members) else "",
        published()["k3_group_17_matrix"],
    )


def _same_matrix(found: str, printed: str) -> Ruling:
    entries = printed.replace(" ", "")
    matching = sum(a == b for a, b in zip(found.replace(" ", ""), entries, strict=False))
    return checked(found == printed, f"{matching} of the {len(entries)} entries match.")


def _six_groups(evidence: Evidence, codes: pl.DataFrame) -> Ruling:
    front = _firsts(codes).filter("is_pareto")
    points = (
        f"{group} at ({row}, {upper})"
        for group, row, upper in front.select("dm_group", "first_row_sum", "upper_sum").rows()
    )
    return checked(
        front["dm_group"].to_list() == published()["k3_simulated_groups"],
        f"The Pareto front has {len(front)} points, shown by the groups {listed(points)}.",
    )
