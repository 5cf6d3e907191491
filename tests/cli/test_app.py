import logging
import re

import pytest
from typer.main import get_command

import fpjax
from fpjax.cli.app import COMMANDS, build_app


def test_version(cli):
    assert cli("--version").out == f"fpjax {fpjax.__version__}\n"


@pytest.mark.parametrize(("typed", "offered"), [("fpjax scr", "screen"), ("fpjax point --prec", "--precision")])
def test_the_shell_completes_commands_and_flags(cli, monkeypatch, typed, offered):
    monkeypatch.setenv("_FPJAX_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", typed)
    monkeypatch.setenv("COMP_CWORD", str(typed.count(" ")))
    assert cli().out.split() == [offered]


def test_completion_can_be_installed(cli):
    assert "--install-completion" in cli("--help").out


@pytest.mark.parametrize("name", COMMANDS)
def test_help_lists_every_flag_and_no_python_types(cli, name):
    out = cli(name, "--help").out
    assert out.startswith(f"Usage: fpjax {name} ")
    assert not re.search(r"<\w+>|[{}]|\bNone\b", out)
    assert all(
        flag in out
        for parameter in get_command(build_app()).commands[name].params
        for flag in parameter.opts
        if flag[0] == "-"
    )
    assert max(map(len, out.splitlines())) <= 120


def test_a_message_is_said_once_however_often_it_is_logged(cli, monkeypatch):
    def compiling(*_):
        for _ in range(14):
            logging.getLogger("fpjax").info("compiling the solver")

    monkeypatch.setattr(fpjax, "report", compiling, raising=False)
    assert cli("report", "folder", "-o", "page.html").err.count("compiling") == 1
