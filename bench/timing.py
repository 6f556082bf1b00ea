"""Timing commands side by side, and checking that they agree."""
import hashlib
import os
import resource
import signal
import statistics
import subprocess
import threading
import time
from dataclasses import dataclass
from pathlib import Path

PATIENCE = 10  # seconds; a slower command is left out
MEMORY_CAP = 6 << 30
SPLICE = getattr(os, "splice")  # older type stubs lack it
ENVIRONMENT = os.environ | {"LC_ALL": "C.UTF-8", "TZ": "UTC0"}


@dataclass
class Run:
    seconds: float
    answer: str  # a digest of the output, if that was kept


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def run(argv: list[str], checked: bool = False, any_order: bool = False) -> Run | None:
    """The output goes to a pipe, since GNU grep does less work for /dev/null."""
    start = time.perf_counter()
    with subprocess.Popen(argv, env=ENVIRONMENT, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, start_new_session=True,
                          preexec_fn=cap_memory if checked else None) as child:
        assert child.stdout
        watchdog = threading.Timer(PATIENCE, os.killpg, (child.pid, signal.SIGKILL))
        if checked:
            watchdog.start()
        output = child.stdout.read() if checked else b""
        with open(os.devnull, "wb") as nowhere:
            while SPLICE(child.stdout.fileno(), nowhere.fileno(), 1 << 20):
                pass
        status = child.wait()
        seconds = time.perf_counter() - start
        watchdog.cancel()
    if any_order:
        output = b"".join(sorted(output.splitlines()))
    return Run(seconds, hashlib.sha256(output).hexdigest()) if status in (0, 1) else None


def medians(commands: dict[str, list[str]], rounds: int) -> dict[str, float]:
    """The commands take turns, so that a slow spell of the machine falls on all alike."""
    samples: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(rounds):
        for name, argv in commands.items():
            result = run(argv)
            samples[name].append(result.seconds if result else PATIENCE)
    return {name: statistics.median(seconds) for name, seconds in samples.items()}


def cold_median(argv: list[str], files: list[Path]) -> float:
    """Before each run, the files are dropped from the page cache."""
    samples = []
    for _ in range(3):
        for path in files:
            with open(path, "rb") as file:
                os.fdatasync(file)
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        samples.append(result.seconds if (result := run(argv)) else PATIENCE)
    return statistics.median(samples)


def contest(commands: dict[str, list[str]], any_order: bool = False) -> dict[str, float]:
    """The seconds of each command that gave the answer of the first one to give any. Put kgrep last."""
    first = {name: result for name, argv in commands.items() if (result := run(argv, True, any_order))}
    right = next((result.answer for result in first.values()), None)
    times = {name: result.seconds for name, result in first.items() if result.answer == right}
    best = min((seconds for name, seconds in times.items() if name != "kgrep"), default=0.0)
    close = {name: commands[name] for name, seconds in times.items() if name == "kgrep" or seconds < 2 * best + 0.1}
    return times | medians(close, 101 if best < 0.008 else 9 if best < 0.4 else 3)
