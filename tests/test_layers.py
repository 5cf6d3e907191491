"""The shape of the package."""

import ast
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "fpjax"
LAYERS = [
    "core",
    "models",
    "solve",
    "chemistry",
    "engine",
    "search",
    "results",
    "files",
    "runs",
    "tasks",
    "present",
    "cli",
]
SOURCES = {path: ast.parse(path.read_text("utf-8")) for path in PACKAGE.glob("*/**/*.py")}


def imports_of(layer):
    """Every module that a folder imports, in functions too, with where it does."""
    for path, tree in SOURCES.items():
        for node in ast.walk(tree) if path.relative_to(PACKAGE).parts[0] == layer else ():
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((prefix + alias.name, f"{path.name}:{node.lineno}") for alias in node.names)


def importing(layer, *modules):
    return [(module, where) for module, where in imports_of(layer) if f"{module}.".startswith(modules)]


def test_every_folder_is_a_layer():
    assert {path.relative_to(PACKAGE).parts[0] for path in SOURCES} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_below_it(layer):
    assert not importing(layer, *(f"fpjax.{above}." for above in LAYERS[LAYERS.index(layer) + 1 :]))


@pytest.mark.parametrize("layer", ["core", "chemistry", "search", "results", "files", "runs", "present", "cli"])
def test_jax_stays_in_the_models_the_solver_and_the_engine(layer):
    assert not importing(layer, "jax.")


def test_pictures_reach_no_solver_but_through_results():
    assert not importing("present", "fpjax.engine.", "fpjax.search.", "fpjax.solve.", "fpjax.models.")


def test_no_logic_is_in_an_init_file():
    assert not [path for path, tree in SOURCES.items() if path.name == "__init__.py" and len(tree.body) > 1]


def test_tasks_holds_commands_only():
    import fpjax

    modules = {path.stem for path in (PACKAGE / "tasks").iterdir() if not path.name.startswith("_")}
    assert modules <= {name.lower() for name in fpjax.__all__}


def test_only_the_command_line_names_a_flag():
    named = [
        f"{path.name}:{node.lineno}"
        for path, tree in SOURCES.items()
        if "cli" not in path.relative_to(PACKAGE).parts
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant)
        and isinstance(node.value, str)
        and re.search(r"(?<![\w-])--[a-z]", node.value)
    ]
    assert not named


def test_the_tests_mirror_the_package():
    tests = Path(__file__).parent
    folders = {path.parent.relative_to(tests) for path in tests.glob("*/**/test_*.py")} - {Path("released")}
    assert [folder for folder in folders if not (PACKAGE / folder).is_dir()] == []
