"""Each kind of code behind one interface, `CodedSource`: a module here, and a line below."""

from fcc.codes.code import AnyCode
from fcc.codes.kinds.linear_code import LinearCode
from fcc.codes.kinds.weight_code import WeightCode
from fcc.codes.priors import Prior
from fcc.estimation.coded_source import CodedSource
from fcc.estimation.table.source import TableSource, TableUnderPrior


def source_for(code: AnyCode, prior: Prior) -> CodedSource:
    """The long kinds are imported only where they are used, which keeps a small ingest quick."""
    if isinstance(code, WeightCode):
        from fcc.estimation.by_weight.source import WeightSource

        return WeightSource(code, prior)
    if isinstance(code, LinearCode):
        from fcc.estimation.linear.source import LinearSource

        return LinearSource(code, prior)
    return (TableSource if prior.is_uniform else TableUnderPrior).of(code, prior)
