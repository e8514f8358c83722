"""Each kind of code behind one interface, `CodedSource`: a module here, and a line below."""

from fcc.codes.by_weight import WeightCode
from fcc.codes.code import AnyCode
from fcc.codes.linear import LinearCode
from fcc.codes.priors import Prior
from fcc.estimation.kinds.by_table import TableSource, TableUnderPrior
from fcc.estimation.kinds.by_weight import WeightSource
from fcc.estimation.kinds.coded_source import CodedSource
from fcc.estimation.kinds.linear import LinearSource


def source_for(code: AnyCode, prior: Prior) -> CodedSource:
    if isinstance(code, WeightCode):
        return WeightSource(code, prior)
    if isinstance(code, LinearCode):
        return LinearSource(code, prior)
    return (TableSource if prior.is_uniform else TableUnderPrior).of(code, prior)
