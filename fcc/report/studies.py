"""What the store holds, sorted into the studies that each get a section."""

from dataclasses import dataclass

import polars as pl

from fcc.report.lineup import codes_to_draw, one_per_label, with_labels, with_study_t
from fcc.report.rates import load_curves
from fcc.report.vocabulary import DECODERS
from fcc.store.connection import Connection
from fcc.store.querying import as_frame

MAX_LISTED_GROUPS = 64
MAX_K_OF_MATRICES = 5
_REFERENCE_EBN0_DB = 2  # Errors are still plentiful here, so sampled rates rank well.


@dataclass(frozen=True)
class Study:
    """One function, k and t, with the users' codes that compare with it.

    Every frame of codes has the columns of the view `codes`, and a `label` that is unique to a
    group, a point of a front or a user's code.
    """

    function: str
    k: int
    t: int | None
    truth_table: list[int]
    totals: dict[str, int]  # of the enumeration: codes, groups, leaders, front
    sums: pl.DataFrame  # cross_sum, upper_sum, and how many groups or codes have them
    codes: pl.DataFrame  # those evaluated, and those worth listing
    drawn: pl.DataFrame  # those that get curves
    rates: pl.DataFrame
    curves: pl.DataFrame
    uncoded: pl.DataFrame
    matrices: pl.DataFrame  # of the first drawn code of each label

    @property
    def title(self) -> str:
        is_gate = self.function in ("or", "and", "nor", "nand")
        return f"{self.function.upper() if is_gate else self.function}, k\u00a0=\u00a0{self.k}" + (
            "" if self.t is None else f", t\u00a0=\u00a0{self.t}"
        )

    @property
    def is_boolean(self) -> bool:
        return set(self.truth_table) == {0, 1}

    @property
    def is_or(self) -> bool:
        return self.truth_table == [0] + [1] * ((1 << self.k) - 1)

    @property
    def cross_sum_name(self) -> str:
        """The paper's name for it, where the two sums are the same."""
        first, *others = self.truth_table
        return "row sum" if first not in others and len(set(others)) == 1 else "cross sum"

    @property
    def labels(self) -> list[str]:
        return self.drawn["label"].unique(maintain_order=True).to_list()

    @property
    def evaluated(self) -> pl.DataFrame:
        """One evaluated code for each label."""
        codes = self.codes.filter(pl.col("code_id").is_in(self.rates["code_id"].implode()))
        return one_per_label(codes)

    def decoders(self, *methods: str) -> list[str]:
        found = set(self.rates.filter(pl.col("method").is_in(methods))["decoder"])
        return [name for name in DECODERS if name in found]

    @property
    def reference_ebn0_db(self) -> float:
        """Where to compare codes: of the SNRs with the most of them, the nearest to 2 dB."""
        by_snr = self.rates.group_by("ebn0_db").agg(codes=pl.col("code_id").n_unique())
        nearness = (pl.col("ebn0_db") - _REFERENCE_EBN0_DB).abs()
        return float(
            by_snr.sort(-pl.col("codes").cast(pl.Int64), nearness, "ebn0_db")["ebn0_db"][0]
        )


def load_studies(connection: Connection, rates: pl.DataFrame) -> list[Study]:
    def frame(query: str, *parameters: object) -> pl.DataFrame:
        return as_frame(connection.sql(query, params=parameters or None))

    codes = frame(_CODES_QUERY, rates["code_id"].unique().to_list())
    totals, sums = frame(_TOTALS_QUERY), frame(_SUMS_QUERY)
    curves, uncoded = (
        load_curves(connection),
        frame(
            "select function, k, ebn0_db, data_ber, func_ber from _fcc_uncoded_rates "
            "where channel = 'awgn'"
        ),
    )
    tables = {
        (name, k): table
        for name, k, table in frame("select function, k, truth_table from _fcc_functions").rows()
    }

    studies = []
    for (function, k, t), members in with_study_t(codes).group_by("function", "k", "study_t"):
        of_function = (pl.col("function") == function) & (pl.col("k") == k)
        of_study = of_function & pl.col("t").eq_missing(t)
        labelled = with_labels(members)
        of_codes = pl.col("code_id").is_in(labelled["code_id"].implode())
        drawn = codes_to_draw(labelled, rates.filter(of_codes))
        firsts = one_per_label(drawn)["code_id"].to_list() if k <= MAX_K_OF_MATRICES else []
        entries = " union all ".join(f"{_MATRIX_QUERY} = {code_id:d}" for code_id in firsts or [-1])
        studies.append(
            Study(
                function=function,
                k=k,
                t=t,
                truth_table=tables[function, k],
                totals=next(
                    iter(totals.filter(of_study).drop("function", "k", "t").to_dicts()), {}
                ),
                sums=sums.filter(of_study)
                .drop("function", "k", "t")
                .sort("cross_sum", "upper_sum"),
                codes=labelled,
                drawn=drawn,
                rates=rates.filter(of_codes),
                curves=curves.filter(of_codes),
                uncoded=uncoded.filter(of_function).sort("ebn0_db"),
                matrices=frame(entries).sort("code_id", "i", "j"),
            )
        )
    # The paper's main example leads.
    return sorted(
        studies, key=lambda s: (not s.is_or, s.function, (s.k, s.t) != (3, 1), s.k, s.t or 0)
    )


_MATRIX_QUERY = "select code_id, i, j, distance, required from _fcc_distance_matrix where code_id"
_CODES_QUERY = f"""
    with groups as (
        select code_id, code_count, is_chain_leader, is_pareto,
            count(*) over (partition by function, k, t) as siblings
        from _fcc_dm_groups
    ),
    listed as (
        select unnest(?::bigint[]) as code_id
        union select code_id from groups where is_pareto or siblings <= {MAX_LISTED_GROUPS}
        union select code_id from _fcc_codes where origin <> 'enumerated' or k <= 2 and t = 1
    )
    select code_id, name, function, k, n, t, dm_group, first_row_sum, upper_sum, cross_sum,
        min_distance, origin, code_count, is_chain_leader,
        coalesce(is_pareto, origin = 'front') as is_pareto,
        case when k <= {MAX_K_OF_MATRICES} then codewords end as codewords
    from (select * from _fcc_codes semi join listed using (code_id))
    left join groups using (code_id)
"""
_TOTALS_QUERY = """
    select function, k, t, sum(code_count)::bigint as codes, count(*) as groups,
        count(*) filter (is_chain_leader) as leaders, count(*) filter (is_pareto) as front
    from _fcc_dm_groups group by function, k, t
"""
_SUMS_QUERY = """
    select function, k, t, cross_sum, upper_sum, count(*) as groups, bool_or(is_pareto) as is_pareto
    from _fcc_dm_groups group by function, k, t, cross_sum, upper_sum
    union all
    select function, k, t, cross_sum, upper_sum, null, true from _fcc_codes where origin = 'front'
"""
