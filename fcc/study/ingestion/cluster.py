"""Workers on a Dask cluster. They return counts, and never see the store."""

import logging
import pkgutil
import re
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import fcc
from fcc.errors import FccError, InputError, quoted
from fcc.study.ingestion.workers import Pending, Workers

_CONNECT_SECONDS = 5
_NO_WORKER_SECONDS = 30
_CENSUS_SECONDS = 1


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    client = _connect(address)
    try:
        census = _Census(client, address)
        census.wait_for_workers()
        yield Workers(
            lambda compute: client.submit(_on_same_version, fcc.__version__, compute, pure=False),
            census.count_threads,
            census.take,
        )
    finally:
        with suppress(Exception):  # The cause of a failure is already on its way to the user.
            client.close(timeout=1)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install fcc with its cluster extra: pip install '.[cluster]'."
        ) from None
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError):
        raise FccError(
            f"No Dask scheduler answers at {quoted(address)}. Start one with `dask scheduler` "
            "and give the address that it prints, or drop --scheduler."
        ) from None
    except (ValueError, TypeError):
        raise InputError(
            f"--scheduler {quoted(address)} is not an address. Give one as tcp://HOST:8786."
        ) from None
    for warning in caught:  # Dask's is a table, with a row for each package.
        if "Mismatched versions" in str(warning.message):
            packages = re.findall(r"(?m)^\| ([a-z][\w-]*)", str(warning.message))
            logging.getLogger("fcc").warning(
                "The cluster has other versions of %s. If a batch fails, make them equal.",
                ", ".join(packages),
            )
    return client


def _on_same_version(version: str, compute: Callable[[], Any]) -> Any:
    """Guard against a worker that joins between two looks at the cluster."""
    if fcc.__version__ != version:
        raise _wrong_version("A worker", fcc.__version__, version)
    return compute()


def _wrong_version(who: str, found: str | None, wanted: str) -> FccError:
    has = f"has fcc {found}" if found else "has no fcc"
    return FccError(f"{who} {has}, but this is fcc {wanted}. Install the same version everywhere.")


class _Census:
    """Who is in the cluster, looked up at most once a second."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._threads: dict[str, int] = {}
        self._looked_at = -float("inf")
        self._had_workers_at = time.monotonic()

    def wait_for_workers(self) -> None:
        if not self.count_threads():
            logging.getLogger("fcc").warning("Waiting up to %d s for a worker.", _NO_WORKER_SECONDS)
        while not self.count_threads():
            time.sleep(0.1)

    def count_threads(self) -> int:
        now = time.monotonic()
        if now - self._looked_at >= _CENSUS_SECONDS:
            self._looked_at = now
            self._look()
            if self._threads:
                self._had_workers_at = now
            elif now - self._had_workers_at > _NO_WORKER_SECONDS:
                raise FccError(
                    f"The scheduler has had no worker for {_NO_WORKER_SECONDS} s. "
                    f"Start one with `dask worker {self._address}`, and run the same command again."
                )
        return sum(self._threads.values())

    def take(self, future: Pending) -> Any:
        try:
            return future.result()
        except FccError:
            raise
        except Exception as error:
            self._look()
            raise FccError(
                f"The cluster failed a batch ({type(error).__name__}). Finished batches are kept. "
                "Check the logs of its scheduler and workers, and run the same command again."
            ) from error

    def _look(self) -> None:
        try:
            if self._client.status != "running":
                raise OSError
            threads = self._client.nthreads()
            newcomers = sorted(threads.keys() - self._threads.keys())
            # A function of ours would travel as bytecode, which only the same Python can run.
            probe = (pkgutil.resolve_name, "fcc:__version__")
            versions = (
                self._client.run(*probe, workers=newcomers, on_error="return") if newcomers else {}
            )
        except (OSError, RuntimeError):
            raise FccError(
                f"Lost the scheduler at {quoted(self._address)}. Finished batches are kept. "
                "Start it again, and run the same command."
            ) from None
        for worker, version in versions.items():
            if isinstance(version, ImportError | AttributeError):
                raise _wrong_version(f"The worker at {worker}", None, fcc.__version__)
            if isinstance(version, str) and version != fcc.__version__:
                raise _wrong_version(f"The worker at {worker}", version, fcc.__version__)
        self._threads = threads
