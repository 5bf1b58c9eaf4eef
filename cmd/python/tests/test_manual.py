"""Run the examples of the manual, and the notebooks."""

import contextlib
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
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n", re.MULTILINE | re.DOTALL)
PAGES = {str(page.relative_to(ROOT)): page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}

# These pages teach, and all their commands are run. The reference pages have commands that need a cluster, hours or
# the reader's own files, so there only those are run whose folders a Python example reads.
TEACHING = ["README.md", "docs/tutorial.md", "docs/python.md", "docs/sweeps.md", "docs/notebooks.md"]


def shell(line):
    path = f"{Path(wcnsim.program()).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        line, shell=True, capture_output=True, text=True, env=os.environ | {"PATH": path}, check=False
    )
    assert done.returncode == 0, f"{line}\n{done.stderr}"
    return done.stdout


def check(shown, got):
    """What a page shows is what was printed, but for spacing and for what "..." leaves out."""
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(shown, got, flags), f"the page shows\n{shown}\nin place of\n{got}"


def needs_the_nccu_trace(code):
    if "nccu" not in code or Path("nccu").exists():
        return
    trace = ROOT.parent / "shared/traces/nccu"
    if not trace.is_dir():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("the rest needs ../shared/traces/nccu")
    Path("nccu").symlink_to(trace)


@pytest.mark.filterwarnings("ignore::wcnsim.WcnsimWarning", "ignore:FigureCanvasAgg")
@pytest.mark.parametrize(
    "page", sorted(page for page, text in PAGES.items() if page in TEACHING or "```python" in text)
)
def test_the_examples_of_a_page_run_and_print_what_it_shows(page):
    text, names, printed, ran = PAGES[page], {}, None, 0
    python = "".join(code for language, code in BLOCK.findall(text) if language == "python")
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        if language == "python":
            needs_the_nccu_trace(code)
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(compile("\n" * text.count("\n", 0, block.start(2)) + code, page, "exec"), names)  # noqa: S102
            plt.close("all")
            printed, ran = (block.end(), output.getvalue()), ran + 1
        elif language == "text" and printed and not text[printed[0] : block.start()].strip():
            check(code, printed[1])
        elif language == "csv" and (named := re.search(r"`(\w+\.csv)`:\s*$", text[: block.start()])):
            Path(named[1]).write_text(code, "utf-8")
        elif language in ("sh", "console"):
            for line, shown in re.findall(
                r"^(?:\$ )?(wcnsim .*)\n((?:(?!\$ ).*\n)*?(?=\$ |\Z|wcnsim ))", code, re.MULTILINE
            ):
                out = re.search(r"--out (\S+)", line)
                if page in TEACHING or out and f'"{out[1]}' in python and not Path(out[1]).exists():
                    needs_the_nccu_trace(line)
                    got, ran = shell(line), ran + 1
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
