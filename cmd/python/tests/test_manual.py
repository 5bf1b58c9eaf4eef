"""Run the examples of the manual, and the notebooks."""

import contextlib
import difflib
import doctest
import io
import os
import re
import subprocess
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient

import wcnsim

ROOT = Path(__file__).resolve().parents[3]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n|^    (wcnsim [^\n]*\n)", re.MULTILINE | re.DOTALL)
PAGES = {str(page.relative_to(ROOT)): page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}

COMMAND = re.compile(r"^(?:\$ )?(wcnsim [a-z].*)\n((?:(?!\$ |wcnsim ).*\n)*)", re.MULTILINE)

# The commands that are not run here, each with the reason.
LEFT_OUT = {
    "--engine slurm": "it needs a cluster; the Go tests start one, and run a sweep there",
}


def shell(line, refused=False):
    path = f"{Path(wcnsim.program()).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        line, shell=True, capture_output=True, text=True, env=os.environ | {"PATH": path}, check=False
    )
    assert done.returncode == (2 if refused else 0), f"{line}\n{done.stderr}"
    return done.stderr if refused else done.stdout


def check(shown, got):
    """What a page shows is what was printed, but for spacing, for what "..." leaves out, and for the end."""
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    if not doctest.OutputChecker().check_output(f"{shown.rstrip()} ...", f"{got} end", flags):
        changes = difflib.unified_diff(shown.splitlines(), got.splitlines(), "the page", "printed", lineterm="", n=0)
        pytest.fail("\n".join(changes), pytrace=False)


def provide_the_nccu_trace(code):
    """Put the trace where the manual tells its reader to: in a folder nccu, or as day*.csv.gz in the working one."""
    if 'Path("nccu")' not in code and "day*.csv.gz" not in code:
        return
    trace = ROOT.parent / "shared/traces/nccu"
    if not trace.is_dir():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("the rest needs ../shared/traces/nccu")
    for path in trace.iterdir() if "day*" in code else [trace]:
        Path(path.name).symlink_to(path)


def blocks(text):
    """Yield the language, the code and the place of each block. An indented command counts as a block."""
    for block in BLOCK.finditer(text):
        language, code = ("sh", block[3]) if block[3] else block.group(1, 2)
        yield "console" if code.startswith("$ ") else language, code, block


def has_examples(text):
    return any(kind == "python" or kind in ("sh", "console") and COMMAND.search(code) for kind, code, _ in blocks(text))


@pytest.mark.filterwarnings("ignore::wcnsim.WcnsimWarning", "ignore:FigureCanvasAgg")
@pytest.mark.parametrize("page", sorted(page for page, text in PAGES.items() if has_examples(text)))
def test_the_examples_of_a_page_run_and_print_what_it_shows(page):
    text, names, printed, ran = PAGES[page], {}, None, 0
    Path("cmd").symlink_to(ROOT / "cmd")  # a few examples name a file of the clone
    for language, code, block in blocks(text):  # a table is the file that was last named above it
        if language == "csv" and (named := re.findall(r"\w+\.csv", text[: block.start()])):
            Path(named[-1]).write_text(code, "utf-8")
    for language, code, block in blocks(text):
        provide_the_nccu_trace(code)
        if language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(compile("\n" * text.count("\n", 0, block.start(2)) + code, page, "exec"), names)  # noqa: S102
            plt.close("all")
            printed, ran = (block.end(), output.getvalue()), ran + 1
        elif language == "text" and printed and not text[printed[0] : block.start()].strip():
            check(code, printed[1])
        elif language == "yaml" and re.search(r"^(subscribers|cohorts):", code, re.MULTILINE):
            Path("example.yaml").write_text(code, "utf-8")  # it has people, so it is a whole scenario
            shell("wcnsim solve example.yaml")
        elif language in ("sh", "console"):
            for line, shown in COMMAND.findall(code):
                if not any(part in line for part in LEFT_OUT):
                    got, ran = shell(line, refused=shown.startswith("wcnsim: ")), ran + 1
                    if language == "console" and shown.strip():
                        check(shown, got)
    assert ran


def executed(notebook):
    NotebookClient(notebook, timeout=600).execute(env={k: v for k, v in os.environ.items() if k != "MPLBACKEND"})
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


@pytest.mark.parametrize("name", sorted(path.name for path in ROOT.glob("data/notebooks/*.ipynb")))
def test_a_notebook_runs_and_draws_its_figures(name):
    shell("wcnsim init --notebooks")
    notebook = nbformat.read(name, as_version=4)
    nbformat.validate(notebook)
    outputs = executed(notebook)
    figures = sum(cell.source.count("plt.show()") for cell in notebook.cells)
    assert sum("image/png" in output.get("data", {}) for output in outputs) == figures > 0
    assert not [output.text for output in outputs if re.search("(?<!Wcnsim)Warning", output.get("text", ""))]


def test_a_notebook_shows_a_bar_and_a_page():
    cell = "import wcnsim\nwcnsim.run('small', slots=100, progress=True).report()"
    bar, page = executed(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)]))
    assert bar.data["text/html"].startswith('<progress value="1.0000">')
    assert page.data["text/html"].startswith("<iframe ") and "&lt;svg" in page.data["text/html"]
