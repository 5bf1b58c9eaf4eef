"""An HTML page that the program wrote."""

import html
import os
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Page:
    """A page that needs no network. As the last line of a cell it shows in a notebook, `height` pixels high."""

    html: str
    height: int = 760

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the page to a file, which must be new."""
        with open(path, "x", encoding="utf-8") as file:
            file.write(self.html)
        return Path(path)

    def __repr__(self) -> str:
        return f"<Page of {len(self.html):,} characters: show it in a notebook, or call save()>"

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and scripts apart from the notebook's.
        return (
            f'<iframe sandbox="allow-scripts allow-downloads" style="width:100%;height:{int(self.height)}px;border:0"'
            f' srcdoc="{html.escape(self.html)}"></iframe>'
        )
