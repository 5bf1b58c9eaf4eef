"""Execute notebooks in the current folder, and print how many figures each drew."""

import sys

import nbformat
from nbclient import NotebookClient

for path in sys.argv[1:]:
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    for output in outputs:
        if output.get("name") == "stderr" and "Warning" in output["text"]:
            raise SystemExit(f"{path} warns: {output['text']}")
    print(sum("image/png" in output.get("data", {}) for output in outputs))
