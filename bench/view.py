"""Driving kgrep-view on a terminal of 100 by 30, to time it and to weigh it."""
import os
import re
import select
import struct
import termios
import time
from fcntl import ioctl
from pathlib import Path

from timing import ENVIRONMENT, PATIENCE


class Screen:
    def __init__(self, argv: list[str]) -> None:
        self.terminal, other_end = os.openpty()
        ioctl(self.terminal, termios.TIOCSWINSZ, struct.pack("4H", 30, 100, 0, 0))
        # The first terminal that a session opens becomes its own.
        self.process = os.posix_spawn(argv[0], argv, ENVIRONMENT | {"TERM": "xterm"}, setsid=True, file_actions=[
            (os.POSIX_SPAWN_OPEN, 0, os.ttyname(other_end), os.O_RDWR, 0), (os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)])
        self.other_end = other_end

    def wait_for(self, pattern: bytes, keys: bytes = b"") -> float:
        """The seconds from sending the keys until the pattern is in what has been drawn since."""
        drawn, start = b"", time.perf_counter()
        os.write(self.terminal, keys)
        while not re.search(pattern, drawn):
            if not select.select([self.terminal], [], [], PATIENCE)[0]:
                raise TimeoutError(f"kgrep-view never drew {pattern!r}")
            drawn += os.read(self.terminal, 1 << 16)
        return time.perf_counter() - start

    def wait_for_the_count(self) -> None:
        """Ctrl-L draws all again. Otherwise only the cells that change are sent."""
        while True:
            while select.select([self.terminal], [], [], 0)[0]:
                os.read(self.terminal, 1 << 16)
            drawn = b""
            os.write(self.terminal, b"\x0c")
            while b"leave" not in drawn:
                drawn += os.read(self.terminal, 1 << 16)
            if re.search(rb"\d lines?(?! so|,|s)", drawn):
                return
            time.sleep(0.01)

    def close(self) -> None:
        os.close(self.terminal)
        os.close(self.other_end)
        os.waitpid(self.process, 0)


def time_a_search(program: str, pattern: str, source: str) -> tuple[float, float, float]:
    """The seconds from starting it until lines reach the foot of the screen, from a key in mid-search until its echo, and
    from starting it until the count is final."""
    start = time.perf_counter()
    screen = Screen([program, "-e", pattern, source])
    screen.wait_for(rb"(?s)(?:(?:SQLException|INFO|WARN).*?){21}")
    first_screen = time.perf_counter() - start
    screen.wait_for_the_count()
    count = time.perf_counter() - start
    screen.wait_for(b"so far", b"\x7f")
    time.sleep(0.02)
    echo = screen.wait_for(b"~", b"~")
    screen.close()
    return first_screen, echo, count


def peak_memory(program: str, source: str, edits: int) -> tuple[float, float]:
    """In MiB: of the screen, and of the search that it then has."""
    def peak(process: str) -> float:
        return sum(int(size) for size in re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())) / 1024

    screen = Screen([program, source])
    screen.wait_for(b"leave")
    for number in range(edits):
        screen.wait_for(b".", b"\x7f" if number % 2 else b"e")
        time.sleep(0.005)
    screen.wait_for_the_count()
    searches = Path(f"/proc/{screen.process}/task/{screen.process}/children").read_text().split()
    peaks = peak(str(screen.process)), max(map(peak, searches))
    screen.close()
    return peaks
