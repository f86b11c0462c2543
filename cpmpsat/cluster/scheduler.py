"""Working with a Dask scheduler that may be absent, of another version, frozen or killed.

Dask's calls wait for an answer without limit. Here each runs in a thread of its own, so that the
caller goes on watching its clock.

    with connect(address) as client, Tasks(client, clock) as tasks:
        future = fetch(tasks.submit(worker, work, tasks.halt_name))  # work asks `halting(name)`
        while not future.done() and tasks.wait():
            pass

`crew` builds on this, and decides which worker gets which job.
"""

from __future__ import annotations

import asyncio
import logging
import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple, TypeVar

from cpmpsat.bay import InputError
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.processes import describe_error

T = TypeVar("T")

CONNECT_SECONDS = 10.0
SILENT_SECONDS = 30.0  # after which a scheduler counts as gone
WIND_DOWN_SECONDS = 5.0  # for running tasks to send their best after a halt
PARTING_SECONDS = 1.0  # for each last word to the scheduler
PULSE_SECONDS = 0.5
TICK_SECONDS = 0.02


class SchedulerLost(InputError):
    """The scheduler has died, or has stopped answering."""


class Worker(NamedTuple):
    """One of the scheduler's, as it was last described."""

    address: str
    title: str  # the address, with the name that the user has given it
    post: str  # the address of its nanny, which stays when that restarts it; or else its own
    directory: str  # new at each start, even where the address is not
    threads: int
    paused: bool


def _in_thread(function: Callable[[], T]) -> Future[T]:
    """Unlike an executor's, this thread does not hold up the interpreter's exit."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(function())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


@contextmanager
def connect(
    address: str, clock: Clock | None = None, seconds: float = CONNECT_SECONDS
) -> Iterator[Any]:
    """A Dask client. Ctrl-C, SIGTERM or cancelling `clock` meanwhile is a `KeyboardInterrupt`."""
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    with Clock().until((clock or Clock()).cancelled).cancelled_by_signals() as patience:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: install cpmpsat with the extra [cluster]"
            ) from None
        logs = _silence_logs()
        warnings.filterwarnings("ignore", category=distributed.versions.VersionMismatchWarning)
        attempt, limit = _in_thread(lambda: _open(address, seconds)), patience.within(3 * seconds)
        while not attempt.done() and limit.left():
            wait([attempt], TICK_SECONDS)
    if patience.cancelled():
        attempt.add_done_callback(lambda _: attempt.exception() or _close(attempt.result()))
        raise KeyboardInterrupt
    try:
        client = attempt.result(0)
    except InputError:
        raise
    except Exception as error:
        cause = "it timed out" if isinstance(error, TimeoutError) else describe_error(error)
        raise InputError(f"no Dask scheduler answers at {address}: {cause}") from None
    try:
        yield client
    finally:
        if _close(client):  # otherwise Dask goes on complaining
            logs.close()


def _silence_logs() -> ExitStack:
    """Dask logs a traceback for each failure that it also raises. Closing the stack undoes this."""
    undo = ExitStack()
    ours = [name for name in logging.root.manager.loggerDict if name.startswith("distributed.")]
    for logger in map(logging.getLogger, ["asyncio", "tornado", "distributed", *ours]):
        undo.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL + 1)
    return undo


def _open(address: str, seconds: float) -> Any:
    """The version is asked for first, since another release may not understand the greeting."""
    import distributed

    async def ask_version() -> str:
        security = distributed.Security().get_connection_args("client")
        async with distributed.rpc(address, timeout=seconds, connection_args=security) as remote:
            answer = await asyncio.wait_for(remote.versions(), seconds)
        return str(answer["packages"]["distributed"])

    ours, theirs = distributed.__version__, asyncio.run(ask_version())
    if not _compatible(ours, theirs):
        raise InputError(
            f"the scheduler at {address} runs Dask {theirs}, and this machine has {ours}; "
            "install the same version on every machine"
        )
    return distributed.Client(address, timeout=seconds, set_as_default=False)


def _compatible(ours: str, theirs: str) -> bool:
    """Dask promises nothing across releases, which are numbered by year and month."""
    return ours.split(".")[:2] == theirs.split(".")[:2]


def _close(client: Any) -> bool:
    closing = _in_thread(client.close)
    wait([closing], PARTING_SECONDS)
    return closing.done() and closing.exception() is None


def _workers(client: Any) -> list[Worker]:
    """The client's own `scheduler_info` may be stale, and lists only the first few."""
    return [
        Worker(
            address,
            address if about["name"] == address else f"{address} ({about['name']})",
            about["nanny"] or address,
            about["local_directory"],
            about["nthreads"],
            about.get("status", "running") not in ("init", "running"),
        )
        for address, about in client.sync(client.scheduler.identity)["workers"].items()
    ]


def cancel(future: Any) -> None:
    """Ends a task, and the `fetch` that waits for it."""
    _in_thread(future.cancel)


def fetch(future: Any) -> Future[Any]:
    """The value of a task, once it is done. If its worker dies first, that may be never."""

    def value() -> Any:
        try:
            return future.result()
        except BaseException:
            if future.status == "error":  # the task's own failure
                raise
            raise SchedulerLost("the Dask scheduler has gone, or has dropped the work") from None

    return _in_thread(value)


class Tasks:
    """The tasks of one run. Cancelling `clock` halts them, and so does leaving the `with`."""

    def __init__(self, client: Any, clock: Clock) -> None:
        self.halt_name = f"cpmpsat-halt-{os.urandom(8).hex()}"
        self.workers: list[Worker] = []  # when the scheduler last answered
        self.answered = False
        self._client, self._clock = client, clock
        self._wind_down: Clock | None = None
        self._halting: Future[Any] | None = None
        self._pulse: Future[Any] = _in_thread(lambda: _workers(client))
        self._next_pulse, self._silence = Clock(PULSE_SECONDS), 0.0
        self._felt = time.monotonic()

    def __enter__(self) -> Tasks:
        return self

    def __exit__(self, *_: object) -> None:
        self.halt()
        assert self._halting
        wait([self._halting], PARTING_SECONDS)

    @property
    def halted(self) -> bool:
        return self._wind_down is not None

    def halt(self) -> None:
        """Asks every task to stop and to return its best."""
        from distributed import Event

        if not self.halted:
            self._wind_down = Clock(WIND_DOWN_SECONDS)
            self._halting = _in_thread(lambda: Event(self.halt_name, client=self._client).set())

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Any:
        """Dask's future, for a task that runs only at that address. `fetch` gets its value."""
        try:
            key = f"cpmpsat-{os.urandom(16).hex()}"
            return self._client.submit(function, *arguments, key=key, workers=[worker])
        except Exception:
            self._require_connection()
            raise

    def mismatch(self, worker: str) -> Future[str | None]:
        """Why that worker's Dask cannot take a task of ours, if it cannot.

        The question is no task, since a worker shuts down on a task that it cannot read.
        """
        from distributed import __version__ as ours

        def ask() -> str | None:
            question = {"msg": {"op": "versions"}, "workers": [worker], "on_error": "ignore"}
            try:
                answers = self._client.sync(self._client.scheduler.broadcast, **question)
            except Exception:
                raise SchedulerLost("the Dask scheduler has gone") from None
            if worker not in answers:
                return "the scheduler cannot reach it at its address"
            theirs = answers[worker]["packages"]["distributed"]
            if _compatible(ours, str(theirs)):
                return None
            return f"it runs Dask {theirs}, not {ours}; install that and restart the worker"

        return _in_thread(ask)

    def wait(self, briefly: bool = False) -> bool:
        """Lets a moment pass. False once halted tasks have had their time to answer.

        Raises `SchedulerLost`, unless the tasks are halted anyway.
        """
        time.sleep(0 if briefly else TICK_SECONDS)
        if self._clock.cancelled():
            self.halt()
        try:
            self._feel_pulse()
        except SchedulerLost:
            if self.halted:
                return False
            raise
        return self._wind_down is None or bool(self._wind_down.left())

    def _require_connection(self) -> None:
        if self._client.status != "running":
            raise SchedulerLost("the Dask scheduler has gone") from None

    def _feel_pulse(self) -> None:
        """A long gap between two calls is no silence: this process was busy, or suspended."""
        self._require_connection()
        before, self._felt = self._felt, time.monotonic()
        if self._pulse.done() and self._pulse.exception() is None:
            self.workers, self._silence = self._pulse.result(), 0.0
            self.answered = True
        else:
            self._silence += min(self._felt - before, PULSE_SECONDS)
        if self._silence > SILENT_SECONDS:
            raise SchedulerLost(f"the Dask scheduler has not answered for {SILENT_SECONDS:g} s")
        if self._pulse.done() and not self._next_pulse.left():
            self._pulse = _in_thread(lambda: _workers(self._client))
            self._next_pulse = Clock(PULSE_SECONDS)


@contextmanager
def halting(name: str) -> Iterator[Callable[[], bool]]:
    """For a task on a worker: a function that tells, without waiting, whether to stop.

    `name` is the `halt_name` of its `Tasks`. A task also stops when the scheduler has gone, or its
    client has: that may have been killed, or have been unable to send the halt.
    """
    from distributed import Event, get_client, get_worker

    event, over = Event(name, client=get_client()), threading.Event()
    task = get_worker().state.tasks.get(get_worker().get_current_task())

    def watch() -> None:
        with suppress(Exception):
            while not (event.is_set() or (task and task.state == "cancelled")):
                if over.wait(PULSE_SECONDS):
                    break
        over.set()

    _in_thread(watch)
    try:
        yield over.is_set
    finally:
        over.set()
