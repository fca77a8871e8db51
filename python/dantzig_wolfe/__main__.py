"""`python -m dantzig_wolfe worker --redis URL` prices blocks for the runs on a Redis server."""

import os
import subprocess
import sys

from ._errors import RunError
from ._node import PROGRAMS, find_node

try:
    command = [find_node(), str(PROGRAMS / "command.js"), *sys.argv[1:]]
except RunError as error:
    sys.exit(str(error))
if os.name == "nt":
    sys.exit(subprocess.run(command, check=False).returncode)
# In Python's place, so that signals reach it.
os.execv(command[0], command)
