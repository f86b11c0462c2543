"""Signals, killed processes and a full disk."""

import json
import os
import pty
import resource
import signal
import subprocess
from pathlib import Path

import pytest
from support import (
    COMMAND,
    HARD_BAY,
    KOIKE,
    TWO_PLANS,
    alive,
    children,
    descendants,
    leftovers,
    needs_linux,
    run,
    save,
    start,
    wait_for,
)

from cpmpsat import check, check_budget, prove_optimal
from cpmpsat.runtime.processes import Child
from cpmpsat.runtime.storage import scratch_folder, sweep

pytestmark = needs_linux


def workers_of(process, count):
    return wait_for(lambda: len(found := descendants(process.pid)) >= count and found)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_best_result(number):
    process = start("prove-optimal", save(HARD_BAY, "hard"), "--json", start_new_session=True)
    workers = workers_of(process, 2)
    os.killpg(process.pid, number)
    out, err = process.communicate(timeout=60)
    answer = json.loads(out)
    assert process.returncode == 130 and "Traceback" not in err
    assert check(answer["certificate"]).upper_bound == answer["upper_bound"] > answer["lower_bound"]
    assert not any(map(alive, workers)) and leftovers() == [] and os.listdir("tmp") == []


@pytest.mark.parametrize("flags", [[], ["--heuristic", "--time-limit", 600]])
def test_ctrl_c_stops_the_native_search(flags):
    process = start("solve", save(HARD_BAY, "hard"), "--json", "--jobs", 2, *flags)
    wait_for(lambda: len(os.listdir(f"/proc/{process.pid}/task")) > 1)
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate(timeout=60)
    assert process.returncode == 130 and json.loads(out)["moves"]


def test_ctrl_c_leaves_enumeration_as_valid_json():
    run("generate", "bf", "-o", "loose.bay")
    process = start("enumerate", "loose.bay", "--json")
    head = os.read(process.stdout.fileno(), 4000).decode()
    while "]]" not in head:
        head += os.read(process.stdout.fileno(), 4000).decode()
    process.send_signal(signal.SIGINT)
    answer = json.loads(head + process.communicate(timeout=60)[0])
    assert process.returncode == 130 and not answer["complete"]
    assert answer["count"] == len(answer["plans"]) > 0


def test_workers_end_with_a_killed_parent_and_nothing_looks_whole():
    process = start("prove-optimal", save(HARD_BAY, "hard"), "--jobs", 1)
    workers = workers_of(process, 2)  # one of them is paused
    process.kill()
    process.communicate()
    wait_for(lambda: not any(map(alive, workers)))
    assert not list(Path().glob("**/certificate.json")) and leftovers()
    with scratch_folder(Path()) as in_use:
        sweep(Path(), older_than=0)
        assert leftovers() == [in_use.name]


def test_an_outside_solvers_children_end_with_a_killed_parent():
    solver = "sh -c 'sleep 600 & echo $! > draft; mv draft pid; wait' {bay}"
    process = start("cross-validate", TWO_PLANS, "--solver", solver, "--time-limit", 600)
    wait_for(lambda: Path("pid").exists() and len(children(process.pid)) == 2)
    process.kill()
    process.communicate()
    wait_for(lambda: not alive(int(Path("pid").read_text())))


def test_a_dead_worker_is_a_note():
    process = start("prove-optimal", save(HARD_BAY, "hard"), "--json")
    victim = wait_for(lambda: children(process.pid))[0]
    os.kill(victim, signal.SIGKILL)
    wait_for(lambda: victim not in children(process.pid))
    process.terminate()
    answer = json.loads(process.communicate(timeout=60)[0])
    assert "killed by signal 9" in answer["notes"][0] and check(answer["certificate"])


def test_a_worker_over_the_memory_cap_is_stopped(monkeypatch):
    monkeypatch.setattr(Child, "memory", lambda _: 1 << 40)
    result = prove_optimal(HARD_BAY)
    assert result.status == "bounded" and "memory cap" in result.notes[0]


def test_a_full_disk_leaves_earlier_results_and_nothing_half_written():
    run("prove-optimal", KOIKE)

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (600, 600))

    for arguments in (["prove-optimal", KOIKE], ["encode", KOIKE, "--horizon", 72, "-o", "cnf"]):
        process = start(*arguments, preexec_fn=small_disk)
        out, err = process.communicate(timeout=60)
        assert process.returncode == 2 and "too large" in err and "Traceback" not in err
        assert ("Move 72:" in out) == (arguments[0] == "prove-optimal")
        assert "Certificate" not in out
    assert sorted(os.listdir()) == ["koike-fig1.cert", "tmp"] and check("koike-fig1.cert")


def test_bounds_close_on_a_terminal_and_a_pipe_stays_quiet(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = pty.openpty()
    process = start("prove-optimal", save(HARD_BAY, "hard"), stderr=terminal)
    shown = b""
    while b"best plan" not in shown:
        shown += os.read(screen, 4000)
    process.terminate()
    assert "Bounded" in process.communicate(timeout=60)[0] and b"lower bound" in shown
    os.close(screen)
    os.close(terminal)
    assert start("prove-optimal", "hard", "--time-limit", 1).communicate()[1] == ""


def test_a_closed_pipe_ends_quietly():
    run("generate", "bf", "-o", "loose.bay")
    process = start("enumerate", "loose.bay")
    process.stdout.readline()
    process.stdout.close()
    assert process.wait(timeout=60) == 141 and process.stderr.read() == ""


@pytest.mark.parametrize(
    ("arguments", "redirection", "status", "said"),
    [
        (["prove-optimal", TWO_PLANS], ">&-", 0, ""),
        (["prove-optimal", TWO_PLANS], "<&- >&- 2>&-", 0, ""),
        (["prove-optimal", TWO_PLANS], ">/dev/full", 2, "No space"),
        (["enumerate", TWO_PLANS], "2>/dev/full", 0, ""),
        (["show", "-"], "<&-", 2, "empty"),
        (["--help"], ">/dev/full", 2, "No space"),
    ],
)
def test_closed_and_full_streams(arguments, redirection, status, said):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", *COMMAND, *arguments]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == status and said in ended.stderr
    assert ended.stderr.count("\n") == bool(said)
    assert arguments[0] != "prove-optimal" or check("two-plans.cert").status == "optimal"


@pytest.mark.parametrize("module", ["click", "numpy"])
def test_ctrl_c_during_an_import(module):
    """An extension module that is interrupted reports an ImportError, as this stand-in does."""
    Path(f"{module}.py").write_text(
        "import signal\ntry:\n    signal.raise_signal(signal.SIGINT)\n"
        "except KeyboardInterrupt:\n    raise ImportError from None\n"
    )
    process = start("encode", TWO_PLANS, "--horizon", 6)
    assert process.communicate(timeout=60)[1] == "cpmpsat: interrupted\n"
    assert process.returncode == 130


def test_an_ignored_sigchld_hides_no_exit_status():
    def ignore():
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)

    process = start("cross-validate", TWO_PLANS, "--solver", "false {bay}", preexec_fn=ignore)
    out, err = process.communicate(timeout=60)
    assert "exited with status 1" in out and not err


@pytest.mark.parametrize("flags", [["--moves", 60], []])
def test_ctrl_c_keeps_what_a_budget_has_settled(flags):
    process = start("budget", save(HARD_BAY, "hard"), *flags, "--json", start_new_session=True)
    if flags:
        workers_of(process, 2)
    else:
        wait_for(lambda: list(Path().glob(".cpmpsat-*/*/*")))
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=60)
    answer = json.loads(out)
    assert process.returncode == 130 and "Traceback" not in err and leftovers() == []
    assert check_budget(answer["certificate"]).status == answer["status"] == "bounded"
