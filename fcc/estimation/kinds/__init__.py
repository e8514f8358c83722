"""Each kind of code behind one interface, `CodedSource`: a module here, and a line below."""

from fcc.codes.code import Code
from fcc.codes.priors import Prior
from fcc.estimation.kinds.by_table import TableSource, TableUnderPrior
from fcc.estimation.kinds.coded_source import CodedSource


def source_for(code: Code, prior: Prior) -> CodedSource:
    return (TableSource if prior.is_uniform else TableUnderPrior).of(code, prior)
