"""From a formula to its decision diagram, or to a refusal that says which part grew."""

from collections.abc import Sequence

from fcc.codes.diagrams.building import TooManyValuesError, build
from fcc.codes.kinds.diagram_function import DiagramFunction
from fcc.codes.kinds.weight_function import OF_THE_WEIGHT
from fcc.codes.limits import MAX_NODES, MAX_RECORD_BITS, MAX_VALUES
from fcc.codes.records import Field, Number, Origin, Record
from fcc.errors import InputError, quoted
from fcc.files.formulas.on_fields import Evaluation
from fcc.files.formulas.orders import orders_for
from fcc.files.formulas.tree import Formula

_GREATEST_VALUE = 2**63


def of_fields(formula: Formula, record: Record, notices: list[str]) -> DiagramFunction:
    made = _built(formula, record, False, notices)
    matters = made.diagram.matters
    named = {node.sign for node in formula.nodes() if node.kind == "name"}
    unused = [field.name for field in record.fields if field.name not in named]
    idle = [
        number.label
        for field in record.fields
        for number in field.numbers
        if field.name in named and not matters[number.positions].any()
    ]
    if unused:
        notices.append(f"The formula does not use {', '.join(unused)}.")
    if idle and made.value_count > 1:
        notices.append(f"The value does not depend on {', '.join(idle)}.")
    return made


def of_bits(formula: Formula, inputs: Sequence[str], notices: list[str]) -> DiagramFunction:
    if len(inputs) > MAX_RECORD_BITS:
        raise InputError(
            f"k = {len(inputs):,} is past the limit of {MAX_RECORD_BITS} for a formula. Lower it, "
            f"or name a function of the weight: {OF_THE_WEIGHT}."
        )
    bits = (Field(name, (Number(name, "u", 1, i),), False) for i, name in enumerate(inputs))
    return _built(formula, Record(tuple(bits)), True, notices)


def _built(
    formula: Formula, record: Record, is_logical: bool, notices: list[str]
) -> DiagramFunction:
    evaluation, everything = Evaluation(formula, record, is_logical), (0, len(formula.text))
    try:
        diagram, parts = build(orders_for(formula, record), evaluation.outputs)
    except MemoryError:
        part = evaluation.unfinished
        raise formula.error(
            part.span if part else everything,
            f"needs a decision diagram past the limit of {MAX_NODES:,} nodes"
            f"{f', at {quoted(part)}' if part else ''}. Products and quotients of wide fields "
            "do that: use fewer of their bits, as in (a >> 8) * (b >> 8), or fewer fields",
        ) from None
    except TooManyValuesError:
        cure = "Coarsen it, as in x // 256, or protect the whole message with --function identity"
        problem = f"has more values than the limit of {MAX_VALUES:,}. {cure}"
        raise formula.error(everything, problem) from None
    if len(parts[0]) == 1 and not -_GREATEST_VALUE <= parts[0][0] <= parts[-1][0] < _GREATEST_VALUE:
        raise formula.error(everything, "has a value past 64 bits with a sign. Use smaller ones")
    notices += evaluation.notices
    origin = Origin(None if is_logical else record, str(formula))
    return DiagramFunction.of_parts(diagram, parts, " ".join(formula.text.split()), origin)
