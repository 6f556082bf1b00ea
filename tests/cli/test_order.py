"""--merge against a stable sort, --last against tail, and both while files are followed."""
import gzip
import json
import os
import random
import re
import resource
import time

from support import SANITIZED, Case, random_reader, rounds, sampled
from test_model import START, stamp

FORMS = ["%Y-%m-%d %H:%M:%S", '{"ts":{}}', "::1 - [%d/%b/%Y:%H:%M:%S +0000]"]


def random_log(rng, count):
    """Each line with its time. Some have only that of the line above."""
    now, lines, form = START + rng.choice([0, 0, 50]), [], rng.choice(FORMS)
    for _ in range(count):
        now += rng.choice([0, 0, 1, 3])
        lines.append((now, f"{stamp(now, form)} {rng.choice('xxy')}"))
        lines += [(now, f"\tat {rng.choice('xy')}") for _ in range(rng.choice([0, 0, 0, 2]))]
    return lines


def few_descriptors():
    resource.setrlimit(resource.RLIMIT_NOFILE, (16, 16))


class Merge(Case):
    def write_logs(self, rng, sizes):
        logs = {f"f{number:03}": random_log(rng, size) for number, size in enumerate(sizes)}
        for name, lines in logs.items():
            text = "".join(line + "\n" for _, line in lines).encode()
            self.write(name, gzip.compress(text, 1) if rng.random() < 0.3 else text[:len(text) - rng.randrange(2)])
        return logs

    def merged(self, logs, pattern):
        rows = [(moment, name, number + 1, line) for name, lines in logs.items()
                for number, (moment, line) in enumerate(lines) if pattern in line]
        return sorted(rows, key=lambda row: row[0])

    def test_against_a_stable_sort(self):
        for seed in range(rounds(200)):
            rng = random.Random(seed)
            logs = self.write_logs(rng, [rng.choice([0, 1, 5, 40]) for _ in range(rng.choice([1, 2, 3, 8, 40]))])
            pattern, last = rng.choice(["x", "y", ""]), rng.choice([None, None, 0, 1, 7])
            report = rng.choice(["-n", "-n", "-c", "--json", ""])
            rows = self.merged(logs, pattern)
            rows = rows if last is None else rows[max(len(rows) - last, 0):]
            options, variables = random_reader(rng)
            piped = rng.choice([None, *logs])
            arguments = [*options, "--merge", "-H", *[report] * bool(report), *[f"--last={last}"] * (last is not None), pattern,
                         f"--label={piped}", *("-" if name == piped else name for name in logs)]
            stdin = (self.folder / piped).read_bytes() if piped else b""
            status, output, messages = self.kgrep(*arguments, env=variables, stdin=stdin,
                                                  preexec_fn=few_descriptors if seed % 4 == 0 and not SANITIZED else None)
            found = output.decode().splitlines()
            wanted = [f"{name}:{f'{number}:' * (report == '-n')}{line}" for _, name, number, line in rows]
            if report == "-c":
                wanted = [f"{name}:{sum(row[1] == name for row in rows)}" for name in logs]
            if report == "--json":
                found = [(data["path"]["text"], data["line_number"])
                         for line in found if "lines" in (data := json.loads(line)["data"])]
                wanted = [row[1:3] for row in rows]
            warning = b"kgrep: warning: --merge has no effect with -c\n" * (report == "-c" and last is None)
            self.assertEqual((status, found, messages), (0 if rows else 1, wanted, warning), (seed, arguments, variables))

    def test_files_large_enough_for_threads_and_for_the_temporary_file(self):
        logs = self.write_logs(random.Random(1), [30000] * 3 + [1500] * 40)
        wanted = "".join(line + "\n" for *_, line in self.merged(logs, "x")).encode()
        for threads in ("-j1", "-j4"):
            self.assertTrue(self.kgrep(threads, "--merge", "-h", "x", *logs, env={"KGREP_CHUNK": "20000"}) == (0, wanted, b""))
        status, _, messages = self.kgrep("--merge", "x", *logs, env={"KGREP_CHUNK": "2000", "TMPDIR": "missing"})
        self.assertEqual(status, 2)
        self.assertIn(b"a temporary file in missing: No such file", messages)

    def test_context_keeps_to_its_line_and_records_stay_whole(self):
        for seed in range(rounds(20)):
            rng = random.Random(seed)
            logs = self.write_logs(rng, [30, 30, 30])
            for option in ("-C2", "--record"):
                query = ["-n", option, "--no-group-separator", "y", *logs]
                lines = self.kgrep("--merge", *query, env=random_reader(rng)[1])[1].decode().splitlines()
                self.assertEqual(sorted(lines, key=lambda line: line[:4]), self.kgrep(*query)[1].decode().splitlines())
                places = [(line[:4], int(re.search(r"\d+", line[5:])[0]), line[4] == ":") for line in lines]
                times = [logs[name][number - 1][0] for name, number, selected in places if selected]
                self.assertEqual(times, sorted(times))
                for above, (name, number, _) in zip(places, places[1:]):
                    if option == "--record" and logs[name][number - 1][1][0] == "\t":
                        self.assertEqual(above[:2], (name, number - 1))

    def test_the_hour_that_daylight_saving_repeats(self):
        self.write("local", "2024-10-27 02:50:00 a\n2024-10-27 02:10:00 c\n")
        self.write("universal", "2024-10-27T01:00:00Z b\n2024-10-27T01:20:00Z d\n")
        self.assertEqual(self.kgrep("--merge", "-ho", ".$", "local", "universal", env={"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"})[1],
                         b"a\nb\nc\nd\n")

    def test_a_pipe_is_merged_as_it_comes(self):
        self.write("file", f"{stamp(START + 1)} b\n{stamp(START + 9)} d\n")
        child = self.start("--merge", "-ho", ".$", "file", "-")
        child.stdin.write(f"{stamp(START)} a\n{stamp(START + 5)} c\n".encode())
        self.assertEqual([self.read_line(child) for _ in range(3)], [b"a\n", b"b\n", b"c\n"])
        self.assertEqual(child.communicate(timeout=20), (b"d\n", b""))


class Last(Case):
    def test_against_tail(self):
        rng = random.Random(1)
        lines = random_log(rng, 40000)
        text = "".join(f"{line} {number}\n" for number, (_, line) in enumerate(lines))
        size = self.write("log", text).stat().st_size
        extras = ([], ["-b"], ["-n"], ["-v"], [f"--until=@{lines[-9000][0]}"], ["--sorted", f"--since=@{lines[30000][0]}"])
        for pattern, extra in sampled(("", "y", "777$", " 5$", "nothing"), extras):
            whole = self.kgrep(*extra, pattern, "log")[1]
            for count in (1, 10, rng.randrange(50000)):
                wanted = self.call(["tail", f"-n{count}"], stdin=whole)[1]
                way = rng.choice(["log", "log", "-"])
                self.assertTrue(self.kgrep(f"--last={count}", *extra, pattern, way, stdin=text.encode(),
                                           env={"KGREP_CHUNK": rng.choice(["5000", "262144"])})
                                == (0 if wanted else 1, wanted, b""), (pattern, extra, count, way))
        stats = self.kgrep("--last=10", "--stats", "-C1", "--record", "y", "log", env={"KGREP_CHUNK": "5000"})[2]
        self.assertLess(int(re.search(rb"(\d+) bytes", stats)[1]), size / 100)

    def test_a_traceback_is_never_cut_by_where_reading_starts(self):
        record = 'failed %d\nTraceback (most recent call last):\n  File "a.py", line 1\n    go()\nKeyError: 7\n'
        self.write("log", "".join(record % number for number in range(60)))
        for size in range(10, 400, 13):
            for count in (1, 2):
                self.assertEqual(self.kgrep("--record", f"--last={count}", "Key", "log", env={"KGREP_CHUNK": str(size)})[1].decode(),
                                 "".join(record % number for number in range(60 - count, 60)), size)

    def test_a_pattern_that_gives_up_is_named_by_its_offset(self):
        self.write("log", "x\n" * 5000 + "a" * 60 + "\n")
        messages = self.kgrep("--last=1", "-P", r"(a|aa)+\1(?!\1|a|$)", "log", env={"KGREP_CHUNK": "999"})[2]
        self.assertIn(b"the line at byte 10000: the pattern needs too much backtracking", messages)


class Following(Case):
    def append(self, name, text):
        with open(self.folder / name, "a") as log:
            log.write(text)

    def test_from_the_end_of_each_file_and_through_a_rotation(self):
        self.write("a", "".join(f"a {number}\n" for number in range(100000)))
        self.write("b", "b 0\n")
        child = self.start("--follow", "--last=2", "-h", "", "a", "b")
        self.assertEqual([self.read_line(child) for _ in range(3)], [b"a 99998\n", b"a 99999\n", b"b 0\n"])
        self.append("a", "more\n")
        self.assertEqual(self.read_line(child), b"more\n")
        os.rename(self.folder / "a", self.folder / "a.1")
        self.write("a", "1\n2\n3\n")
        self.assertEqual([self.read_line(child) for _ in range(3)], [b"1\n", b"2\n", b"3\n"])

    def test_waiting_for_the_next_line(self):
        for options, wanted in ((["--last=0", "-m1"], b"ready 2\n"), (["--last=0", "-q"], b""),
                                (["--last=1", "-m2"], b"ready 1\nready 2\n")):
            self.write("log", "ready 0\nready 1\n")
            child = self.start("--follow", *options, "ready", "log")
            while child.poll() is None:
                time.sleep(0.3)
                self.append("log", "ready 2\n")
            self.assertEqual((child.returncode, child.stdout.read()), (0, wanted))

    def test_merged_from_the_start_from_the_end_and_as_lines_come(self):
        for name, first in (("even", 0), ("odd", 1)):
            self.write(name, "".join(f"{stamp(START + number)} {number}\n" for number in range(first, 3000, 2)))
        self.write("quiet", f"{stamp(START)} -\n")
        whole = self.start("--follow", "--merge", "-ho", r"\d+$", "even", "odd", "quiet", env={"KGREP_CHUNK": "3000"})
        last = self.start("--follow", "--merge", "--last=3", "-ho", r"\d+$", "even", "odd", "quiet")
        self.assertEqual([int(self.read_line(whole)) for _ in range(3000)], list(range(3000)))
        self.assertEqual([int(self.read_line(last)) for _ in range(3)], [2997, 2998, 2999])
        self.append("odd", f"{stamp(START + 3000)} 3000\n")
        self.append("even", f"{stamp(START + 3001)} 3001\n")
        for child in (whole, last):
            self.assertEqual([int(self.read_line(child)) for _ in range(2)], [3000, 3001])
