import shutil

import pytest
from hypothesis import settings

import fcc

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


@pytest.fixture
def db(tmp_path):
    return tmp_path / "store.duckdb"


@pytest.fixture(scope="session")
def paper_db(tmp_path_factory):
    """The paper's study, on fewer SNRs. Tests must not change it."""
    path = tmp_path_factory.mktemp("paper") / "paper.duckdb"
    quick = {"snr": "0:4,8", "frames": 200_000, "keep_frames": 100, "db": path}
    fcc.ingest(k=2, select="all", **quick)
    fcc.ingest(k=3, **quick)
    fcc.ingest(k=3, select="pareto", method="importance", snr="0,4,8,12", db=path)
    fcc.design("weight", 3, store=True, db=path)
    return path


@pytest.fixture
def paper_copy(paper_db, db):
    return shutil.copyfile(paper_db, db)
