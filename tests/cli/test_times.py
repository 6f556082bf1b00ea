"""Which time a line has and where a record ends, in whole files, however they are cut into chunks."""
import gzip
import json
import os
import random
import time

from support import Case, random_reader, rounds
from test_model import START, stamp

LAYOUTS = ["%Y-%m-%d %H:%M:%S ", "10.0.0.1 - - [%d/%b/%Y:%H:%M:%S +0000] ", "7:M %d %b %Y %H:%M:%S.000 * ",
           "web-1 | %Y/%m/%d %H:%M:%S ", "{} ", "%a %b %d %H:%M:%S %Y "]
CHUNKS = ["40", "3000", "20000", "262144"]

JAVA = ["java.io.IOException: disk", "\tat a.B.c(B.java:1)", "Caused by: a.Quota: full", "\tat a.D.e(D.java:2)", "\t... 3 more"]
PYTHON = ["Traceback (most recent call last):", '  File "a.py", line 3, in <module>', "    save()", "    ^^^^^^", "KeyError: 7"]
CHAINED = [*PYTHON, "", "During handling of the above exception, another exception occurred:", "", *PYTHON[:-1], "db.Timeout"]
WRAPPERS = [
    lambda text, now: text,
    lambda text, now: f"web-1  | {text}",
    lambda text, now: f"{stamp(now, '%Y-%m-%dT%H:%M:%S.5Z')} stderr F {text}",
    lambda text, now: f"{stamp(now, '%Y-%m-%dT%H:%M:%S.5Z')} {text}",
    lambda text, now: f"{stamp(now, '%b %e %H:%M:%S')} host app[7]: {text}".replace("\t", "#011"),
    lambda text, now: json.dumps({"log": text + "\n", "time": stamp(now, "%Y-%m-%dT%H:%M:%SZ")}, separators=(",", ":")),
]


class Times(Case):
    def each_way(self, stored, *arguments):
        """The results from a file by both readers and from gzip, in chunks of several sizes."""
        self.write("log", stored)
        self.write("log.gz", gzip.compress(stored, 1))
        return {self.kgrep("-j3", *way, *arguments, env={"KGREP_CHUNK": size})
                for size in CHUNKS for way in (["--mmap", "-e", "event", "log"], ["-e", "event", "log.gz"])}

    def test_a_layout_is_learnt_wherever_lines_stop_fitting(self):
        for seed in range(rounds(6)):
            rng = random.Random(seed)
            lines, now = [], START
            for form in rng.sample(LAYOUTS, 3):
                for _ in range(rng.randrange(1100, 1400)):
                    now += 1
                    lines += [stamp(now, form) + "event\n"] + ["\tat frame of 2019-01-01 00:00:00\n"] * (rng.random() < 0.1)
            since = rng.randrange(START + 1, now)
            self.assertEqual(self.each_way("".join(lines).encode(), "-c", f"--since=@{since}"),
                             {(0, b"%d\n" % (now - since + 1), b"")}, seed)
            self.assertEqual(self.each_way("".join(lines).encode(), "-c", "--record"), {(0, b"%d\n" % (now - START), b"")}, seed)

    def test_a_files_last_lines_may_be_a_new_log_but_not_a_trace(self):
        old = "".join(stamp(START + number) + " event\n" for number in range(1500))
        later = stamp(START + 9000, LAYOUTS[1]) + "event\n"
        self.assertEqual(self.each_way((old + later * 3).encode(), "-c", f"--since=@{START + 9000}"), {(0, b"3\n", b"")})
        for trace in ["event: expired 2019-01-01 00:00:00\n" * 3, "event: a\nevent: b\nevent of Mon Jan  7 09:00:00 2019\n"]:
            self.assertEqual(self.each_way((old + trace).encode(), "-c", f"--since=@{START + 1499}"), {(0, b"4\n", b"")})

    def test_a_long_dump_of_dates_is_not_a_layout(self):
        log = "".join(stamp(START + number) + " event\n" + "row 1: event 2019-01-01 00:00:00\n" * 200 * (number == 1500)
                      for number in range(3000))
        self.assertEqual(self.each_way(log.encode(), "-c", f"--since=@{START + 1500}"), {(0, b"1700\n", b"")})

    def test_times_that_start_only_after_a_thousand_lines(self):
        log = "no time\n" * 1500 + stamp(START) + " event\n"
        self.assertEqual(self.each_way(log.encode(), "-c", "--since=2024-05-01"), {(0, b"1\n", b"")})

    def test_a_trace_stays_in_its_record_behind_any_prefix(self):
        for seed in range(rounds(120)):
            rng = random.Random(seed)
            wrap = rng.choice(WRAPPERS)
            records = [rng.choice([["INFO:root:fine"], ["Done: 3"], JAVA, ["ERROR:root:failed", *rng.choice([PYTHON, CHAINED])]])
                       for _ in range(rng.randrange(1, 9))]
            texts = ["".join(wrap(line, START + number) + "\n" for line in record) for number, record in enumerate(records)]
            word, never = rng.choice(["KeyError", "Quota", "Done", "fine", "Timeout"]), rng.choice(["handling", "nothing"])
            options, variables = random_reader(rng)
            self.write("log", "".join(texts))
            wanted = "".join(text for text in texts if word in text and never not in text).encode()
            self.assertEqual(self.kgrep(*options, "--record", word, "--not", never, "log", env=variables)[1:], (wanted, b""), seed)

    def test_the_hour_that_daylight_saving_repeats_sorted_or_not(self):
        change, zone = 1729990800, {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3", "KGREP_CHUNK": "500"}
        walls = [second + (7200 if second < change else 3600) for second in range(change - 7200, change + 7200, 5)]
        self.write("log", "".join(stamp(wall) + " x\n" for wall in walls))
        for since in range(change - 4500, change + 4500, 900):
            readings = [[wall - 7200] * (wall < change + 7200) + [wall - 3600] * (wall >= change + 3600) for wall in walls]
            wanted = b"%d\n" % sum(any(since <= second < since + 600 for second in both) for both in readings)
            for promise in ([], ["--sorted"]):
                self.assertEqual(self.kgrep("-c", *promise, f"--since=@{since}", f"--until=@{since + 600}", "x", "log", env=zone),
                                 (0, wanted, b""), (since, promise))

    def test_a_date_with_no_year_has_one_year_for_every_file(self):
        def write(name, form, days):
            path = self.write(name, "".join(stamp(now - day * 86400, form) + f" h {name} {day}\n" for day in days))
            os.utime(path, (now - days[-1] * 86400,) * 2)

        now = int(time.time())
        write("t/old", "%b %e %H:%M:%S", [40, 30])
        write("t/new", "%b %e %H:%M:%S", [20, 2])
        self.write("t/newest", "")
        since = "--since=" + stamp(now - 10 * 86400, "%b %d")
        self.assertEqual(self.kgrep("-rho", since, "t/.*", "t"), (0, b"t/new 2\n", b""))
        self.assertEqual(self.kgrep("-c", since, "h", "t/old"), (1, b"0\n", b""))
        self.assertEqual(self.kgrep("-c", since, "h", stdin=(self.folder / "t/new").read_bytes()), (0, b"1\n", b""))
        copied = b"2015-10-17 10:00:00 a\n2015-10-19 10:00:00 a\n"
        self.write("copied.gz", gzip.compress(copied))
        for name in ("copied.gz", "-"):
            self.assertEqual(self.kgrep("-c", "--since=Oct 18", "a", name, stdin=copied), (0, b"1\n", b""))

    def test_under_follow_a_new_line_with_no_timestamp_is_of_now(self):
        log = self.write("log", f"{stamp(START)} up\npanic: old\npanic: ha")
        child = self.start("--follow", "--since=1m", "-m2", "panic", "log")
        time.sleep(0.5)
        with open(log, "a") as file:
            file.write(f"lf\n{stamp(START)} panic: replayed\npanic: new\n")
        self.assertEqual(child.communicate(timeout=20), (b"panic: half\npanic: new\n", b""))

    def test_a_pipe_is_judged_again_as_more_arrives(self):
        child = self.start("--since=2024-05-01", "--until=2024-05-02", "hit")
        for line in ["built 1700000000\n"] + [stamp(START, form) + "hit\n" for form in LAYOUTS[:3]]:
            child.stdin.write(line.encode())
            self.assertEqual(self.read_line(child) if "hit" in line else time.sleep(0.1) or line.encode(), line.encode())
