"""The codes of one study: their tables and their matrices."""

import polars as pl

from fcc.report.annex import Annex
from fcc.report.charts.matrices import matrix_chart
from fcc.report.data.lineup import one_per_label
from fcc.report.data.studies import MAX_K_OF_MATRICES, MAX_LISTED_GROUPS, Study
from fcc.report.output.page import Page, Panel, bits, label_of

_MAX_K_OF_TABLES = 3
_MAX_LARGE_MATRICES = 3


def write_codes(page: Page, study: Study, name: str, annex: Annex) -> None:
    with page.folded("The codes and their distance sums" if study.truth_table else "The codes"):
        annex.write_tables(page, study, name)
        _write_listing(page, study, name)
    if study.k <= MAX_K_OF_MATRICES:
        with page.folded("Distance matrices"):
            _write_matrices(page, study, name)


def _write_matrices(page: Page, study: Study, name: str) -> None:
    codes = one_per_label(study.drawn).to_dicts()
    if study.k == MAX_K_OF_MATRICES and len(codes) > _MAX_LARGE_MATRICES:
        codes = [codes[0], codes[-1]]
    entries = {code["label"]: study.matrices.filter(code_id=code["code_id"]) for code in codes}
    greatest = max(study.matrices["distance"])
    required = entries[codes[0]["label"]].select("i", "j", distance="required")
    drm = (
        f"the distance requirement matrix (DRM) for t = {codes[0]['t']}, which says how far apart "
        "two messages' parities must be"
    )

    def panel(matrix: pl.DataFrame, title: str) -> Panel:
        return Panel(matrix_chart(matrix, study.k, greatest, title), matrix)

    panels = {
        str(number): panel(m.select("i", "j", "distance"), label)
        for number, (label, m) in enumerate(entries.items(), 1)
    }
    caption = "The distances between the codewords of messages i and j."
    if codes[0]["t"] is not None and study.k > _MAX_K_OF_TABLES:
        panels["drm"] = panel(required, "DRM")
        caption += f" The last panel is {drm}."
    page.figure(f"{name}-matrices", panels, caption, small=True)
    if codes[0]["t"] is not None and study.k <= _MAX_K_OF_TABLES:
        messages = [bits(f"{message:0{study.k}b}") for message in range(1 << study.k)]
        rows = [[message, *required.filter(i=i)["distance"]] for i, message in enumerate(messages)]
        page.table(
            f"{name}-drm",
            ["Message", *messages],
            "l" + "r" * len(messages),
            rows,
            drm[0].upper() + drm[1:] + ".",
        )


def _write_listing(page: Page, study: Study, name: str) -> None:
    is_listed = pl.col("code_count").is_not_null() | (pl.col("origin") != "enumerated")
    codes = study.codes.filter(is_listed)
    if len(codes) > MAX_LISTED_GROUPS:
        matters = (
            pl.col("label").is_in(study.evaluated["label"].implode())
            | pl.col("label").is_in(study.labels)
            | (pl.col("origin") == "user")
        )
        codes = codes.filter(matters).head(MAX_LISTED_GROUPS)
    has_words, has_groups = study.k <= _MAX_K_OF_TABLES, bool(study.totals)
    sums = {"cross_sum": study.cross_sum_name.capitalize(), "upper_sum": "Upper sum"}
    sums = sums if study.truth_table else {}
    rows = []
    for code in codes.to_dicts():
        marks = " ★" if code["is_pareto"] and has_groups else ""
        marks += " †" if code["is_chain_leader"] else ""
        words = [bits(code["codewords"])] if has_words else [code["n"], code["min_distance"]]
        count = [code["code_count"] or "–"] if has_groups else []
        rows.append([label_of(code) + marks, *words, *(f"{code[s]:,}" for s in sums), *count])
    middle = ["Codewords"] if has_words else ["n", "Least distance"]
    header = [
        "Code",
        *middle,
        *sums.values(),
        *(["Codes"] if has_groups else []),
    ]
    caption = (
        "The stored codes."
        if len(codes) == len(study.codes)
        else "Some of the stored codes; the view `codes` has them all."
    )
    if has_groups:
        complete = codes["code_count"].count() == study.totals["groups"]
        caption = (
            "The first code of each group"
            if complete
            else "The first codes of some groups; the view `dm_groups` has them all"
        )
        caption += ". ★ shows a point of the Pareto front, and † a chain leader."
    page.table(
        f"{name}-listing",
        header,
        ("ll" if has_words else "l").ljust(len(header), "r"),
        rows,
        caption,
    )
