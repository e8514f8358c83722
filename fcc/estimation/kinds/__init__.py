"""Each kind of code behind one interface, `CodedSource`: a module here, and a line below."""

from fcc.codes.by_weight import WeightCode
from fcc.codes.code import AnyCode
from fcc.codes.linear import LinearCode
from fcc.codes.priors import Prior
from fcc.estimation.kinds.by_table import TableSource, TableUnderPrior
from fcc.estimation.kinds.coded_source import CodedSource


def source_for(code: AnyCode, prior: Prior) -> CodedSource:
    """The long kinds are imported only where they are used, which keeps a small ingest quick."""
    if isinstance(code, WeightCode):
        from fcc.estimation.kinds.by_weight import WeightSource

        return WeightSource(code, prior)
    if isinstance(code, LinearCode):
        from fcc.estimation.kinds.linear import LinearSource

        return LinearSource(code, prior)
    return (TableSource if prior.is_uniform else TableUnderPrior).of(code, prior)
