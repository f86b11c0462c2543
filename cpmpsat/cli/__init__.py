"""The command line. Each command imports what it needs when it runs, to keep start-up short."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from cpmpsat import __version__
from cpmpsat.bay import InputError
from cpmpsat.checker.folder import CertificateError
from cpmpsat.cli.commands import (
    batch,
    budget,
    check,
    cross_validate,
    encode,
    explain,
    generate,
    prove_optimal,
    shift,
    show,
    site,
    solve,
)
from cpmpsat.cli.commands.enumerate import enumerate_plans
from cpmpsat.cli.output import Exit, abandon_output, prepare_streams, warn


@contextmanager
def _signals() -> Iterator[None]:
    """Ctrl-C and SIGTERM raise `KeyboardInterrupt`, even if an import turns it into another error.

    Where SIGCHLD is ignored, as some daemons leave it, every program run would seem to succeed.
    """
    interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        raise KeyboardInterrupt

    handlers: dict[int, Any] = {signal.SIGTERM: interrupt, signal.SIGCHLD: signal.SIG_DFL}
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        handlers[signal.SIGINT] = interrupt
    earlier = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    try:
        yield
    except Exception:
        if interrupted:
            raise KeyboardInterrupt from None
        raise
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def _refuse(error: InputError) -> int:
    from cpmpsat.formats.settings import ManyFaults

    first, *faults = str(error).split("\n") if isinstance(error, ManyFaults) else [str(error)]
    for line in (f"error: {first}", *faults):
        warn(line)
    return Exit.BAD_INPUT


def _failure(error: OSError | MemoryError) -> int:
    from cpmpsat.runtime.processes import describe_error

    try:
        sys.stdout.flush()
    except OSError:
        abandon_output(sys.stdout)
    if isinstance(error, BrokenPipeError):
        return 128 + signal.SIGPIPE
    return warn(f"error: {describe_error(error)}", Exit.BAD_INPUT)


class Commands(click.Group):
    """Turns every expected failure into one message and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def main(self, *arguments: Any, **options: Any) -> Any:
        prepare_streams()
        try:
            return super().main(*arguments, **options)
        except OSError as error:  # in writing the help
            sys.exit(_failure(error))

    def invoke(self, ctx: click.Context) -> Any:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads only slow start-up
        try:
            with _signals():
                try:
                    status = super().invoke(ctx)
                finally:
                    sys.stdout.flush()
        except CertificateError as error:
            status = warn(f"certificate rejected: {error}", Exit.REJECTED)
        except InputError as error:
            status = _refuse(error)
        except KeyboardInterrupt:
            status = warn("interrupted", Exit.INTERRUPTED)
        except (OSError, MemoryError) as error:
            status = _failure(error)
        ctx.exit(int(status or 0))


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cpmpsat", message="%(prog)s %(version)s")
def main() -> None:
    """Finds the shortest plan that sorts a bay of stacked containers, and proves it shortest.

    A bay is a line of stacks. Each container has a priority, and a smaller one leaves earlier.
    A plan moves one top container at a time, until none lies on one that leaves before it.

    \b
    Examples:
      cpmpsat prove-optimal instances/koike-fig1.bay
      cpmpsat check koike-fig1.cert
      cpmpsat explain koike-fig1.cert --html koike.html
      cpmpsat shift examples/terminal.csv --site examples/terminal.toml --minutes 30
      cpmpsat budget instances/koike-fig1.bay --moves 20
      cpmpsat batch instances --out results --time-limit 20

    \b
    Exit status:
      0 optimal, accepted, or in agreement    3 bounds only
      1 rejected, or solvers disagree         4 no plan exists
      2 bad input or usage                  130 interrupted
    """


for command in (
    *(
        prove_optimal.prove_optimal,
        shift.shift,
        budget.budget,
        check.check,
        explain.explain,
        batch.batch,
    ),
    *(solve.solve, enumerate_plans, cross_validate.cross_validate),
    *(site.site, show.show, encode.encode, generate.generate),
):
    main.add_command(command)
