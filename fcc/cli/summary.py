"""What an ingest says at its end: what it did, the answer, and the next command."""

import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

from fcc.decoding.decoder import decoder_named
from fcc.errors import counted, quoted
from fcc.report.vocabulary import in_words, measured, scientific
from fcc.store.answers import Placing, best_codes
from fcc.store.location import store_path
from fcc.store.ranking import clearly_better, in_order_of_preference, tied_for_best
from fcc.study.ingestion.ingest import Outcome
from fcc.study.ingestion.plan import Plan

_POINTS_SHOWN = 3
_UNMET_SHOWN = _RADII_SHOWN = 20


def summary(outcome: Outcome, plan: Plan, db: Path | None) -> Iterator[str]:
    result = outcome.result
    yield result.found
    question = "select name, k, upper_sum, cross_sum from codes limit 10"
    if result.code_ids:
        yield from _work_done(outcome, plan)
        values = [level.value for level in plan.levels(k=1, n=1)]  # rounded as the store has them
        is_esn0 = plan.snr_type == "esn0"
        placings, view = best_codes(
            store_path(db),
            result.code_ids,
            outcome.baseline_ids,
            outcome.priors,
            plan.channel.name,
            [decoder.name for decoder in outcome.decoders],
            values,
            is_esn0,
        )
        yield from _answer(placings, plan, has_prior=outcome.priors[0] != "uniform")
        yield from _both_rates(placings, plan)
        rates = "func_ber" + ", reject_rate" * any(each.rejects for each in outcome.decoders)
        level = "ebn0_db" if plan.channel.flag == "--snr" else "p"
        channel = plan.channel.name
        only = "" if channel == "awgn" else f" where channel = '{channel}'"
        question = f"select name, decoder, {level}, {rates}, unknown from {view}{only} limit 10"
    else:
        yield "Simulated nothing, as --select none asks."
    where = f" --db {shlex.quote(str(db))}" if db else ""
    yield f'Next:\n  fcc report{where}\n  fcc sql{where} "{question}"'


def _work_done(outcome: Outcome, plan: Plan) -> Iterator[str]:
    result, rest = outcome.result, outcome.unfinished
    codes, sampled = counted(len(result.code_ids), "code"), result.importance_frames
    if result.new_frames:
        how = " by importance sampling" if plan.method == "importance" else ""
        is_mixed = plan.precision and sampled and not how
        share = f", {sampled:,} of them by importance sampling" if is_mixed else ""
        yield f"Simulated {codes}{how}: {result.new_frames:,} new frames{share}."
    elif not sampled:
        yield f"No new frames for {codes}: the rates are exact, or were stored already."
    if plan.precision:
        goal = f"{100 * plan.precision:g}%"
        short = f"{counted(len(result.unmet), 'point')} cannot reach {goal}:"
        yield short if result.unmet else f"Every point is exact, or within {goal}."
        yield from _points(result.unmet, plan, _UNMET_SHOWN)
    elif result.unmet:
        yield f"{counted(len(result.unmet), 'point')} got no rates:"
        yield from _points(result.unmet, plan, _POINTS_SHOWN)
    elif result.capped:
        is_auto = plan.method == "auto"
        if outcome.finished:
            points = counted(outcome.finished, "point")
            yield f"Importance sampling finished {points} that hit the cap."
        if rest:
            yield f"{counted(len(rest), 'point')} hit the cap on frames, short of the error target:"
            yield from _points(rest, plan, _POINTS_SHOWN)
            yield "  Raise --max-frames" + ("." if is_auto else ", or use --method auto.")
    if outcome.unknown:
        points = counted(len(outcome.unknown), "point")
        yield f"The function BER has only a range or a bound at {points}:"
        yield from _points(outcome.unknown, plan, _POINTS_SHOWN)
        yield "  --precision may narrow it."


def _points(points: Sequence[tuple[object, ...]], plan: Plan, most: int) -> Iterator[str]:
    for name, decoder, level, *reason in points[:most]:
        at = _at(plan, float(str(level)), "ebn0")
        yield ": ".join(map(str, [f"  {quoted(name)}, {decoder}, {at}", *reason]))
    if len(points) > most:
        yield f"  and {len(points) - most:,} more"


def _at(plan: Plan, level: float, snr_type: str) -> str:
    if plan.channel.flag == "--p":
        return f"p = {level:g}"
    return f"{'Es' if snr_type == 'esn0' else 'Eb'}/N0 = {level + 0:g} dB"


def _answer(placings: Sequence[Placing], plan: Plan, has_prior: bool) -> Iterator[str]:
    """For the first decoder, or under a prior for each, as the MAP ones may then be far better."""
    for k in dict.fromkeys(each.k for each in placings):
        deciding = (decoder.name for decoder in plan.decoders if not decoder.rejects)
        by_decoder = ([p for p in placings if (p.k, p.decoder) == (k, d)] for d in deciding)
        known = [mine for mine in by_decoder if mine]
        for mine in known if has_prior else known[:1]:
            at, decoder = _at(plan, mine[0].level, plan.snr_type), mine[0].decoder
            yield f"Best for k = {k} under {decoder} decoding, on {plan.channel.name} at {at}:"
            labels = {r: in_words(r, mine[0].is_identity) + ":" for r in ("func_ber", "data_ber")}
            for rate, label in labels.items():
                answer = _best([each for each in mine if each.rate == rate], has_prior)
                yield f"  {label:<{max(map(len, labels.values()))}} {answer}"


def _both_rates(placings: Sequence[Placing], plan: Plan) -> Iterator[str]:
    """Decoders that reject have no winner, as one that errs less may reject more."""
    rejecting = [each for each in placings if decoder_named(each.decoder).rejects]
    rejections = {(p.code["code_id"], p.decoder): p for p in rejecting if p.rate == "reject_rate"}
    for k in dict.fromkeys(each.k for each in rejecting):
        errors = [each for each in rejecting if (each.k, each.rate) == (k, "func_ber")]
        codes = list(dict.fromkeys(each.code["code_id"] for each in errors))
        errors.sort(
            key=lambda p: (
                p.code["n"],
                codes.index(p.code["code_id"]),
                decoder_named(p.decoder).place,
            )
        )
        at = _at(plan, errors[0].level, plan.snr_type)
        yield f"Undetected errors and rejected frames for k = {k}, on {plan.channel.name} at {at}:"
        for each in errors[:_RADII_SHOWN]:
            rejected = rejections[each.code["code_id"], each.decoder].measured
            wrong = f"{in_words('func_ber', each.is_identity)} {measured(*each.measured)}"
            yield f"  {quoted(each.name)}, {each.decoder}: {wrong}, rejected {measured(*rejected)}"
        if len(errors) > _RADII_SHOWN:
            yield f"  and {len(errors) - _RADII_SHOWN:,} more"


def _best(everyone: Sequence[Placing], has_prior: bool) -> str:
    """No code is named best while one that is not known could be."""
    rated = {i: each.measured for i, each in enumerate(everyone) if not each.is_baseline}
    rivals = {i: each.measured for i, each in enumerate(everyone) if each.is_baseline}
    contenders = [everyone[i].code | {"placing": everyone[i]} for i in tied_for_best(rated)]
    if len(contenders) > 1:
        contenders = in_order_of_preference(contenders, everyone[0].rate)
    best, *ties = (each["placing"] for each in contenders)
    notes = [f"uncoded {scientific(best.uncoded)}"] if best.uncoded is not None else []
    if best.guessing is not None and has_prior:
        notes.append(f"guessing {scientific(best.guessing)}")
    if len(rated) == 1 or all(each.measured.is_known for each in (best, *ties)):
        answer = f"{quoted(best.name)}, {measured(*best.measured)}"
        notes += [f"tied with {counted(len(ties), 'other')}"] if ties else []
    else:
        ceiling = min(each.high for each in rated.values())
        answer = f"no winner is known; the best is below {scientific(ceiling)}"
    for i in clearly_better(rivals, best.measured):
        notes.append(f"{quoted(everyone[i].name)} is better, {scientific(rivals[i].value)}")
    return answer + (f" ({'; '.join(notes)})" if notes else "")
