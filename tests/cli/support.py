"""What the command-line tests share. KGREP_BUILD names the folder that holds the programs."""
import contextlib
import itertools
import os
import random
import re
import select
import shutil
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("KGREP_BUILD", ROOT / "build")).resolve()
KGREP = str(BUILD / "kgrep")
KLEENE = str(BUILD / "kleene")

# A sanitizer brings its own allocator and needs a vast address space, so some faults cannot be staged.
SANITIZED = b"__sanitizer" in Path(KGREP).read_bytes()
SCALE = int(os.environ.get("KGREP_TEST_SCALE", "1"))

UNSET = ("GREP_COLOR", "GREP_COLORS", "NO_COLOR", "POSIXLY_CORRECT", "LANG", "LANGUAGE", "LC_CTYPE")
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in UNSET} | {
    "KGREP_INDEX_DIR": "index", "LC_ALL": "C.UTF-8", "TZ": "UTC0", "TERM": "xterm", "PATH": f"{BUILD}:{os.environ['PATH']}"}


def rounds(usual):
    """How many random cases to run. Under a sanitizer each takes many times as long."""
    return SCALE * ((usual + 15) // 16 if SANITIZED else usual)


def sampled(*choices, turn=0):
    """Every combination of the choices, or under a sanitizer a seeded quarter of them. Four turns give all the quarters."""
    cases = list(itertools.product(*choices))
    return random.Random(1).sample(cases, len(cases))[turn % 4::4] if SANITIZED else cases


def reads(codec):
    config = BUILD / "config.h"
    return not config.exists() or f"#define HAVE_{codec} 1" in config.read_text()


def needs(*tools, found=None):
    """Skips a test for lack of tools that ./dev installs. Where it has, `run` counts that as a failure."""
    missing = [tool for tool in tools if not (shutil.which(tool) if found is None else found)]
    return unittest.skipIf(missing, "missing: " + ", ".join(missing))


def end(child):
    """SIGUSR2 ends any build, and lets one that counts coverage write its counts first."""
    child.send_signal(signal.SIGUSR2)
    with contextlib.suppress(subprocess.TimeoutExpired):
        child.wait(2)
    child.kill()


class Case(unittest.TestCase):
    """Each test has an empty folder, which its commands run in."""

    maxDiff = 4000

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="kgrep-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.call_count = 0

    def write(self, name, data):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    def call(self, argv, stdin=b"", env=None, **more):
        """The status, the output and the messages."""
        feed = {"input": stdin} if isinstance(stdin, bytes) else {"stdin": stdin}
        self.call_count += 1
        # Looking for leaks takes two thirds of a sanitized run, so a long series of commands is only sampled.
        leaks = {} if self.call_count <= 10 or self.call_count % 5 == 0 else {"LSAN_OPTIONS": "detect_leaks=0"}
        done = subprocess.run(argv, cwd=self.folder, env=ENVIRONMENT | leaks | (env or {}), capture_output=True,
                              timeout=40, **feed, **more)
        return done.returncode, done.stdout, done.stderr

    def kgrep(self, *arguments, **more):
        return self.call([KGREP, *arguments], **more)

    def start(self, *arguments, env=None, **more):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        child = subprocess.Popen([KGREP, *arguments], cwd=self.folder, env=ENVIRONMENT | (env or {}), bufsize=0,
                                 **(pipes | more))
        self.addCleanup(child.__exit__, None, None, None)
        self.addCleanup(end, child)
        return child

    def read_line(self, child):
        """The next line that a running program writes; the test fails if none comes."""
        line = b""
        while not line.endswith(b"\n"):
            self.assertTrue(select.select([child.stdout], [], [], 20)[0], f"nothing after {line}")
            line += child.stdout.read(1) or b"(the end)\n"
        return line


def without_idle_warnings(messages):
    """For tests that draw options at random, and so give some that have no effect."""
    return re.sub(rb"kgrep: warning: \S+ has no effect .*\n", b"", messages)


def random_reader(rng):
    """Options and variables that must not change any answer."""
    options = [f"-j{rng.choice([1, 2, 3, 7])}", rng.choice(["--mmap", "--no-mmap"])]
    return options, {"KGREP_CHUNK": str(rng.choice([1, 2, 5, 16, 61, 300, 262144]))}
