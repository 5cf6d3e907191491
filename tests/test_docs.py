"""Runs every example of the README and the docs, page by page, and checks the output that it shows.

`pytest tests/test_docs.py --update-docs` writes today's output into the pages.
"""

import contextlib
import inspect
import io
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
from fixtures.examples import BLOCK, agrees, examples, updated

import fpjax
from fpjax.cli.app import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
WITHOUT_A_CHECKOUT = ("README.md", "tutorial.md")  # these show every file that they read
SLOW_PAGES = ("README.md", "pictures.md", "python.md")  # they screen 7,021 pairs, draw maps, and compile gradients
WORDS_PER_ARGUMENT = 3
PROGRESS = re.compile(r"^(solving [\d,]+ \w+|[\d,]+ of [\d,]+ \w+ done|compiling .*)\n", re.MULTILINE)


def run(example, namespace):
    """What it prints, as a terminal would show it."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        if example.kind == "file":
            Path(example.name).write_text(example.source, "utf-8")
            if example.name.endswith(".py"):  # a script for another machine
                compile(example.source, example.name, "exec")
        elif example.kind == "python":
            exec(example.source, namespace)
        else:
            program, *arguments = shlex.split(example.source, comments=True)
            with pytest.raises(SystemExit) as stop:
                main(arguments)
            assert (program, stop.value.code) == ("fpjax", 0), f"{example.source}\n{printed.getvalue()}"
    return PROGRESS.sub("", printed.getvalue())


def files_here():
    return {(path, path.stat().st_mtime_ns) for path in Path().rglob("*") if path.is_file()}


def assert_holds_a_result(path):
    """A picture or a page is more than an empty frame, and a table has a flash point."""
    if path.suffix in (".png", ".svg", ".pdf", ".html"):
        assert path.stat().st_size > 10_000, path
    elif read := {".csv": pd.read_csv, ".parquet": pd.read_parquet, ".xlsx": pd.read_excel}.get(path.suffix):
        assert path.parent.name == "left_out" or read(path).filter(like="flash_point_C").notna().any(axis=None), path


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] if page.name in SLOW_PAGES else [])
        for page in PAGES
        if any(examples(page.read_text("utf-8")))
    ],
)
def test_examples_give_what_they_show(page, tmp_path, monkeypatch, request):
    for folder in () if page.name in WITHOUT_A_CHECKOUT else ("screens", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    text, namespace = page.read_text("utf-8"), {}
    results = []
    for example in examples(text):
        before = files_here()
        results.append((example, run(example, namespace)))
        if example.kind != "file":
            written = files_here() - before
            assert text[example.shown] or written, f"{example.source}\nneither shows its output nor writes a file"
            for path, _ in written:
                assert_holds_a_result(path)
    stale = [(own, output) for own, output in results if text[own.shown] and not agrees(text[own.shown], output)]
    if stale and request.config.getoption("update_docs"):
        for example, output in reversed(stale):
            text = text[: example.shown.start] + updated(text[example.shown], output) + text[example.shown.stop :]
        page.write_text(text, "utf-8")
    else:
        assert not stale, "\n".join(
            f"{own.source}\nshows\n{text[own.shown]}but gives\n{output}" for own, output in stale
        )


def test_the_files_that_contributing_leads_through_exist():
    paths = re.findall(r"`((?:\w+/)+(?:\w+\.py)?)`", (ROOT / "CONTRIBUTING.md").read_text("utf-8"))
    assert "solve/one_phase.py" in paths
    assert [
        path for path in set(paths) - {"site/"} if not any(ROOT.glob(path)) and not any((ROOT / "fpjax").rglob(path))
    ] == []


def test_shown_output_may_leave_parts_out_but_change_none():
    output = "read it\n\nflash point   23.4 °C (74.1 °F)\nclass 3\nwarning: near a limit\n"
    shown = "...\nflash point 23.4 °C ...\nclass 3\n...\n"
    assert agrees(shown, output)
    assert not agrees(shown.removeprefix("...\n"), output)
    moved = output.replace("23.4", "22.9").replace("class 3", "class 2")
    assert not agrees(shown, moved)
    assert agrees(updated(shown, moved), moved)
    assert re.fullmatch(r"\.\.\.\nflash point +22\.9 .*\.\.\.\nclass 2\n\.\.\.\n", updated(shown, moved))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    """`make docs` checks those into generated pages."""
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor and target.parent.name != "reference":
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("name", [name for name in fpjax.__all__ if name.islower() or name == "Mixture"])
def test_a_docstring_explains_every_argument(name):
    """A sentence that only lists arguments explains none of them."""
    public = getattr(fpjax, name)
    for function in (public, *([public.flash_point] if name == "Mixture" else [])):
        arguments = inspect.signature(function).parameters.keys() - {"self", "options"}
        explained = set()
        for sentence in re.split(r"(?<=[.;])\s", function.__doc__):
            named = arguments & set(re.findall(r"`(\w+)", sentence))
            if len(re.sub("`.*?`", "", sentence).split()) >= WORDS_PER_ARGUMENT * len(named):
                explained |= named
        assert arguments == explained
