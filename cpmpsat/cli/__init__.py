"""The command line. Each command imports what it needs when it runs, to keep start-up short."""

from __future__ import annotations

import io
import os
import signal
import sys
from typing import Any

import click

from cpmpsat import __version__
from cpmpsat.bay import InputError
from cpmpsat.checker.folder import CertificateError
from cpmpsat.cli import (
    batch,
    check,
    cross_validate,
    encode,
    explain,
    generate,
    prove_optimal,
    show,
    solve,
)
from cpmpsat.cli.enumerate import enumerate_plans
from cpmpsat.cli.output import Exit, warn


class Commands(click.Group):
    """Turns every expected failure into one message and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads only slow start-up
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            status = super().invoke(ctx)
            sys.stdout.flush()
        except CertificateError as error:
            status = warn(f"certificate rejected: {error}", Exit.REJECTED)
        except InputError as error:
            status = warn(f"error: {error}", Exit.BAD_INPUT)
        except KeyboardInterrupt:
            status = warn("interrupted", Exit.INTERRUPTED)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            status = 128 + signal.SIGPIPE
        except (OSError, MemoryError) as error:
            from cpmpsat.processes import describe_error

            status = warn(f"error: {describe_error(error)}", Exit.BAD_INPUT)
        finally:
            signal.signal(signal.SIGTERM, earlier)
        ctx.exit(int(status or 0))


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cpmpsat", message="%(prog)s %(version)s")
def main() -> None:
    """Finds the shortest plan that sorts a bay of stacked containers, and proves it shortest.

    \b
    Examples:
      cpmpsat prove-optimal instances/koike-fig1.bay
      cpmpsat check koike-fig1.cert
      cpmpsat explain koike-fig1.cert --html koike.html
      cpmpsat batch instances --out results --time-limit 20

    \b
    Exit status:
      0 optimal, accepted, or in agreement    3 bounds only
      1 rejected, or solvers disagree         4 no plan exists
      2 bad input or usage                  130 interrupted
    """


for command in (
    *(prove_optimal.prove_optimal, check.check, explain.explain, batch.batch),
    *(solve.solve, enumerate_plans, cross_validate.cross_validate),
    *(show.show, encode.encode, generate.generate),
):
    main.add_command(command)
