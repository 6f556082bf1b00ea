"""Injected faults. Each ends in the right answer, or in a message, status 2 and all that came before."""
import gzip
import os
import resource
import signal
import subprocess
import time
import unittest

from support import BUILD, KGREP, KLEENE, SANITIZED, Case, reads

LINES = b"".join(b"2024-05-01 10:%02d:00 line %d\n" % (number // 500, number) for number in range(30000))
SEVENS = b"".join(line for line in LINES.splitlines(True) if line.endswith(b"7\n"))


@unittest.skipIf(SANITIZED or not (BUILD / "tests/faults.so").exists(), "faults cannot be injected into this build")
class Injected(Case):
    def setUp(self):
        super().setUp()
        self.write("log", LINES)
        self.write("log.gz", gzip.compress(LINES))

    def with_fault(self, fault, *argv, **more):
        variables = {"LD_PRELOAD": str(BUILD / "tests/faults.so"), "KGREP_FAULT": fault, "KGREP_FAULT_MARK": "struck",
                     "KGREP_CHUNK": "30000"}
        return self.call(argv, env=variables, **more)

    def test_every_allocation_failing_in_turn(self):
        self.write("t/a/small", LINES[:20000])
        self.write("t/b.gz", gzip.compress(LINES[:9000].decode().encode("utf-16")))
        self.write("list", "".join(f"line {number}7\n" for number in range(40)) + "x+y\n")
        searches = ["-j2 -n -C1 777 log", "-j1 -rc -f list --include=* t", "-oP --replace=$1 (\\d)\\1\\1 t/a/small",
                    "--record --since=2024-05-01T10:01 --json 77 t/a/small", "-o --tally [0-9]7$ t/a/small",
                    "--histogram --encoding=latin1 7 t/a/small", "--explain a(b|c)*", "( log",
                    "--multiline -n 77\\n.*8$ t/a/small", "-j1 --ignore-files -g !{x,y} --heading 77 t/a"]
        commands = ["min --steps=pairs (a|b)*ab", "regex (ab|c)*", "compare a* (aa)*"]
        for argv in [[KGREP, *line.split()] for line in searches] + [[KLEENE, *line.split()] for line in commands]:
            right = self.with_fault("", *argv)
            struck = self.folder / "struck"
            for number in range(1, 5000):
                status, output, messages = self.with_fault(f"malloc {number}", *argv)
                if not struck.exists():
                    break
                struck.unlink()
                if "--json" in argv:  # its timings differ
                    output, right = output.split(b'"elapsed')[0], (right[0], right[1].split(b'"elapsed')[0], right[2])
                if (status, output, messages) != right:
                    self.assertEqual(status, 2, (argv, number, messages))
                    self.assertRegex(messages, b"memory|could not be loaded|--encoding|convert", (argv, number))
                    self.assertTrue("-rc" in argv or "--histogram" in argv or "--tally" in argv
                                    or right[1].startswith(output) or "--json" in argv, (argv, number))
            self.assertTrue(3 < number < 4999, argv)

    def test_short_and_interrupted_reads_and_writes(self):
        for arguments in (["--no-mmap", "log"], ["--gnu", "log"], ["-"]) + (["log.gz"],) * reads("ZLIB"):
            self.assertEqual(self.with_fault("short 997", KGREP, "-j1", "7$", *arguments, stdin=LINES), (0, SEVENS, b""))

    def test_a_read_error_in_mid_file(self):
        for arguments in (["--no-mmap", "log"], ["-"]):
            status, output, messages = self.with_fault("eio 400000", KGREP, "-j1", "7$", *arguments, stdin=LINES)
            self.assertEqual(status, 2)
            self.assertIn(b"Input/output error", messages)
            self.assertTrue(len(output) > 10000 and SEVENS.startswith(output[:-40]), arguments)

    def test_a_disk_that_fills_or_fails_at_the_close(self):
        self.assertEqual(self.with_fault("full 5000", KGREP, "7$", "log"),
                         (2, SEVENS[:5000], b"kgrep: write error: No space left on device\n"))
        self.assertEqual(self.with_fault("close 0", KGREP, "7$", "log"),
                         (2, SEVENS, b"kgrep: write error: Input/output error\n"))
        self.assertEqual(self.with_fault("full 3", KLEENE, "examples", "-n", "999999999", "[ab]*"),
                         (2, b'""\n', b"kleene: write error: No space left on device\n"))

    def test_cpus_that_cannot_be_asked_for(self):
        self.assertEqual(self.with_fault("affinity 0", KGREP, "7$", "log"), (0, SEVENS, b""))
        self.assertFalse((self.folder / "struck").exists())

    def test_no_threads_and_no_mapping(self):
        for fault in ("thread 0", "thread 1", "mmap 0"):
            self.assertEqual(self.with_fault(fault, KGREP, "-hj4", "--mmap", "7$", "log", "log"), (0, SEVENS * 2, b""))

    @unittest.skipUnless(reads("ISAL") and reads("ZLIB"), "it needs both gzip libraries")
    def test_a_missing_library(self):
        self.assertEqual(self.with_fault("dlopen 1", KGREP, "7$", "log.gz"), (0, SEVENS, b""))
        self.write("bad.gz", gzip.compress(LINES)[:-8] + b"\1" * 8)
        self.assertEqual(self.with_fault("dlopen 1", KGREP, "7$", "bad.gz"),
                         (2, SEVENS, b"kgrep: bad.gz: gzip: the data is corrupt\n"))
        self.assertEqual(self.with_fault("dlopen 2", KGREP, "7$", "log.gz"),
                         (2, b"", b"kgrep: log.gz: reading gzip data needs libz.so.1, which could not be loaded\n"))

    def test_directories_that_fail_or_tell_no_types(self):
        self.write("t/d/f", "hit\n")
        (self.folder / "t/link").symlink_to("d")
        self.assertEqual(self.with_fault("untyped 0", KGREP, "-r", "hit", "t"), (0, b"t/d/f:hit\n", b""))
        self.assertEqual(self.with_fault("readdir 5", KGREP, "-r", "hit", "t"),
                         (2, b"t/d/f:hit\n", b"kgrep: t: Input/output error\n"))


class Staged(Case):
    def test_a_file_that_changes_while_it_is_mapped(self):
        text = LINES * 12

        def replace(path):
            self.write("other", "other\n").rename(path)

        def grow(path):
            with open(path, "ab") as file:
                file.write(b"more\n")

        for change in (replace, grow, os.unlink, lambda path: os.truncate(path, 0),
                       lambda path: os.truncate(path, len(text) - 10)):
            path = self.write("log", text)
            child = self.start("--mmap", "-j2", "line", "log", env={"KGREP_CHUNK": "30000"})
            first = child.stdout.read(1)
            change(path)
            output, messages = child.communicate(timeout=30)
            self.assertTrue(text.startswith(first + output))
            self.assertEqual((child.returncode, b"cut short" in messages),
                             (0, False) if change in (replace, grow, os.unlink) else (2, True))
            self.assertEqual(first + output == text, child.returncode == 0)

    def test_pipes_that_do_not_block(self):
        (in_read, in_write), (out_read, out_write) = os.pipe2(os.O_NONBLOCK), os.pipe()
        os.set_blocking(in_write, True)
        os.set_blocking(out_write, False)
        child = self.start("line", stdin=in_read, stdout=out_write)
        self.write("log", LINES * 3)
        with subprocess.Popen("sleep 0.1; cat log", shell=True, cwd=self.folder, stdout=in_write):
            for descriptor in (in_read, in_write, out_write):
                os.close(descriptor)
            time.sleep(0.3)
            with open(out_read, "rb") as output:
                self.assertTrue(output.read() == LINES * 3)
        self.assertEqual(child.wait(20), 0)

    def test_a_broken_pipe_with_the_signal_ignored(self):
        self.write("log", LINES * 3)
        for mode, messages in (([], b""), (["--gnu"], b"grep: write error: Broken pipe\n")):
            child = self.start(*mode, "line", "log", preexec_fn=lambda: signal.signal(signal.SIGPIPE, signal.SIG_IGN))
            child.stdout.close()
            self.assertEqual((child.wait(20), child.stderr.read()), (2, messages))

    def test_no_descriptors_left(self):
        for number in range(200):
            self.write(f"t/{number % 7}/{number}", "hit\n")
        for limit in (4, 8, 16)[SANITIZED:]:
            status, output, messages = self.kgrep(
                "-rhj8", "hit", "t", preexec_fn=lambda n=limit: resource.setrlimit(resource.RLIMIT_NOFILE, (n, n)))
            self.assertEqual((status, output, messages), (0, b"hit\n" * 200, b""), limit)

    def test_descriptors_that_were_inherited(self):
        for number in range(200):
            self.write(f"t/{number}", LINES[:60000])
        taken = [os.open("/", os.O_RDONLY) for _ in range(30)]
        for descriptor in taken:
            self.addCleanup(os.close, descriptor)
        limit = len(taken) + 5 + 8 * SANITIZED
        self.assertEqual(self.call(["bash", "-c", f'ulimit -n {max(limit, max(taken) + 3)}; "$0" -rj8 miss t', KGREP],
                                   pass_fds=taken), (1, b"", b""))

    def test_a_cut_under_a_mapping_with_its_signal_blocked(self):
        for mode, status in (([], 2), (["--gnu"], 0)):
            path = self.write("log", LINES * 12)
            child = self.start(*mode, "--mmap", "-j2", "-n", "line", "log",
                               preexec_fn=lambda: signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGBUS]))
            child.stdout.read(1)
            os.truncate(path, 0)
            self.assertEqual((bool(child.communicate(timeout=30)[1]), child.returncode), (status == 2, status))

    def test_a_reader_that_has_gone_ends_a_search_that_finds_nothing(self):
        with subprocess.Popen("yes", stdout=subprocess.PIPE) as endless:
            for child in (self.start("x", "/dev/zero"), self.start("x", stdin=endless.stdout)):
                child.stdout.close()
                self.assertEqual(child.wait(20), -signal.SIGPIPE)

    @unittest.skipIf(SANITIZED, "a sanitizer needs more address space")
    def test_memory_that_is_short_is_enough_for_summaries_and_is_not_spent_on_a_mapping(self):
        def within(megabytes, *arguments):
            return self.kgrep(*arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2))

        self.write("seconds", b"".join(b"%d\n" % second for second in range(1000000000, 1002000000)))
        self.assertEqual(within(24, "-j1", "--histogram", "", "seconds")[1].count(b"\n"), 47)
        self.assertEqual(within(150, "-j1", "--tally", "", "seconds")[1].count(b"\n"), 2000000)
        for megabytes in range(30, 44):
            self.assertEqual(within(megabytes, "-j1", "--mmap", "-n", "", "seconds")[::2], (0, b""), megabytes)

    def test_a_path_longer_than_the_system_takes(self):
        self.call(["bash", "-c", "for i in $(seq 60); do mkdir $0 && cd $0; done; echo hit > f", "d" * 200])
        self.addCleanup(self.call, ["rm", "-rf", "d" * 200])
        self.assertEqual(self.kgrep("-rh", "hit"), (0, b"hit\n", b""))

    @unittest.skipIf(SANITIZED, "a sanitizer needs more stack and address space")
    def test_small_stacks_and_little_memory(self):
        def limited(kind, size):
            return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}

        deep = "(x|y" * 999 + "a" + ")*" * 999 + "b"
        stack = (2 if BUILD.name == "coverage" else 1) << 20  # frames are larger without the optimiser
        for argv in ([KGREP, "-o", deep], [KGREP, "-oP", deep.replace("(", "(?>")], [KGREP, "--replace=$9", deep],
                     [KGREP, "--explain", deep], [KLEENE, "core", deep]):
            self.assertEqual(self.call(argv, stdin=b"yxb\n" * 4000, **limited(resource.RLIMIT_STACK, stack))[0], 0)
        self.write("next", "b\n")
        with subprocess.Popen("tr '\\0' a < /dev/zero", shell=True, stdout=subprocess.PIPE) as endless:
            status, output, messages = self.kgrep("b", "-", "next", stdin=endless.stdout,
                                                  **limited(resource.RLIMIT_AS, 300 << 20))
        self.assertEqual((status, output), (2, b"next:b\n"))
        self.assertIn(b"does not fit in memory", messages)
        self.write("large", b"a line\n" * 700000)
        self.write("wide", "é\n".encode("utf-32"))  # iconv loads a library for it
        for size in range(18 << 20, 22 << 20, 16 << 10):
            self.assertEqual(self.kgrep("-j1", "-hc", "é", "large", "wide", **limited(resource.RLIMIT_AS, size)),
                             (0, b"0\n1\n", b""), size)
