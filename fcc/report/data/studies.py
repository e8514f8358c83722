"""What the store holds, sorted into the studies that each get a section."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import polars as pl

from fcc.codes.priors import UNIFORM
from fcc.codes.recording_facts import RecordingFacts
from fcc.report.data.lineup import codes_to_draw, one_per_label, with_labels, with_study_t
from fcc.report.data.points import Points, Scope, rejects
from fcc.report.vocabulary import in_order, level_in_words
from fcc.store.connection import Connection
from fcc.store.querying import as_frame

MAX_LISTED_GROUPS = 64
MAX_K_OF_MATRICES = 5
_MAX_K_OF_CODEWORDS = 8
_FOR_COMPARISON = ["baseline", "linear-part"]  # origins of codes that join the study of another
REFERENCE_EBN0_DB, REFERENCE_P = 2, 0.05  # Errors are plentiful, so sampled rates rank well.


@dataclass(frozen=True)
class Study:
    """One function, k, t and prior, with the users' codes that compare with it.

    Every frame of codes has the columns of the view `codes`, and a `label` that is unique to a
    group, a point of a front or a user's code.
    """

    function: str
    k: int
    t: int | None
    prior: str
    truth_table: list[int]  # empty for a long function
    is_boolean: bool
    is_identity: bool
    fields: str | None
    formula: str | None
    distinct_values: list[int]  # of a function by diagram
    what_was_read: RecordingFacts | None  # where the prior is a recording
    totals: dict[str, int]  # of the enumeration: codes, groups, leaders, front
    sums: pl.DataFrame  # cross_sum, upper_sum, and how many groups or codes have them
    codes: pl.DataFrame  # those evaluated, and those worth listing
    drawn: pl.DataFrame  # those that get curves
    baselines: pl.DataFrame  # the evaluated codes for the whole message, shortest first
    points: Points  # of the codes and the baselines
    needs: pl.DataFrame  # their rows of `required_snr`
    worst_rates: pl.DataFrame  # of the decoders that reject, for p up to 1/2
    matrices: pl.DataFrame  # of the codes that are drawn or evaluated

    @cached_property
    def rates(self) -> pl.DataFrame:
        return self.points.rates.join(self.codes, "code_id", how="semi", maintain_order="left")

    @property
    def channels(self) -> list[str]:
        """The one with the most points first."""
        counts = self.rates["channel"].value_counts()
        return counts.sort(-pl.col("count").cast(pl.Int64), "channel")["channel"].to_list()

    def baseline_of(self, code: dict[str, Any]) -> dict[str, Any] | None:
        """The code that protects the whole message against as many errors as this one corrects."""
        others = (each for each in self.baselines.to_dicts() if each["code_id"] != code["code_id"])
        able: dict[int | None, dict[str, Any]] = {
            (each["min_distance"] - 1) // 2: each for each in reversed(list(others))
        }
        if own := able.get(code["t"]):
            return own
        return able.get(self.t) if (code["t"] or 0) >= (self.t or 0) else None

    def on(self, channel: str) -> "Study":
        points = self.points.among(self.points.rates.filter(channel=channel))
        return replace(self, points=points, needs=self.needs.filter(channel=channel))

    def among(self, rates: pl.DataFrame) -> "Study":
        """With only these of its rates."""
        return replace(self, points=self.points.among(rates))

    @cached_property
    def deciding(self) -> "Study":
        """Without the decoders that reject. One rate alone cannot rank those."""
        return self.among(self.points.rates.filter(~rejects()))

    @property
    def title(self) -> str:
        return self.subject + ("" if self.prior == UNIFORM else f", prior {self.prior}")

    @property
    def subject(self) -> str:
        """What the studies of one function under all priors share."""
        is_gate = self.function in ("or", "and", "nor", "nand")
        return f"{self.function.upper() if is_gate else self.function}, k\u00a0=\u00a0{self.k}" + (
            "" if self.t is None else f", t\u00a0=\u00a0{self.t}"
        )

    @property
    def guessing_func_ber(self) -> float | None:
        """Of always guessing the commonest value, if that is worth comparing with."""
        uncoded = self.points.uncoded
        competes = pl.col("guessing_func_ber") < pl.col("func_ber")
        found = uncoded.filter(competes) if self.prior == UNIFORM else uncoded
        return float(found["guessing_func_ber"][0]) if len(found) else None

    @property
    def cross_sum_name(self) -> str:
        """Where message 0 alone has one of two values, it is the sum of the first row."""
        first, *others = self.truth_table or [0]
        return "row sum" if first not in others and len(set(others)) == 1 else "cross sum"

    @property
    def labels(self) -> list[str]:
        return self.drawn["label"].unique(maintain_order=True).to_list()

    @cached_property
    def places(self) -> dict[int, int]:
        """A place for each `code_id`, which fixes its colour and marker in every chart."""
        first = (one_per_label(self.drawn), self.baselines, one_per_label(self.codes), self.codes)
        code_ids = dict.fromkeys(code_id for codes in first for code_id in codes["code_id"])
        return {code_id: place for place, code_id in enumerate(code_ids)}

    def places_by_label(self, codes: pl.DataFrame) -> dict[str, int]:
        """The places of these codes. The first of a label stands for it."""
        rows = one_per_label(codes).select("label", "code_id").rows()
        return {label: self.places[code_id] for label, code_id in rows}

    @property
    def with_baselines(self) -> pl.DataFrame:
        """One evaluated code for each label, and then the baselines."""
        both = pl.concat([self.evaluated, self.baselines], how="diagonal")
        return both.unique("code_id", keep="first", maintain_order=True)

    @property
    def rated(self) -> pl.DataFrame:
        """The codes that have rates."""
        return self.codes.join(self.rates, "code_id", how="semi", maintain_order="left")

    @property
    def evaluated(self) -> pl.DataFrame:
        """One evaluated code for each label."""
        return one_per_label(self.rated)

    @property
    def decoders(self) -> list[str]:
        return in_order(self.rates["decoder"].unique())

    @property
    def has_snr(self) -> bool:
        """For a study on one channel, as are the next two."""
        return not self.rates["p"].count()

    def at(self, level: float) -> str:
        return level_in_words(level, self.has_snr)

    @property
    def reference_level(self) -> float:
        """Where to compare codes: of the levels with the most of them, the nearest to the usual."""
        level = pl.col("level")
        by_level = self.rates.group_by(level).agg(codes=pl.col("code_id").n_unique())
        distance = level - REFERENCE_EBN0_DB if self.has_snr else (level / REFERENCE_P).log()
        return float(
            by_level.sort(-pl.col("codes").cast(pl.Int64), distance.abs(), level)["level"][0]
        )


def load_studies(connection: Connection, points: Points, scope: Scope) -> list[Study]:
    def frame(query: str, *parameters: object) -> pl.DataFrame:
        return as_frame(connection.sql(query, params=parameters or None))

    evaluated = points.rates["code_id"].unique().to_list()
    codes = scope.covers(frame(_CODES_QUERY, evaluated))
    is_evaluated, is_own = (
        pl.col("code_id").is_in(evaluated),
        ~pl.col("origin").is_in(_FOR_COMPARISON),
    )
    if scope.where:
        codes = codes.filter(is_evaluated | ~is_own)
    # A baseline stands for itself where nothing else was evaluated.
    is_own |= is_evaluated & ~(is_own & is_evaluated).any().over("function", "k")
    totals, sums, functions = map(frame, (_TOTALS_QUERY, _SUMS_QUERY, _FUNCTIONS_QUERY))
    needs = frame("from _fcc_required_snr").join(
        points.rates, ["code_id", "prior", "channel", "decoder"], how="semi"
    )

    recordings = {tuple(row[:3]): row[3] for row in frame(_RECORDINGS_QUERY).rows()}
    worst_rates = frame("from _worst_rates")

    def study(function: str, k: int, t: int | None, prior: str, members: pl.DataFrame) -> Study:
        of_function = (pl.col("function") == function) & (pl.col("k") == k)
        of_study = of_function & pl.col("t").eq_missing(t)
        rates = points.rates.filter(prior=prior)
        is_rated = pl.col("code_id").is_in(rates["code_id"].implode())
        is_beneath = pl.col("code_id").is_in(members["linear_part_id"].implode())
        alone = codes.filter(is_beneath, is_rated).join(members, "code_id", how="anti")
        labelled = with_labels(pl.concat([members, alone], how="diagonal"))
        baselines = codes.filter(of_function, "is_baseline", is_rated).sort("n", "code_id")
        is_ours = pl.col("code_id").is_in([*labelled["code_id"], *baselines["code_id"]])
        own = points.among(rates.filter(is_ours))
        drawn = codes_to_draw(labelled, own.rates.join(labelled, "code_id", how="semi"))
        listed = labelled["code_id"].head(MAX_LISTED_GROUPS)
        shown = {*drawn["code_id"], *own.rates["code_id"], *listed}
        wanted = ", ".join(map(str, shown)) if k <= MAX_K_OF_MATRICES else "-1"
        own_totals = totals.filter(of_study).drop("function", "k", "t").to_dicts()
        read = recordings.get((function, k, prior))
        return Study(
            **functions.filter(of_function).row(0, named=True),
            t=t,
            prior=prior,
            what_was_read=RecordingFacts.from_json(read) if read else None,
            totals=own_totals[0] if own_totals else {},
            sums=sums.filter(of_study).drop("function", "k", "t").sort("cross_sum", "upper_sum"),
            codes=labelled,
            drawn=drawn,
            baselines=baselines.with_columns(label="name"),
            points=own,
            needs=needs.filter(is_ours, prior=prior),
            worst_rates=worst_rates.filter(is_ours, prior=prior),
            matrices=frame(f"from _fcc_distance_matrix where code_id in ({wanted}) order by all"),
        )

    by_subject = with_study_t(codes.filter(is_own)).group_by("function", "k", "study_t")
    studies = [
        study(function, k, t, prior, members)
        for (function, k, t), members in by_subject
        for prior in set(points.rates.join(members, "code_id", how="semi")["prior"]) or [UNIFORM]
    ]
    return sorted(studies, key=lambda s: (-len(s.rates), s.function, s.k, s.t or 0, s.prior))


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
    ),
    over_linear as (
        select whole.code_id, part.code_id as linear_part_id
        from _codes as whole inner join _codes as part using (function_id)
        where whole.kind = 'over-linear' and part.kind = 'linear'
            and part.definition = split_part(whole.definition, '|', 3)
    )
    select code_id, name, function, k, n, t, dm_group, first_row_sum, upper_sum, cross_sum,
        min_distance, origin, kind, parities, linear_code, inverted_checks, linear_part_id,
        code_count, is_chain_leader,
        coalesce(is_pareto, origin = 'front') as is_pareto,
        code_id in (select code_id from _names where origin = 'baseline') as is_baseline,
        case when k <= {_MAX_K_OF_CODEWORDS} then codewords end as codewords
    from (select * from _fcc_codes semi join listed using (code_id))
    left join groups using (code_id) left join over_linear using (code_id)
"""
_FUNCTIONS_QUERY = """
    select function, k, coalesce(truth_table, []) as truth_table, is_boolean, is_identity,
        fields, formula, distinct_values
    from _function_facts
"""
_RECORDINGS_QUERY = """
    select function, k, prior, what_was_read from _recordings
    inner join _prior_facts using (function_id, prior_id)
    inner join _function_facts using (function_id)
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
