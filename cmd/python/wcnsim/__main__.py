"""Run the program as "python -m wcnsim", for an environment whose scripts are not on the PATH."""

import os
import subprocess
import sys

from ._program import program

if sys.platform == "win32":  # where no process can take the place of another
    sys.exit(subprocess.call([program(), *sys.argv[1:]]))
os.execv(program(), ["wcnsim", *sys.argv[1:]])
