"""The `sahay` command. Each command imports what it needs when it runs."""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

import sahay
from gateway.errors import RefusedError
from planner.errors import InputError, SahayError
from sahay.cli import (
    advice,
    demo,
    devices,
    export,
    gateway,
    mosquitto,
    people,
    planning,
    upkeep,
    users,
)
from sahay.cli.help import Sections
from sahay.cli.terminal import print_error, print_problems

BAD_INPUT = 2
FAILED = 1

app = typer.Typer(
    cls=Sections,
    help="Disaster relief logistics: what to send where, from what is really in the warehouses.",
    epilog="Example: sahay init flood, edit it, then sahay plan flood --out results",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,  # Rich's help takes longer to load than all the rest.
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
demo.register(app)
planning.register(app)
people.register(app)
export.register(app)
advice.register(app)
gateway.register(app)
users.register(app)
devices.register(app)
upkeep.register(app)
mosquitto.register(app)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"sahay {sahay.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> None:
    """The one place where an error becomes a message and an exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show must not stop the command.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="sahay")
    except InputError as error:
        print_problems(error.problems)
        sys.exit(BAD_INPUT)
    except RefusedError as error:
        print_error(str(error))
        sys.exit(BAD_INPUT)
    except SahayError as error:
        print_error(str(error))
        sys.exit(FAILED)
    except OSError as error:
        cause = error.strerror or str(error)
        print_error(f"{error.filename}: {cause}" if error.filename else cause)
        sys.exit(FAILED)
