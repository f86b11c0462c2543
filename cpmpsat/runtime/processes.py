"""Child processes that talk in lines of JSON, can be paused, and end with their parent."""

from __future__ import annotations

import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, NoReturn

Message = dict[str, Any]
PR_SET_PDEATHSIG = 1
# The parent decides what these mean, even when the whole group gets them.
PARENTS_SIGNALS = signal.SIGINT, signal.SIGTERM


class Child:
    """Runs `function(task, channel)`, where `function` is named as "module:name".

    It is forked where that is safe, since a new interpreter costs more than most bays do.
    """

    def __init__(self, function: str, task: Message) -> None:
        from_child, to_parent = os.pipe()
        from_parent, to_child = os.pipe()
        self._paused, self._pending = False, b""
        self._reading, self._writing = from_child, to_child
        self.exit_code: int | None = None
        self._ending: str | None = None
        arguments = (function, os.getpid(), from_parent, to_parent)
        forked = sys.platform == "linux" and threading.active_count() == 1
        self._inherited = _resident(os.getpid()) if forked else 0
        with _signals_held():
            self.pid = os.fork() if forked else _spawn(*arguments)
            if self.pid == 0:
                _serve(*arguments, task)
        self._guard = None if sys.platform == "linux" else Guard(self.pid)
        os.close(from_parent)
        os.close(to_parent)
        if not forked:
            self.send(task)

    def fileno(self) -> int:
        return self._reading

    def send(self, message: Message) -> None:
        """If the child has died, that shows in `receive`."""
        with suppress(BrokenPipeError):
            _write(self._writing, message)

    def receive(self) -> list[Message] | None:
        """Call when `fileno` is readable. None means that the child has ended."""
        data = os.read(self._reading, 1 << 20)
        *lines, self._pending = (self._pending + data).split(b"\n")
        return [json.loads(line) for line in lines] if data else None

    def pause(self, paused: bool) -> None:
        if paused or self._paused:
            self.signal(signal.SIGSTOP if paused else signal.SIGCONT)
        self._paused = paused

    def signal(self, number: int) -> None:
        if not self._reap(os.WNOHANG):  # once it is gone, its id may be another process's
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def memory(self) -> int:
        """Resident bytes of its own; 0 where the system does not tell."""
        return max(0, _resident(self.pid) - self._inherited)

    def end(self) -> str:
        """Kills it if it still runs, and says how it ended."""
        if self._reading >= 0:
            self.signal(signal.SIGKILL)
            self._reap(0)
            os.close(self._reading)
            os.close(self._writing)
            self._reading = self._writing = -1
        assert self._ending
        return self._ending

    def _reap(self, flags: int) -> bool:
        """Whether it has ended. A caller that ignores SIGCHLD is never told how."""
        if self._ending is None:
            try:
                pid, status = os.waitpid(self.pid, flags)
            except ChildProcessError:
                self.exit_code, self._ending = 0, "ended"
            else:
                if not pid:
                    return False
                self.exit_code = os.waitstatus_to_exitcode(status)
                self._ending = describe_exit(self.exit_code)
            if self._guard:
                self._guard.dismiss()
        return True


class Guard:
    """Kills a process, or the group `-target`, should this one die first.

    A paused process cannot notice that by itself, and only Linux will do it unasked. The guard is
    a shell that waits for the end of a pipe, whose other end this process holds.
    """

    def __init__(self, target: int) -> None:
        reading, self._lifeline = os.pipe()
        streams = [(os.POSIX_SPAWN_OPEN, n, os.devnull, os.O_WRONLY, 0) for n in (1, 2)]
        self._pid = os.posix_spawn(
            "/bin/sh",
            ["sh", "-c", f"read dismissed || kill -s KILL -- {target:d}"],
            {},
            file_actions=[(os.POSIX_SPAWN_DUP2, reading, 0), *streams],
            setpgroup=0,  # out of reach of the terminal's signals
        )
        os.close(reading)

    def dismiss(self) -> None:
        with suppress(BrokenPipeError):
            os.write(self._lifeline, b"\n")
        os.close(self._lifeline)
        with suppress(ChildProcessError):
            os.waitpid(self._pid, 0)


def describe_exit(code: int) -> str:
    if code >= 0:
        return f"exited with status {code}"
    return f"was killed by signal {-code} ({signal.strsignal(-code)})"


class Channel:
    """The child's end."""

    def __init__(self, reading: int, writing: int) -> None:
        self._lines, self._writing = os.fdopen(reading, "rb"), writing

    def send(self, message: Message) -> None:
        _write(self._writing, message)

    def __iter__(self) -> Iterator[Message]:
        return map(json.loads, self._lines)


def end_with_parent(parent: int) -> None:
    """Has Linux kill this process when its parent dies, even while it is paused."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)


def _write(descriptor: int, message: Message) -> None:
    data = memoryview(json.dumps(message).encode() + b"\n")
    while data:
        data = data[os.write(descriptor, data) :]


def _resident(pid: int) -> int:
    """/proc comes first where there is one, since psutil takes longer to load than an easy bay."""
    if sys.platform == "linux":
        with suppress(OSError, IndexError), open(f"/proc/{pid}/statm") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    import psutil

    try:
        return psutil.Process(pid).memory_info().rss
    except (psutil.Error, OSError):
        return 0


@contextmanager
def _signals_held() -> Iterator[None]:
    """A child that starts meanwhile inherits the hold, and keeps it until it ignores them."""
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, PARENTS_SIGNALS)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


def _spawn(function: str, parent: int, reading: int, writing: int) -> int:
    os.set_inheritable(reading, True)
    os.set_inheritable(writing, True)
    code = (
        f"import sys; sys.path[:] = {list(map(str, sys.path))!a}; "
        f"from {__name__} import _serve; _serve(*{(function, parent, reading, writing)})"
    )
    return os.posix_spawn(sys.executable, [sys.executable, "-c", code], os.environ)


def _serve(
    function: str, parent: int, reading: int, writing: int, task: Message | None = None
) -> NoReturn:
    status = 1
    try:
        for number in PARENTS_SIGNALS:
            signal.signal(number, signal.SIG_IGN)  # which also discards one that has been held
        signal.pthread_sigmask(signal.SIG_UNBLOCK, PARENTS_SIGNALS)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        end_with_parent(parent)
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        channel = Channel(reading, writing)
        try:
            module, name = function.split(":")
            work: Callable[[Message, Channel], None] = getattr(import_module(module), name)
            work(next(iter(channel)) if task is None else task, channel)
            status = 0
        except Exception as error:
            channel.send({"error": describe_error(error)})
    finally:
        os._exit(status)


def describe_error(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) or type(error).__name__
