"""The index: whatever is asked, and whatever has happened to the files, the answer is that of --no-index."""
import bz2
import functools
import gzip
import json
import os
import random
import re
import shutil
import signal
import struct
import subprocess
import sys
import time
import unittest
import zlib

from support import BUILD, ROOT, SANITIZED, SCALE, Case, needs, reads
from test_follow import LOGROTATE
from test_input import PACKERS

sys.path.insert(0, str(ROOT / "tests/compare"))
import commands  # noqa: E402
from inputs import HOLE, START  # noqa: E402

RARE = ["zeppelin", "Kangaroo", "MOSQUITO", "9f3a77c1d2e0", "10.77.3.201", "user=wolfgang", "paſſword", "café noir",
        "cafe\u0301 noir", "привет", "disk \033[31mexploded\033[m", "n=123456", "ERROR zeppelin down", "\u212aangaroo"]
PATTERNS = ["zeppelin", "kangaroo", "MOSQUITO", "mosquito", "9f3a77c1", r"10\.77\.3\.20[0-9]", "password", "café noir", "ПРИВЕТ",
            "disk exploded", "zepp(elin|o)+ ?", "(kanga|wolf)(roo|gang)", r"(zep)pelin.*\1?", "zeppelin$", "^.*zeppelin", "nowhere",
            r"zeppelin.*\n.*", r"MOSQUITO[^\n]*\n(\t.*\n)*", "(?=.*wolfgang)user", "(?<!x)(?!nowhere)zeppelin", "z{1,2}ep{2}elin|q$"]
TESTS = ["user=wolfgang", "n=123456", "msg~zeppelin", "user=wolfgang or n=123456", "level>=error and user=wolfgang",
         'msg="café noir"', "not user=wolfgang", f"time>=@{START + 900}"]
FIGURES = re.compile(rb'"secs":\d+,"nanos":\d+,"human":"[^"]*"|"bytes_searched":\d+|\d+ bytes searched.*')
TINY = {"KGREP_CHUNK": "400"}


def message(rng):
    return " ".join(rng.choice(RARE) if rng.random() < 0.004 else rng.choice(["info", "ab", "x", "user=ann", "n=7", "WARN"])
                    for _ in range(rng.randrange(1, 5)))


def stamps(rng, count, form):
    return [time.strftime(form, time.gmtime(START + number + rng.choice([0] * 200 + [-400, 400]))) for number in range(count)]


def plain(rng, count, form="%Y-%m-%d %H:%M:%S "):
    rest = [[]] * 12 + [["\tat frame "], ["\tat frame "] * 25, ["Caused by: "], [""]]
    rest += [["due 2024-05-01 10:05:10 ", "240502 11:00:00 "]] * (count % 2)
    return "".join(line + message(rng) + "\n" for stamp in stamps(rng, count, form) for line in [stamp, *rng.choice(rest)]).encode()


def json_lines(rng, count):
    user = ["ann"] * 150 + ["wolfgang", "wolf\\u0067ang"]
    return "".join(f'{{"time":"{stamp}","level":"error","user":"{rng.choice(user)}",'
                   f'"msg":{json.dumps(message(rng), ensure_ascii=False)}}}\n'
                   for stamp in stamps(rng, count, "%Y-%m-%dT%H:%M:%SZ")).encode()


def table(rng, count):
    user, joint = ["ann"] * 150 + ["wolfgang"], [" "] * 9 + ["\n"]
    return ("time,user,msg\n" + "".join(f'{stamp},{rng.choice(user)},"{message(rng)}{rng.choice(joint)}{message(rng)}"\n'
                                        for stamp in stamps(rng, count, "%Y-%m-%d %H:%M:%S"))).encode()


def w3c(rng, count):
    return "".join(f"#Fields: date time {names}\n" + "".join(f"{stamp} {rng.choice(['ann'] * 99 + ['wolfgang'])} 7\n"
                                                             for stamp in stamps(rng, count, "%Y-%m-%d %H:%M:%S"))
                   for names in ("user n", "n user")).encode()


def in_parts(rng, text, pack):
    cuts = [0, *sorted(rng.sample(range(len(text)), 30)), len(text)]
    return b"".join(pack(text[start:end]) for start, end in zip(cuts, cuts[1:]))


def small_blocks(text):
    packer = zlib.compressobj(6, zlib.DEFLATED, 31, 1)
    return packer.compress(text) + packer.flush()


def logs(rng):
    files = {
        "iso.log": plain(rng, 2200), "odd.log": plain(rng, 1301), "syslog": plain(rng, 700, "May  1 %H:%M:%S host "),
        "untimed.txt": plain(rng, 300, ""), "json.log": json_lines(rng, 2600), "table.log": table(rng, 2600),
        "w3c.log": w3c(rng, 1400),
        "changing.log": plain(rng, 500) + plain(rng, 700, "node up [%Y/%m/%d %H:%M:%S] ") + plain(rng, 300),
        "crlf.log": plain(rng, 500).replace(b"\n", b"\r\n"), "unended.log": plain(rng, 500) + b"zeppe",
        "gaps.log": HOLE + plain(rng, 500)[:-4] + HOLE + plain(rng, 100) + b"\xef\xbb\xbf" + plain(rng, 100),
        "latin1.log": plain(rng, 1100) + b"caf\xe9\n" + plain(rng, 50), "utf16.log": plain(rng, 500).decode().encode("utf-16"),
    }
    if "gzip" in PACKERS:
        files |= {"gz.log": small_blocks(b"\xef\xbb\xbf" + plain(rng, 1500)), "json-gz.log": small_blocks(json_lines(rng, 2500)),
                  "members.log": in_parts(rng, plain(rng, 900)[:-1], small_blocks),
                  "twice.log": gzip.compress(small_blocks(plain(rng, 500)))}
    return files | {f"{name}.log": in_parts(rng, plain(rng, 500), PACKERS[name]) for name in ("xz", "bzip2", "zstd")
                    if name in PACKERS}


class IndexCase(Case):
    def index(self, *arguments, env=TINY):
        self.assertEqual(self.kgrep("--index", *arguments, env=env), (0, b"", b""))

    def searched(self, *arguments, env=TINY):
        return int(re.search(rb"(\d+) bytes searched", self.kgrep("--stats", *arguments, env=env)[2])[1])

    def agree(self, *arguments, env=TINY):
        """Returns the answer."""
        found, wanted = ([status, *(FIGURES.sub(b"", text) for text in texts)]
                         for status, *texts in (self.kgrep(*more, *arguments, env=env) for more in ([], ["--no-index"])))
        if "--merge" in arguments:  # which file's fault is met first depends on where chunks end
            found[2], wanted[2] = (b"".join(sorted(answer[2].splitlines(True))) for answer in (found, wanted))
        if any(argument.startswith("--last") for argument in arguments):  # so do the lines whose fields are surveyed
            found[2], wanted[2] = (re.sub(rb".* warning: (no file has|--related: no selected).*\n", b"", answer[2])
                                   for answer in (found, wanted))
        if found != wanted:
            self.assertEqual(*([status, *(text.splitlines() for text in texts)] for status, *texts in (found, wanted)),
                             (arguments, env))
        return found


class Differential(IndexCase):
    def draw(self, rng, names):
        command = commands.random_command(rng, names)
        rare = {"--and=": PATTERNS, "--where=": TESTS, "--since=": [f"@{START + at}" for at in (300, 1200, 2000)],
                "--until=": [f"@{START + at}" for at in (330, 1250, 2100)]}
        arguments = []
        for word in command.arguments:
            option = word[:word.find("=") + 1]
            if word in commands.PATTERNS and rng.random() < 0.85:
                arguments.append(rng.choice(PATTERNS))
            elif option in rare and rng.random() < 0.8:
                arguments.append(option + rng.choice(rare[option]))
            elif word not in ("--follow", "--gnu", "--stats", "-z", "-U", "-", "--sorted"):  # the files are not in order
                arguments.append(word)
        arguments += rng.choice([[]] * 8 + [["--fuzzy=1"], ["--fuzzy=2"], ["--related=user"], ["--related=n"], ["--pretty"],
                                            ["--sort-by=-n", "--top=3"], ["--distinct=n", "--histogram=5m"]])
        # Which of several records that are just over the limit is refused depends on where chunks end.
        if {"--record", "--record=WARN", "--multiline"} & set(arguments):
            arguments = [word for word in arguments if not word.startswith("--line-limit")]
        return arguments + [rng.choice(names)], command.variables | {"KGREP_CHUNK": rng.choice(["100", "400", "400", "3000"])}

    def age(self, rng, names):
        """What a day may do to logs."""
        for name in names:
            path, deed = self.folder / name, rng.choice(["none", "grow", "grow", "rename", "rewrite", "cut"])
            text = path.read_bytes()
            if deed == "grow":
                with open(path, "ab") as file:
                    file.write(text[-3000:] if name in ("json.log", "table.log", "w3c.log") else b"lin\n\tat MOSQUITO\n"
                               + plain(rng, 40))
            elif deed == "rename":
                other = self.folder / rng.choice(names)
                path.rename(self.folder / "spare")
                if other != path:
                    other.rename(path)
                (self.folder / "spare").rename(other)
            elif deed != "none":
                path.write_bytes(text.replace(b"user=ann", b"zeppelin", 3) if deed == "rewrite" else text[:len(text) // 2])

    def play(self, seed):
        rng = random.Random(seed)
        files = logs(rng)
        names = list(files)
        shutil.rmtree(self.folder / "index", ignore_errors=True)
        for name, data in (files | {"list": "".join(f"{word}{number}\n" for word in RARE[:5] for number in ["", *range(99)])}).items():
            os.utime(self.write(name, data), (START + 86400, START + 86400))
        self.index(*names)
        for day in range(4):
            for _ in range(8 if SANITIZED else 40):
                arguments, variables = self.draw(rng, names)
                self.agree(*arguments, env=variables)
            if day % 2 == 0:
                self.age(rng, names)
            else:
                self.kgrep("--index", *names, env=TINY)

    def test_random_commands_as_files_grow_and_are_renamed_and_rewritten(self):
        for seed in range(0, 2 * SCALE, 2):
            self.play(seed + int(os.environ.get("KGREP_TEST_SEED", "0")))

    def test_other_such_commands(self):
        for seed in range(1, 2 * SCALE, 2):
            self.play(seed + int(os.environ.get("KGREP_TEST_SEED", "0")))

    def test_each_kind_of_search_skips_in_each_kind_of_file(self):
        files = logs(random.Random(1))
        for name, data in files.items():
            self.write(name, data)
        self.index(*files)
        searches = [["zeppelin"], ["-inC2", "KANGAROO"], ["--record", "-B1", "MOSQUITO", "--and", "info"],
                    ["--multiline", r"zeppelin.*\n."],
                    ["--where", "user=wolfgang"], ["-v", "--since", f"@{START + 1250}", "--until", f"@{START + 1260}", "x"]]
        for name in list(files)[::4 if SANITIZED else 1]:
            for search in searches:
                self.agree(*search, name)
                if name in ("iso.log", "json.log", "gz.log") or search == ["zeppelin"]:
                    self.assertLess(self.searched(*search, name), 0.9 * self.searched("--no-index", *search, name), (name, search))


class Keeping(IndexCase):
    TEXT = b"".join(b"filler line %d\n" % number for number in range(1500))

    def setUp(self):
        super().setUp()
        self.log = self.write("logs/app.log", self.TEXT + b"zeppelin\n" + self.TEXT)

    def indexes(self):
        return sorted((self.folder / "index").iterdir())

    def is_used(self, name="logs/app.log"):
        return self.searched("zeppelin", name) < 9000

    def test_only_what_is_new_is_read_and_what_is_gone_is_forgotten(self):
        self.index("logs")
        self.assertEqual([path.stat().st_mode & 0o777 for path in (self.folder / "index", *self.indexes())], [0o700, 0o600])
        self.assertEqual(self.searched("--index", "logs"), 0)
        with open(self.log, "ab") as log:
            log.write(b"kangaroo\n" * 1000)
        self.assertLess(self.searched("--index", "logs"), 30000)
        self.assertTrue(self.is_used() and self.agree("-c", "kangaroo", "logs/app.log")[1] == b"1000\n")
        self.log.rename(self.folder / "logs/app.log.1")
        self.write("other", "")
        self.index("other")
        self.assertTrue(self.is_used("logs/app.log.1"))
        self.assertIn(b"; indexed 100%", self.kgrep("--explain", "x", "logs/app.log.1", env=TINY)[1])
        (self.folder / "logs/app.log.1").unlink()
        self.index("other")
        self.assertEqual(self.indexes(), [])

    def test_a_change_that_keeps_the_size_and_the_time_of_writing_is_seen(self):
        self.index("logs")
        before = self.log.stat()
        self.log.write_bytes(self.log.read_bytes().replace(b"zeppelin", b"tortoise"))
        os.utime(self.log, ns=(before.st_atime_ns, before.st_mtime_ns))
        self.assertEqual(self.agree("tortoise", "logs/app.log")[1], b"tortoise\n")

    def test_it_is_not_used_in_gnu_mode_or_if_others_can_write_it(self):
        self.index("logs")
        self.assertGreater(self.searched("--gnu", "zeppelin", "logs/app.log"), 9000)
        for path in self.folder / "index", *self.indexes():
            path.chmod(path.stat().st_mode | 0o020)
            self.assertFalse(self.is_used())
            path.chmod(path.stat().st_mode & 0o700)
        self.assertTrue(self.is_used())

    def test_damage_anywhere_loses_nothing_and_is_mended(self):
        rng = random.Random(1)
        self.write("logs/packed", small_blocks(self.log.read_bytes()) if reads("ZLIB") else b"")
        self.index("logs")
        wanted, warnings = self.kgrep("--no-index", "-rn", "zeppelin|line 1499", "logs"), 0
        for attempt in range(40 * SCALE):
            path = rng.choice(self.indexes())
            whole = path.read_bytes()
            at = rng.choice([rng.randrange(len(whole)), rng.randrange(200), len(whole) - rng.randrange(1, 9000)])
            path.write_bytes(rng.choice([whole[:at], whole[:at] + bytes(len(whole) // 9) + whole[at + len(whole) // 9:],
                                         whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:]]))
            status, output, messages = self.kgrep("-rn", "zeppelin|line 1499", "logs", env=TINY)
            self.assertEqual((status, output), wanted[:2])
            self.assertRegex(messages, rb"\A(.*: warning: its index is damaged.*\n)?\Z")
            warnings += bool(messages)
            if attempt % 8 == 0:
                self.index("logs")
                self.assertEqual(self.kgrep("-rn", "zeppelin|line 1499", "logs", env=TINY), wanted)
            else:
                path.write_bytes(whole)
        self.assertGreater(warnings, 10)

    def test_another_version_is_passed_over_in_silence_and_replaced(self):
        self.index("logs")
        whole = self.indexes()[0].read_bytes()
        self.indexes()[0].write_bytes(whole[:16] + b"\2" + whole[17:])
        self.assertEqual((self.is_used(), self.agree("zeppelin", "logs/app.log")), (False, [0, b"zeppelin\n", b""]))
        self.index("logs")
        self.assertTrue(self.is_used())

    @unittest.skipUnless("gzip" in PACKERS, "this build reads no gzip")
    def test_an_index_of_version_1_is_still_read(self):
        """It is given the identity of a new copy of its log, as doc/index.md describes the format."""
        def mix(first, second):
            product = (first ^ second) * 0x9e3779b97f4a7c15
            return (product ^ product >> 64) % 2**64

        log = self.write("log.gz", (ROOT / "tests/stored/index-1.log.gz").read_bytes())
        index, status = bytearray((ROOT / "tests/stored/index-1").read_bytes()), log.stat()
        born = int(self.call(["stat", "-c%.9W", log])[1].replace(b".", b"")) * reads("STATX")
        index[24:64] = struct.pack("<5Q", status.st_dev, status.st_ino, born, status.st_mtime_ns, status.st_ctime_ns)
        checksum = functools.reduce(mix, struct.unpack("<127Q", index[:1016]), mix(mix(0, 1), 1016))
        index[1016:1024] = struct.pack("<Q", checksum * 0x9e3779b97f4a7c15 % 2**64)
        self.write(f"index/{status.st_dev:x}-{status.st_ino:x}.kgrep-index", bytes(index)).parent.chmod(0o700)
        self.assertEqual(self.agree("-no", "zeppelin", "log.gz"), [0, b"334:zeppelin\n", b""])
        self.assertTrue(self.is_used("log.gz"))

    def test_builders_at_once_and_builders_that_are_killed(self):
        self.log.write_bytes(self.log.read_bytes() * 8)
        for delay in range(12):
            builders = [self.start("--index", "logs", env=TINY) for _ in range(2)]
            time.sleep(delay / 100)
            builders[0].send_signal(signal.SIGKILL)
            self.assertEqual(self.agree("-c", "zeppelin", "logs/app.log"), [0, b"8\n", b""])
            self.assertEqual(builders[1].wait(), 0)
            builders[0].wait()
            os.utime(self.log)
        time.sleep(2)
        self.index("logs")
        self.assertEqual(len(self.indexes()), 1)

    @unittest.skipIf(SANITIZED or not (BUILD / "tests/faults.so").exists(), "faults cannot be injected into this build")
    def test_a_full_disk_a_failed_read_and_a_lack_of_memory(self):
        for fault in ["disk 0", "disk 300000", "eio 20000", *(f"malloc {number}" for number in range(1, 400, 7))]:
            shutil.rmtree(self.folder / "index", ignore_errors=True)
            status, _, messages = self.kgrep("--index", "-j1", "logs", env=TINY | {
                "LD_PRELOAD": str(BUILD / "tests/faults.so"), "KGREP_FAULT": fault, "KGREP_FAULT_MARK": "struck"})
            self.assertTrue(status == 2 and messages or fault.startswith("malloc"), fault)
            self.assertEqual(self.agree("zeppelin", "logs/app.log"), [0, b"zeppelin\n", b""])

    @needs("logrotate", found=bool(LOGROTATE))
    @unittest.skipUnless("gzip" in PACKERS, "this build reads no gzip")
    def test_under_logrotate(self):
        self.log.parent.chmod(0o755)
        for day, style in enumerate(["create", "copytruncate"] * 3):
            self.write("rules", f"{self.log} {{\nrotate 3\n{style}\ncompress\ndelaycompress\n}}\n").chmod(0o644)
            self.index("logs")
            subprocess.run([LOGROTATE, "-f", "-s", "state", "rules"], cwd=self.folder, check=True)
            with open(self.log, "ab") as log:
                log.write(self.TEXT + b"kangaroo%d\n" % day + self.TEXT * (day % 3))
            self.assertEqual(self.agree("-rh", r"kangaroo\d", "logs")[1],
                             b"".join(b"kangaroo%d\n" % past for past in range(day, -1, -1)[:4]))

    @unittest.skipUnless(reads("XZ") and reads("BZIP2"), "it needs liblzma and libbz2")
    def test_xz_and_bzip2_are_read_by_their_blocks(self):
        rng = random.Random(1)
        text = b"".join(b"%030x\n" % rng.getrandbits(120) + b"zeppelin\n" * (number == 20000) for number in range(30000))
        self.write("b", bz2.compress(text, 1) * 2)
        self.write("x", subprocess.run(["xz", "-0", "-T2", "--block-size=100k"], input=text, capture_output=True).stdout * 2)
        self.index("b", "x", env={"KGREP_CHUNK": "20000"})
        for name in "b", "x":
            self.assertEqual(self.agree("-n", "zeppelin", name)[1], b"20002:zeppelin\n50003:zeppelin\n")
            self.agree("-c", "-j2", "^0", name)
