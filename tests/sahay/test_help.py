"""Every command explains itself, and the manual misses none of them."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command

from edge import cli as edge
from sahay.cli import app, main

MANUAL = (Path(__file__).parents[2] / "docs" / "commands.md").read_text(encoding="utf-8")
HEAVY = {"alembic", "fastapi", "folium", "numpy", "ortools", "pydantic", "rich", "sqlalchemy"}


def walk(command, name):
    yield name, command
    for word, child in getattr(command, "commands", {}).items():
        yield from walk(child, f"{name} {word}")


COMMANDS = dict(walk(get_command(app), "sahay"))
LEAVES = [name for name, command in COMMANDS.items() if not hasattr(command, "commands")]
EDGE_COMMANDS = re.search(r"{(.+)}", edge._parser().format_usage())[1].split(",")


@pytest.fixture
def help_of(capsys):
    def help_of(name):
        program, *words = name.split()
        with pytest.raises(SystemExit) as ended:
            (main if program == "sahay" else edge.main)([*words, "--help"])
        assert ended.value.code == 0
        return capsys.readouterr().out

    return help_of


def options_of(name):
    return [p for p in COMMANDS[name].params if p.opts[0].startswith("--")]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example(help_of, name):
    assert f"Example: {name}" in help_of(name)


@pytest.mark.parametrize("name", LEAVES)
def test_the_example_is_a_valid_command(name):
    for example in re.split(",? or ", COMMANDS[name].epilog.removeprefix("Example: ")):
        words = shlex.split(example.removeprefix(name))
        assert COMMANDS[name].make_context(name, words).args == []


@pytest.mark.parametrize("command", ["", *EDGE_COMMANDS])
def test_the_agents_help_has_a_valid_example(help_of, command):
    example = help_of(f"sahay-edge {command}").partition("Example: sahay-edge ")[2]
    assert edge._parser().parse_args(shlex.split(example)).command == (command or "run")


def test_the_first_page_lists_every_command(help_of):
    listed = re.findall(r"^  (\w[a-z-]+)  ", help_of("sahay"), re.MULTILINE)
    assert sorted(listed) == sorted(COMMANDS["sahay"].commands)


def test_help_loads_no_heavy_library():
    code = "import atexit, sys, sahay.cli\natexit.register(lambda: print(*sys.modules))\n"
    command = [sys.executable, "-c", code + "sahay.cli.main(['--help'])"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    loaded = set(lines[-1].split())
    assert "typer" in loaded
    assert not loaded & HEAVY


def test_every_option_of_serve_has_a_variable():
    for option in options_of("sahay serve"):
        assert option.envvar == "SAHAY_" + option.opts[0][2:].upper().replace("-", "_")
        assert f"`{option.envvar}`" in MANUAL


@pytest.mark.parametrize("name", LEAVES)
def test_the_manual_has_the_command_and_its_options(name):
    assert re.search(f"`{name}[ `]", MANUAL)
    assert [o.opts[0] for o in options_of(name) if not re.search(f"`{o.opts[0]}[ `]", MANUAL)] == []


@pytest.mark.parametrize("command", EDGE_COMMANDS)
def test_the_manual_has_the_agents_command(command):
    assert f"`sahay-edge {command}`" in MANUAL
