"""Makes this folder a package, so that mypy can tell its make.py from the other scripts of that name."""
