"""--follow, through all that happens to a log, and under the real logrotate."""
import fcntl
import gzip
import os
import random
import resource
import shutil
import signal
import subprocess
import threading
import time
import unittest
from pathlib import Path

from support import SCALE, Case, end, needs
from test_input import PACKERS, TEXT

LOGROTATE = shutil.which("logrotate", path=os.environ["PATH"] + ":/usr/sbin")


def read_to(child, last):
    """All that a running program writes, up to and with this line."""
    output = b""
    while not output.endswith(last):
        more = child.stdout.read(1 << 16)
        assert more, output[-200:]
        output += more
    return output


def read_past(child, line):
    output = b""
    while line not in output:
        more = child.stdout.read(1 << 16)
        assert more, output[-200:]
        output += more
    return output


class Writer(threading.Thread):
    """Numbers its lines, and reopens its log when asked. It holds a lock while it writes."""

    def __init__(self, path, flags):
        super().__init__()
        self.path, self.flags, self.count, self.lock = path, flags | os.O_WRONLY | os.O_CREAT, 0, threading.Lock()
        self.descriptor, self.stopped = os.open(path, self.flags), False

    def reopen(self):
        with self.lock:
            os.close(self.descriptor)
            self.descriptor = os.open(self.path, self.flags)

    def write(self, text):
        with self.lock:
            os.write(self.descriptor, text)

    def run(self):
        while not self.stopped:
            self.count += 1
            self.write(b"line %d\n" % self.count)
            time.sleep(0.001)


@needs("logrotate", found=bool(LOGROTATE))
@unittest.skipUnless("gzip" in PACKERS, "this build reads no gzip")
class Logrotate(Case):
    def check(self, directives, flags=os.O_APPEND):
        """Follows the log by name and by its folder. Nothing is written while copytruncate could destroy it."""
        log = self.write("logs/app.log", "")
        self.write("rules", f"{log} {{\nrotate 2\n" + directives.replace(" ", "\n") + "\n}\n").chmod(0o644)
        log.parent.chmod(0o755)
        children = [self.start("--follow", "-h", "line", *operands) for operands in (["logs/app.log"], ["-r", "logs"])]
        for child in children:
            fcntl.fcntl(child.stdout, fcntl.F_SETPIPE_SZ, 1 << 20)
        writer = Writer(log, flags)
        writer.write(b"line 0\n")
        outputs = [self.read_line(child) for child in children]
        writer.start()
        self.addCleanup(setattr, writer, "stopped", True)
        for pause in (0.33, 1.45, 0.47):
            time.sleep(pause)
            with writer.lock:
                subprocess.run([LOGROTATE, "-f", "-s", "state", "rules"], cwd=self.folder, check=True)
                if "create" in directives and "delaycompress" not in directives:
                    os.close(writer.descriptor)
                    writer.descriptor = os.open(log, writer.flags)
            if "create" in directives:
                time.sleep(0.05)
                writer.reopen()
        writer.stopped = True
        writer.join()
        time.sleep(1.5)  # for the last copy to be judged
        writer.write(b"line last\n")
        os.close(writer.descriptor)
        for child, output in zip(children, outputs):
            lines = (output + read_to(child, b"line last\n")).splitlines()[:-1]
            self.assertEqual(sorted(int(line.split()[1]) for line in lines), list(range(writer.count + 1)), child.args)

    def test_create_and_compress(self):
        self.check("create compress")

    def test_create_and_a_writer_that_reopens_late(self):
        self.check("create compress delaycompress")

    def test_copytruncate_and_a_writer_that_does_not_append(self):
        self.check("copytruncate", flags=0)

    def test_copytruncate_and_compress(self):
        self.check("copytruncate compress")


class RandomRotations(Case):
    """Each line has its own number, but for the banner with which every log opens."""

    def add(self, path, banner=False):
        lines = [b"line %d\n" % next(self.numbers) for _ in range(self.rng.choice([1, 3, 200]))]
        self.written += lines
        with open(path, "ab") as file:
            file.write(self.banner * banner + b"".join(lines))

    def rotate(self, log, style, number):
        old = log.with_name(f"{log.name}.{number}")
        if style == "olddir":
            old = self.folder / "old" / old.name
        if style in ("create", "packed", "kubelet"):
            log.rename(old)
        elif style == "rsync":
            shutil.copy(log, old := log.with_name(f".{log.name}.Xy3kQz"))
            self.add(old)
            old.rename(log)
            return
        else:
            shutil.copy(log, old)
            log.write_bytes(b"")
        self.add(log, banner=True)
        if style in ("packed", "kubelet", "packed copy"):
            old.with_name(old.name + (".tmp" if style == "kubelet" else ".gz")).write_bytes(gzip.compress(old.read_bytes()))
            old.unlink()

    def test_no_line_is_lost_or_repeated(self):
        styles = ["create", "copytruncate", "olddir", "rsync", "sibling"] + ["packed", "kubelet", "packed copy"] * ("gzip" in PACKERS)
        for seed in range(2 * SCALE):
            self.rng, self.numbers, self.written = random.Random(seed), iter(range(10**9)), []
            self.banner = b"line of the banner\n" * (1, 100)[seed % 2]
            for folder in "logs", "old", "links":
                shutil.rmtree(self.folder / folder, ignore_errors=True)
                (self.folder / folder).mkdir()
            logs = [self.folder / "logs/worker-1.log"]
            (self.folder / "links/web.log").symlink_to(logs[0])
            self.add(logs[0], banner=True)
            tree, link = (self.start("--follow", "-h", "line", *operands) for operands in (["-r", "logs"], ["links/web.log"]))
            outputs, of_link = [read_to(child, self.written[-1]) for child in (tree, link)], list(self.written)
            for number, style in enumerate(self.rng.sample(styles * 2, 2 * len(styles)), 2):
                log, before = self.rng.choice(logs), len(self.written)
                # While they are stopped, what is added just before a rotation is surely unread.
                for child in tree, link:
                    child.send_signal(signal.SIGSTOP)
                    os.waitpid(child.pid, os.WUNTRACED)
                if style == "sibling":
                    logs.append(log := self.folder / self.rng.choice([f"logs/worker-{number}.log",
                                                                      f"logs/worker-1.log.{9000 + number}"]))
                self.add(log, banner=style == "sibling")
                if style != "sibling":
                    self.rotate(log, style, number)
                for child in tree, link:
                    child.send_signal(signal.SIGCONT)
                outputs[0] += read_past(tree, self.written[-1])
                if log == logs[0]:
                    of_link += self.written[before:]
                    outputs[1] += read_past(link, self.written[-1])
            time.sleep(1.2)  # for the last copy to be judged
            self.add(logs[0])
            for child, output, wanted in zip((tree, link), outputs, (self.written, of_link + self.written[-1:])):
                lines = (output + read_past(child, self.written[-1])).splitlines(True)
                numbered = [line for line in lines if b"banner" not in line]
                self.assertEqual((set(wanted) - set(numbered), len(numbered) - len(set(numbered))), (set(), 0), (seed, child.args))
                end(child)


class Following(Case):
    def append(self, name, data):
        with open(self.folder / name, "ab") as file:
            file.write(data)

    def test_growth_rotation_and_truncation(self):
        log = self.write("log", "hit 1\nhi")
        child = self.start("--follow", "-hn", "hit", "log", "later",
                           preexec_fn=lambda: signal.signal(signal.SIGPIPE, signal.SIG_IGN))
        self.assertEqual(self.read_line(child), b"1:hit 1\n")
        self.append("log", b"t 2\n")
        self.assertEqual(self.read_line(child), b"2:hit 2\n")
        log.rename(self.folder / "old")
        self.write("log", "hit 3 in the new file\n")
        self.assertEqual(self.read_line(child), b"1:hit 3 in the new file\n")
        self.append("old", b"hit 4, late\n")
        self.assertEqual(self.read_line(child), b"3:hit 4, late\n")
        self.write("log", "hit 5\n")
        self.assertEqual(self.read_line(child), b"1:hit 5\n")
        self.write("log", "hit 6, emptied and grown past where it was\n")
        self.assertEqual(self.read_line(child), b"1:hit 6, emptied and grown past where it was\n")
        self.write("later", "\ufeffhit 7\r\n".encode("utf-16-le"))
        self.assertEqual(self.read_line(child), b"1:hit 7\r\n")
        child.stdout.close()
        self.assertEqual((child.wait(20), child.stderr.read()), (2, b"kgrep: later: No such file or directory\n"))

    def test_compressed_data_that_stops_growing_for_a_while(self):
        whole = {name: pack(TEXT.encode() + b"last\n") for name, pack in PACKERS.items()}
        for name, data in whole.items():
            self.write(name, data[:200])
        child = self.start("--follow", "-m1", "last", *whole)
        time.sleep(2.5)
        for name, data in whole.items():
            self.append(name, data[200:])
        output, messages = child.communicate(timeout=20)
        self.assertEqual((output.count(b"last\n"), messages), (len(whole), b""))

    def test_a_record_is_printed_after_a_silence(self):
        self.write("log", "")
        child = self.start("--follow", "--record", "--since=2024-01-01", "-m1", "cause", "log")
        self.append("log", b"2024-05-01 10:00:00 failed\n\tcause\n")
        self.assertEqual(child.communicate(timeout=20), (b"2024-05-01 10:00:00 failed\n\tcause\n", b""))
        self.assertEqual(child.returncode, 0)

    def test_it_ends_with_its_pipe_its_reader_or_its_answer(self):
        self.assertEqual(self.kgrep("--follow", "b", stdin=b"a\nb"), (0, b"b\n", b""))
        self.write("log", "hit\n")
        self.assertEqual(self.kgrep("--follow", "-q", "hit", "log"), (0, b"", b""))
        os.mkfifo(self.folder / "unwritten")
        for arguments in (["--follow", "miss", "log"], ["miss"], ["miss", "unwritten"], ["--archives", "miss", "unwritten"]):
            child = self.start(*arguments)
            child.stdout.close()
            self.assertEqual((child.wait(20), child.stderr.read()), (-13, b""))

    def test_m_counts_by_name_and_a_fault_ends_only_one_file(self):
        log = self.write("log", "hit 1\n" + "long" * 100 + "\nhit missed\n")
        child = self.start("--follow", "-m2", "--line-limit=100", "hit", "log")
        self.assertEqual(self.read_line(child), b"hit 1\n")
        log.rename(self.folder / "log.1")
        self.write("log", "hit 2\nhit 3\n")
        output, messages = child.communicate(timeout=20)
        self.assertEqual((child.returncode, output, messages.count(b"\n")), (2, b"hit 2\n", 1))

    def test_a_tree_takes_up_new_files_and_tells_a_copy_from_a_look_alike(self):
        (self.folder / "t").mkdir()
        child = self.start("--follow", "-r", "hit", "t")
        self.write("t/a/job.log", "banner\nhit a\n")
        self.assertEqual(self.read_line(child), b"t/a/job.log:hit a\n")
        shutil.copy(self.folder / "t/a/job.log", self.folder / "t/a/job.log.1")
        self.write("t/a/job.log.2", "banner\nhit b\n")
        self.assertEqual(self.read_line(child), b"t/a/job.log.2:hit b\n")
        time.sleep(1.3)
        self.write("t/b/job.log", "banner\nhit a\n")
        self.assertEqual(self.read_line(child), b"t/b/job.log:hit a\n")

    def test_the_opening_of_a_new_log_is_shown_though_another_opens_alike(self):
        self.write("t/worker-1.log", "hit banner\n")
        child = self.start("--follow", "-r", "hit", "t")
        self.assertEqual(self.read_line(child), b"t/worker-1.log:hit banner\n")
        self.write("t/worker-2.log", "hit banner\n")
        self.assertEqual(self.read_line(child), b"t/worker-2.log:hit banner\n")
        self.write("t/worker-1.log.2", "hit banner\n")
        time.sleep(0.3)
        self.append("t/worker-1.log.2", b"more\n")
        self.assertEqual(self.read_line(child), b"t/worker-1.log.2:hit banner\n")

    def test_a_fifo_with_no_writer_holds_nothing_back(self):
        os.mkfifo(self.folder / "fifo")
        self.write("log", "hit 1\n")
        child = self.start("--follow", "hit", "fifo", "log")
        self.assertEqual(self.read_line(child), b"log:hit 1\n")
        (self.folder / "fifo").write_text("hit 2\n")
        self.assertEqual(self.read_line(child), b"fifo:hit 2\n")

    def test_more_files_than_the_soft_limit_and_a_deleted_one_is_let_go(self):
        for number in range(50):
            self.write(f"t/{number}", "hit\n" * (number == 9))
        hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        child = self.start("--follow", "-r", "hit", "t", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (20, hard)))
        self.assertEqual(self.read_line(child), b"t/9:hit\n")
        (self.folder / "t/9").unlink()
        held = next(link for link in Path(f"/proc/{child.pid}/fd").iterdir() if "t/9 (deleted)" in os.readlink(link))
        for _ in range(200):
            if not held.is_symlink():
                return
            time.sleep(0.1)
        self.fail("it is still open")

    def test_a_short_log_that_is_emptied_under_a_writer_that_does_not_append(self):
        with open(self.folder / "log", "wb", buffering=0) as log:
            child = self.start("--follow", "hit", "log")
            for number in range(3):
                log.write(b"hit %d\n" % number)
                self.assertEqual(self.read_line(child), b"hit %d\n" % number)
                log.truncate(0)

    def test_a_field_that_is_missing_is_told_once_the_files_pause(self):
        self.write("log", "status=500\n")
        child = self.start("--follow", "--where", "stauts=500", "log", stderr=subprocess.STDOUT)
        self.assertEqual(self.read_line(child),
                         b"kgrep: warning: no file has the field stauts in its first 1,000 lines; the fields there are status\n")
        with open(self.folder / "log", "a") as log:
            log.write("stauts=500\n")
        self.assertEqual(self.read_line(child), b"stauts=500\n")
