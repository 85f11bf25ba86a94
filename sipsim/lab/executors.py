"""Where batches run: in this process, on its machine's cores, or on a Dask cluster.

A job travels as two parcels: its input, and the rest. A worker fetches and unpickles each once, however many
batches it runs, and however many jobs in a row share the input.
"""

import concurrent.futures
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
import typing
from collections.abc import Callable, Collection
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

import attrs

from sipsim.errors import InputError
from sipsim.lab.counts import Counts
from sipsim.lab.job import Job
from sipsim.lab.sources import PLUGIN_PREFIX


class Executor(typing.Protocol):
    @property
    def workers(self) -> int: ...

    def submit(self, job: Job, start: int, stop: int) -> Any:
        """A future of `job.run(start, stop)`."""

    def wait(self, futures: Collection[Any]) -> None:
        """Return once one of them has finished."""

    def close(self) -> None: ...


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def pickled(value: object) -> bytes:
    """A plug-in's code travels with it, since a worker has not loaded the file."""
    import cloudpickle

    for name, module in list(sys.modules.items()):
        if name.startswith(PLUGIN_PREFIX):
            cloudpickle.register_pickle_by_value(module)
    return bytes(cloudpickle.dumps(value))


class Pool:
    """Workers that need no `__main__` guard, leave Ctrl-C to their parent, and do not outlive it.

    Never cancel one of its futures: loky would fail on it while closing, before it had ended the workers.
    """

    def __init__(self, workers: int) -> None:
        import loky

        single = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        self._pool = loky.ProcessPoolExecutor(
            workers, initializer=_follow_parent, initargs=(os.getpid(),), env=single
        )

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """This may start workers. They inherit a mask that holds Ctrl-C back until they can ignore it."""
        if os.name != "posix":
            return self._pool.submit(function, *arguments)
        resource_tracker.ensure_running()  # starting it clears the mask
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            return self._pool.submit(function, *arguments)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def close(self) -> None:
        self._pool.shutdown(kill_workers=True)


def _follow_parent(parent: int) -> None:
    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


class _Parcels:
    """The latest job's two parcels, each as (key, whatever `ship` made of its bytes)."""

    def __init__(self, ship: Callable[[str, bytes], Any]) -> None:
        self._ship = ship
        self._latest: dict[str, tuple[str, Any]] = {}

    def of(self, job: Job) -> tuple[Any, ...]:
        data = job.match.data
        if self._latest.get("input", ("",))[0] != data.digest:
            self._latest["input"] = data.digest, self._ship(data.digest, pickled(attrs.evolve(data)))
        if self._latest.get("job", ("",))[0] != job.key:
            self._latest["job"] = job.key, self._ship(job.key, pickled(_with_input(job, None)))
        return *self._latest["input"], *self._latest["job"]


def _with_input(job: Job, data: Any) -> Job:
    return attrs.evolve(job, match=attrs.evolve(job.match, data=data))


class Cores:
    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._pool = Pool(workers)
        self._folder = tempfile.TemporaryDirectory(prefix="sipsim-")
        self._parcels = _Parcels(self._write)

    def _write(self, key: str, contents: bytes) -> Path:
        path = Path(self._folder.name, key)
        if not path.exists():
            path.write_bytes(contents)
        return path

    def submit(self, job: Job, start: int, stop: int) -> Any:
        return self._pool.submit(_run_batch, *self._parcels.of(job), start, stop)

    def wait(self, futures: Collection[Any]) -> None:
        concurrent.futures.wait(futures, return_when="FIRST_COMPLETED")

    def close(self) -> None:
        self._pool.close()
        self._folder.cleanup()


class Cluster:
    """A parcel is a task of its own, not scattered data, so the scheduler can remake it if workers die."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: install this project with its `cluster` extra"
            ) from None
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._parcels = _Parcels(lambda _key, contents: self._client.submit(bytes, contents, pure=False))

    @property
    def workers(self) -> int:
        return max(1, int(sum(self._client.nthreads().values())))

    def submit(self, job: Job, start: int, stop: int) -> Any:
        return self._client.submit(_run_batch, *self._parcels.of(job), start, stop, pure=False)

    def wait(self, futures: Collection[Any]) -> None:
        import distributed

        next(distributed.as_completed(futures, loop=self._client.loop))  # `wait` would need a default client

    def close(self) -> None:
        self._client.close()


_held = threading.local()


def _unpickled(parcel: bytes | Path) -> Any:
    return pickle.loads(parcel.read_bytes() if isinstance(parcel, Path) else parcel)


def _run_batch(
    input_key: str, data: bytes | Path, job_key: str, rest: bytes | Path, start: int, stop: int
) -> tuple[Counts, float]:
    if getattr(_held, "input_key", None) != input_key:
        _held.data, _held.input_key = attrs.evolve(_unpickled(data)), input_key  # read-only again
    if getattr(_held, "job_key", None) != job_key:
        _held.job, _held.job_key = _with_input(_unpickled(rest), _held.data), job_key
    job: Job = _held.job
    return job.run(start, stop)
