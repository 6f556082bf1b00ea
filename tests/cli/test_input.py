"""Files as people have them: each gives the clean file's answer, or a message that names the cause."""
import bz2
import gzip
import lzma
import random
import shutil
import signal
import subprocess
import time
import unittest
import zlib

from support import Case, random_reader, reads

TEXT = "".join(f"{number} café {'Жук' if number % 3 else 'ok'}\n" for number in range(3000))
QUERY = ["-on", r"^\d*7 café ok$"]
ANSWER = (0, "".join(f"{n + 1}:{n} café ok\n" for n in range(3000) if n % 3 == 0 and n % 10 == 7).encode(), b"")


def through(program):
    return lambda data: subprocess.run([program, "-c"], input=data, capture_output=True, check=True).stdout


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
        for encoding, mark in encodings:
            for ending in ("\n", "\r\n", "\r"):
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
            for ending in ("\n", "\r\n", "\r"):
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
        for arguments in (["--follow", "miss", "log"], ["miss"]):
            child = self.start(*arguments)
            child.stdout.close()
            self.assertEqual((child.wait(20), child.stderr.read()), (-13, b""))
