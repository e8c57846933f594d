"""What a call or a child process costs. Run as a script, this measures the command that follows."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

T = TypeVar("T")

CHECKOUT = Path(__file__).resolve().parent.parent
COST_HEADER = ("CPU s", "Wall s", "Peak MB")


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: int


def measure_call(call: Callable[[], T]) -> tuple[T, Cost]:
    """The time includes children that the call waits for. Memory is this process's peak so far."""
    cpu, wall = _cpu_seconds(), time.perf_counter()
    result = call()
    peak = _peak_megabytes(resource.RUSAGE_SELF)
    return result, Cost(_cpu_seconds() - cpu, time.perf_counter() - wall, peak)


def measure_module(
    module: str, *arguments: object, environment: Mapping[str, str] | None = None
) -> Cost:
    """Run `python -m module` to its end, which must be a success."""
    # A child's peak memory starts at its parent's, so a small process stands between the two.
    command = [sys.executable, "-I", __file__, sys.executable, "-m", module, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=CHECKOUT, env=environment)
    if done.returncode:
        raise RuntimeError(f"{module} failed:\n{done.stderr}")
    return Cost(*json.loads(done.stdout))


def _cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _peak_megabytes(who: int) -> int:
    unit = 1 if sys.platform == "darwin" else 1024
    return round(resource.getrusage(who).ru_maxrss * unit / 1e6)


def _launch(command: Sequence[str]) -> int:
    status, cost = measure_call(lambda: subprocess.call(command, stdout=sys.stderr))
    print(json.dumps(cost._replace(megabytes=_peak_megabytes(resource.RUSAGE_CHILDREN))))
    return status


if __name__ == "__main__":
    sys.exit(_launch(sys.argv[1:]))
