"""For the tests, and for the examples in docstrings."""

import pytest


@pytest.fixture(autouse=True)
def _away_from_the_users_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for setting in ("FCC_DB", "FCC_LOCK_TIMEOUT"):
        monkeypatch.delenv(setting, raising=False)
    monkeypatch.setenv("FCC_RENDERER", "pandoc")
