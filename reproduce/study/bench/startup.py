"""Times a new process up to the end of its first `minimize`, beside the imports that it needs."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial

_PROGRAMS = {
    "ours": "from reproduce.optimize import minimize; minimize(lambda x: x @ x, [(-3, 5)] * 2)",
    "imports": "import scipy.optimize, numba",
}


def contest() -> dict[str, Callable[[], object]]:
    return {
        name: partial(subprocess.run, [sys.executable, "-c", program], check=True)
        for name, program in _PROGRAMS.items()
    }
