"""Files as people have them: each gives the clean file's answer, or a message that names the cause."""
import bz2
import gzip
import lzma
import random
import re
import shutil
import subprocess
import time
import unittest
import zlib

from support import Case, random_reader, reads, needs, sampled

TEXT = "".join(f"{number} café {'Жук' if number % 3 else 'ok'}\n" for number in range(3000))
QUERY = ["-on", r"^\d*7 café ok$"]
ANSWER = (0, "".join(f"{n + 1}:{n} café ok\n" for n in range(3000) if n % 3 == 0 and n % 10 == 7).encode(), b"")


def through(*argv):
    return lambda data: subprocess.run([*argv, "-c"], input=data, capture_output=True, check=True).stdout


PACKERS = {name: pack for name, pack, usable in (
    ("gzip", gzip.compress, reads("ISAL") or reads("ZLIB")), ("xz", lzma.compress, reads("XZ")),
    ("bzip2", lambda data: bz2.compress(data, 1), reads("BZIP2")),
    ("zstd", through("zstd"), reads("ZSTD") and shutil.which("zstd")),
    ("lz4", through("lz4"), reads("LZ4") and shutil.which("lz4"))) if usable}


class Input(Case):
    def test_every_encoding_ending_and_packing(self):
        rng = random.Random(1)
        encodings = [("utf-8", ""), ("utf-8", "\ufeff"), ("utf-16-le", "\ufeff"), ("utf-16-be", "\ufeff"),
                     ("utf-16-le", ""), ("utf-16-be", ""), ("utf-32-le", "\ufeff"), ("utf-32-be", "\ufeff")]
        for (encoding, mark), ending in sampled(encodings, ("\n", "\r\n", "\r\r\n", "\r")):
            for name, pack in [("plain", bytes), *rng.sample(sorted(PACKERS.items()), min(2, len(PACKERS)))]:
                stored = pack((mark + TEXT.replace("\n", ending)).encode(encoding))
                self.write("file", stored)
                options, variables = random_reader(rng)
                with self.subTest(encoding=encoding, mark=mark, ending=ending, packing=name):
                    self.assertEqual(self.kgrep(*options, *QUERY, "file", env=variables), ANSWER)
                    if ending != "\r":
                        self.assertEqual(self.kgrep(*QUERY, stdin=stored), ANSWER)

    def test_lists_are_read_by_the_same_rules(self):
        self.write("file", "café\nb\nc\n")
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be"):
            for ending in ("\n", "\r\n", "\r\r\n", "\r"):
                self.write("list", f"café{ending}b{ending}".encode(encoding))
                self.assertEqual(self.kgrep("-xcf", "list", "file"), (0, b"2\n", b""), (encoding, ending))
        self.write("list", "café\n".encode("latin-1"))
        self.assertEqual(self.kgrep("--encoding=latin1", "-cf", "list", "list"), (0, b"1\n", b""))

    def test_members_padding_and_what_follows_them(self):
        for name, pack in PACKERS.items():
            with self.subTest(name):
                joined = pack(b"one\ntw") + pack(b"") + pack(b"o\n") + b"\0" * 8
                self.assertEqual(self.kgrep("o", stdin=joined), (0, b"one\ntwo\n", b""))
                for trailer in (b"x", b"not compressed, and long\n"):
                    status, output, messages = self.kgrep("o", stdin=joined + trailer)
                    self.assertEqual((status, output), (2, b"one\ntwo\n"))
                    self.assertIn(name.encode() + b": other data follows", messages)

    @needs("compress")
    def test_compress_with_each_width_of_code_and_through_its_clearings(self):
        rng = random.Random(1)
        text = b"a" * 5000 + b"\n" + b"".join(b"%x line\n" % rng.getrandbits(8 + 120 * (at // 9000 % 2)) for at in range(40000))
        for width in range(10, 17):
            packed = self.call(["compress", f"-b{width}"], stdin=text)[1]
            self.assertTrue(self.kgrep("", stdin=packed, env=random_reader(rng)[1]) == (0, text, b""), width)
        self.assertEqual(self.kgrep("", stdin=b"\x1f\x9d\x90a\xfe\x03")[::2],
                         (2, b"kgrep: (standard input): compress: the data is corrupt\n"))

    @unittest.skipUnless("gzip" in PACKERS, "this build reads no gzip")
    def test_a_gzip_header_with_every_field_whole_or_in_pieces(self):
        header = b"\x1f\x8b\x08\x1e" + bytes(6) + b"\x06\0BC\x02\0xy" + b"app.log\0" + b"a comment\0"
        member = header + (zlib.crc32(header) & 0xffff).to_bytes(2, "little") + gzip.compress(b"hit\n")[10:]
        self.assertEqual(self.kgrep("hit", stdin=member * 2), (0, b"hit\nhit\n", b""))
        child = self.start("hit")
        for byte in member * 2:
            child.stdin.write(bytes([byte]))
            time.sleep(0.002)
        self.assertEqual(child.communicate(timeout=20), (b"hit\nhit\n", b""))

    def test_data_that_is_cut_short_or_corrupt(self):
        rng = random.Random(2)
        text = b"".join(b"line %d\n" % number for number in range(60000))
        for name, pack in PACKERS.items():
            whole = pack(text)
            for size in [12, len(whole) - 1] + rng.sample(range(12, len(whole)), 6):
                status, output, messages = self.kgrep("", stdin=whole[:size])
                self.assertEqual(status, 2, (name, size))
                self.assertIn(name.encode() + b": the data is cut short", messages)
                self.assertTrue(text.startswith(output[:-1]), (name, size))
            self.assertIn(b"line 77\n", self.kgrep("", stdin=whole[:-1])[1])
            for place in rng.sample(range(12, len(whole)), 8):
                status, output, messages = self.kgrep("-a", "", stdin=whole[:place] + bytes([whole[place] ^ 0x55])
                                                      + whole[place + 1:])
                self.assertTrue((status == 2 and name.encode() in messages) or output == text, (name, place))

    def test_a_live_pipe_holds_back_no_line_whatever_its_form(self):
        forms = [b"hit\n", b"\xef\xbb\xbfhit\n", "\ufeffhit\n".encode("utf-16-le"), "hit\n".encode("utf-16-le"),
                 "hit\n".encode("utf-16-be")] + [pack(b"hit\n") for pack in PACKERS.values()]
        for form in forms:
            child = self.start("^hit$")
            for byte in form:
                child.stdin.write(bytes([byte]))
                time.sleep(0.001)
            self.assertEqual(self.read_line(child), b"hit\n", form)

    def test_a_record_on_a_pipe_waits_for_the_next(self):
        child = self.start("--record", "cause")
        child.stdin.write(b"banner\n")
        time.sleep(0.1)
        child.stdin.write(b"2024-05-01 10:00:00 failed\n")
        time.sleep(0.1)
        child.stdin.write(b"cause\n2024-05-01 10:00:01 next\n")
        self.assertEqual([self.read_line(child), self.read_line(child)], [b"2024-05-01 10:00:00 failed\n", b"cause\n"])

    def test_one_compression_inside_another(self):
        rng = random.Random(3)
        stored = TEXT.encode()
        for depth in range(1, 10):
            stored = PACKERS[rng.choice(sorted(PACKERS))](stored)
            self.assertEqual(self.kgrep(*QUERY, stdin=stored), ANSWER if depth <= 8 else (
                2, b"", b"kgrep: (standard input): compressed more than 8 times over, which is the limit\n"))

    def test_all_that_comes_before_a_fault_is_searched(self):
        for name in {"zstd", "lz4"} & set(PACKERS):
            for text in (b"hit\n" * 50, TEXT.encode() * 90):
                for size in ("100", "262144"):
                    status, output, messages = self.kgrep("-c", "", stdin=PACKERS[name](text)[:-4] + b"XXXX",
                                                          env={"KGREP_CHUNK": size})
                    self.assertEqual((status, output), (2, b"%d\n" % text.count(b"\n")), (name, messages))

    @unittest.skipUnless("lz4" in PACKERS and "xz" in PACKERS, "this build lacks lz4 or xz")
    def test_lzma_and_legacy_lz4(self):
        legacy = through("lz4", "-l")
        self.assertEqual(self.kgrep(*QUERY, stdin=lzma.compress(TEXT.encode(), lzma.FORMAT_ALONE)), ANSWER)
        two_blocks = legacy(b"hit and more\n" * 700000)
        self.assertEqual(self.kgrep("-c", "hit", stdin=two_blocks + legacy(b"") + legacy(b"hit\n") + PACKERS["lz4"](b"hit\n")),
                         (0, b"700002\n", b""))
        for cut in (two_blocks[:-1], two_blocks + b"\1"):
            self.assertEqual(self.kgrep("-q", "miss", stdin=cut), (2, b"", b"kgrep: (standard input): lz4: the data is cut short\n"))
        self.assertEqual(self.kgrep("-ac", "hit", stdin=b"]\0\0hit" + bytes(9)), (0, b"1\n", b""))

    def test_utf16_with_holes_false_marks_and_lines_that_are_not(self):
        for encoding in ("utf-16", "utf-16-le", "utf-16-be"):
            stored = "a\ncut\0\0\0\0\0\0\0\0\0hit\n".encode(encoding)
            self.assertEqual(self.kgrep("-nb", "^hit", stdin=stored), (0, b"3:21:hit\n", b""), encoding)
        self.assertEqual(self.kgrep("-c", "hit", stdin=b"\xff\xfea hit\nand a hit\n"), (0, b"2\n", b""))
        self.assertEqual(self.kgrep("-c", "上", stdin="中上\n".encode("utf-16")), (0, b"1\n", b""))
        status, _, messages = self.kgrep("hit", stdin="first\r\n".encode("utf-16") + b"a hit, appended\r\n")
        self.assertEqual((status, messages.count(b"warning: it is UTF-16")), (1, 1))

    def test_a_bad_pair_of_bytes_loses_nothing_after_it(self):
        for encoding, bad in (("CP949", b"\xa2\xe8"), ("CP949", b"\xa2"), ("SHIFT_JIS", b"\x81"), ("GBK", b"\x81"), ("BIG5", b"\xa4"),
                              ("EUC-JP", b"\xa1"), ("CP1252", b"\xe9\x81")):
            output = self.kgrep(f"--encoding={encoding}", "-n", "^hit|,$", stdin=bad + b"\nhit\n" + bad + b",\n")[1]
            self.assertEqual(output.count(b":"), 2, encoding)

    def test_a_late_stray_byte_draws_the_warning_only_if_nothing_is_selected(self):
        self.write("file", TEXT.encode() * 9 + "Größe\n".encode("latin-1"))
        for options in ([], ["-c"], ["--mmap", "-j3"]):
            self.assertEqual(self.kgrep(*options, "Größe", "file", env={"KGREP_CHUNK": "9000"})[2].count(b"--encoding"), 1)
            self.assertEqual(self.kgrep(*options, "7 café", "file", env={"KGREP_CHUNK": "9000"})[2], b"")

    def test_a_pipe_is_judged_binary_or_not_as_a_file_would_be(self):
        for first, rest in ((b"hit\0\n", b"text\n" * 99 + b"hit\n"), (b"hit\0\n", b"hit\n"), (b"miss\n", b"hit\0\1\2\n"),
                            (b"miss\n", b"hit" + bytes(40) + b"\n")):
            self.write("file", first + rest)
            child = self.start("--label=file", "hit")
            child.stdin.write(first)
            time.sleep(0.3)
            self.assertEqual(child.communicate(rest, timeout=20), self.kgrep("hit", "file")[1:], (first, rest))
        child = self.start("-q", "hit")
        child.stdin.write(b"hit\0\n")
        self.assertEqual(child.wait(20), 0)

    def test_codes_in_a_large_file_by_every_technique(self):
        rng = random.Random(4)
        plain = [" ".join(rng.choices(["alpha", "ERROR save", "10.2.3.44", "Жук", "x"], k=rng.randrange(9))) for _ in range(30000)]
        stored = [line if rng.random() > (0.5 if number // 5000 == 3 else 0.0005) else
                  "".join(rng.choice(["", "", "\033[1;31m", "\033[m\033[K"]) + letter for letter in line)
                  for number, line in enumerate(plain)]
        self.write("file", "\n".join(stored))
        self.write("list", "".join(f"{number}.2.3.44\n" for number in range(10, 900)))
        searches = (("ERROR save", []), ("^alpha Жук", []), ("save x|44 alpha", []), (r"\d+\.\d\.\d\.44", []),
                    (r"(x) \1", []), ("31m|x x", []), (r"10\.2\.3\.44", ["-Ff", "list"]))
        for turn, (pattern, arguments) in enumerate(searches):
            found = [re.findall(f"({pattern})".replace(r"\1", r"\2"), line) or re.findall(f"({pattern})".replace(r"\1", r"\2"), raw)
                     for line, raw in zip(plain, stored)]
            matches = "".join(f"{number + 1}:{match if isinstance(match, str) else match[0]}\n"
                              for number, line in enumerate(found) for match in line).encode()
            for plan, in sampled(("", "probes", "fingerprints", "bitstreams", "lanes"), turn=turn):
                search = [*(arguments or [pattern]), "file"]
                self.assertEqual(self.kgrep("-c", *search, env={"KGREP_PLAN": plan})[1], b"%d\n" % sum(map(bool, found)),
                                 (pattern, plan))
                self.assertTrue(self.kgrep("-on", *search, env={"KGREP_PLAN": plan})[1] == matches, (pattern, plan))

    def test_one_code_at_either_end_of_a_long_line_that_has_matched(self):
        for line in ("ERROR\033[m save" + "." * 9000 + "ERROR save", "ERROR save" + "." * 9000 + "ERROR\033[m save"):
            self.write("file", "alpha beta\n" * 30000 + line + "\n" + "alpha beta\n" * 30000)
            for plan in ("probes", "fingerprints", "bitstreams"):
                self.assertEqual(self.kgrep("-o", "ERROR save", "file", env={"KGREP_PLAN": plan})[1], b"ERROR save\n" * 2, plan)

    def test_one_gap_in_a_large_file_by_every_technique_and_reader(self):
        filler = "alpha beta\n" * 200000
        self.write("list", "".join(f"ERROR{number}\n" for number in range(100, 900)))
        for turn, (gap, lines) in enumerate((("\0" * 20, 2), ("\n\ufeff", 2), ("." * 9000 + "\0" * 20, 2), ("\0", 1))):
            self.write("file", f"{filler}ERROR100{gap}ERROR200\n{filler}")
            plans = (("probes", ["^ERROR"]), ("fingerprints", ["^ERROR"]), ("bitstreams", ["^ERROR"]),
                     ("anchored", ["^ERROR"]), ("lanes", ["^ERROR"]), ("probes", ["ERROR"]), ("", ["-Ff", "list"]))
            for (plan, pattern), reader in sampled(plans, (["-j1"], ["-j2", "--mmap"], ["-j2", "--no-mmap"]), turn=turn):
                self.assertEqual(self.kgrep("-c", *reader, *pattern, "file", env={"KGREP_PLAN": plan})[1], b"%d\n" % lines,
                                 (gap[-20:], plan, pattern, reader))

    def test_caseless_words_in_usual_and_unusual_spellings(self):
        rng = random.Random(5)
        words = ["invalid user", "abs absab", "disk is ok", "nval", "abs", "ab", "invalid", "é"]
        others = {"s": "ſ", "i": "ı"}
        # The words must be rare where the plan takes its sample.
        lines = ["0" * 50] * 2000 + [" ".join(rng.choices(words, k=rng.randrange(4)))[rng.randrange(3):] for _ in range(20000)]
        self.write("file", "\n".join("".join(others[letter] if letter in others and rng.random() < 0.05 else
                                             rng.choice([letter, letter.upper()]) for letter in line) for line in lines))
        for pattern in ("invalid user", "abs absab", "sab invalid", "disk is ok|invalid user", "(user|absab) (disk|abs)"):
            answer = [b"%d" % (number + 1) for number, line in enumerate(lines) if re.search(pattern, line)]
            for plan in ("", "probes", "fingerprints", "lines"):
                output = self.kgrep("-in", pattern, "file", env={"KGREP_PLAN": plan, "LC_ALL": "C.UTF-8"})[1]
                self.assertTrue([line.split(b":")[0] for line in output.splitlines()] == answer, (pattern, plan))

    def test_marks_deep_in_a_large_file(self):
        for last in ("", "\ufeff"):
            self.write("file", "foo bar\n" * 90000 + "\ufefffoo\n" + "x\n" * 90000 + last)
            for arguments, answer in ((["-c", ""], "180001"), (["-c", "foo"], "90001"), (["-c", ".foo"], "0"),
                                      (["-vc", "foo"], "90000"), (["-cx", "foo"], "1"), (["-c", "[^a-z ]"], "0"),
                                      (["-nb", "foo$"], "90001:720003:foo")):
                for locale in ("C", "C.UTF-8"):
                    output = self.kgrep(*arguments, "file", env={"LC_ALL": locale})[1]
                    self.assertEqual(output.decode(), answer + "\n", (arguments, locale))
            self.assertTrue(self.kgrep("foo", "file")[1].endswith(b"bar\nfoo\n"))
