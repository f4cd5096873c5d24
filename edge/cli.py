"""The `sahay-edge` command."""

import logging
import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

import msgspec

from edge.agent import Agent
from edge.errors import EdgeError, SettingError
from edge.sensors import gps_source, tag_source

log = logging.getLogger(__name__)


def main(argv: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(argv)
    logging.basicConfig(format="sahay-edge: %(message)s", level=logging.INFO)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(options) if options.command == "run" else _decode(options)
    except KeyboardInterrupt:
        return 0 if options.command == "decode" else 1
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (EdgeError, OSError) as error:
        log.error("%s", error)
        return 2 if isinstance(error, SettingError) else 1


def _decode(options: Namespace) -> int:
    is_gps = options.gps is not None
    source = gps_source(options.gps) if is_gps else tag_source(options.tags, options.direction)
    found = False
    for readings in source.read():
        sys.stdout.buffer.write(msgspec.json.Encoder().encode_lines(readings))
        sys.stdout.buffer.flush()
        found = True
    if not found:
        log.warning("The source held no %s.", "valid fix" if is_gps else "tag")
    return 0


def _run(options: Namespace) -> int:
    agent = _agent(options)
    interrupted = False

    def stop(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        agent.stop()

    signal.signal(signal.SIGINT, stop)
    signal.signal(signal.SIGTERM, stop)
    try:
        agent.run(options.until_sent)
    finally:
        if agent.pending:
            log.warning("Readings kept in %s for the next run: %d.", options.spool, agent.pending)
    if not agent.pending:
        log.info("Nothing is left in the spool.")
    return 1 if options.until_sent and interrupted else 0


def _agent(options: Namespace) -> Agent:
    secret = os.environ.get("SAHAY_SECRET", "").strip()
    if not (secret and secret.isprintable()):
        raise SettingError("Set SAHAY_SECRET to the secret that `sahay device add` printed.")
    if options.gps == options.tags == "-":
        raise SettingError("Only one of --gps and --tags can read standard input.")
    return Agent(
        options.device,
        secret,
        options.broker,
        options.spool,
        gps=options.gps,
        tags=options.tags,
        direction=options.direction,
    )


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="sahay-edge", description="Send GPS fixes and tag reads to a Sahay gateway."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    decode = commands.add_parser("decode", help="print readings as JSON lines; send nothing")
    run = commands.add_parser(
        "run", help="spool readings and send them", epilog="The secret is in SAHAY_SECRET."
    )
    run.add_argument("--device", required=True, metavar="ID", help="from `sahay device add`")
    run.add_argument("--broker", required=True, metavar="URL", help="mqtt://HOST[:PORT]")
    run.add_argument(
        "--spool", required=True, type=Path, metavar="DIR", help="where unsent readings are kept"
    )
    for sources in (decode.add_mutually_exclusive_group(required=True), run):
        sources.add_argument("--gps", metavar="SOURCE", help="NMEA sentences: a file, or -")
        sources.add_argument("--tags", metavar="SOURCE", help="one tag a line: a file, or -")
    for command in (decode, run):
        command.add_argument(
            "--direction", choices=["in", "out"], help="for tag lines that name none"
        )
    run.add_argument(
        "--until-sent", action="store_true", help="end when the sources end and all is acknowledged"
    )
    return parser
