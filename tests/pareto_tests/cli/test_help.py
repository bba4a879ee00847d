"""Help, the version and shell completion."""

import pytest
from click.testing import CliRunner

from pareto.cli import main


@pytest.mark.parametrize("command", main.commands)
def test_each_command_has_an_example(run, command):
    assert f"pareto {command}" in run(command, "--help").stdout.partition("Example:")[2]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("rep", "plain,report"),
        ("sweep bak", "plain,bakery"),
        ("sweep ./", "file,"),
        ("sweep x --fl", "--fleet"),
    ],
)
def test_completion(typed, offered):
    words = {"COMP_WORDS": f"pareto {typed}", "COMP_CWORD": str(len(typed.split()))}
    result = CliRunner().invoke(
        main, prog_name="pareto", env=words | {"_PARETO_COMPLETE": "bash_complete"}
    )
    assert offered in result.stdout
