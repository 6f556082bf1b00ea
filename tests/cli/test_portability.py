"""What differs between systems. ./dev check runs these on 32 bits, on musl, on the fallbacks and on the static build too."""
import bz2
import datetime
import gzip
import io
import lzma
import shutil
import subprocess
import tarfile
import unittest
import zipfile

from support import BUILD, KGREP, KLEENE, Case, reads

IS_STATIC = BUILD.name == "static"


class AnySystem(Case):
    @unittest.skipUnless(reads("SEEK_HOLE"), "it would read the whole hole")
    def test_a_sparse_file_past_4_gib(self):
        start = datetime.datetime(2024, 5, 1)
        lines = [f"{start + datetime.timedelta(seconds=i)} line {i}\n".encode() for i in range(150000)]
        head, hole = b"".join(lines[:2000]), 5 << 30
        with self.write("log", head).open("r+b") as file:
            file.seek(hole)
            file.write(b"".join(lines[2000:]))
        wanted = b"%d:%s" % (hole + sum(map(len, lines[2000:140000])), lines[140000])
        for way in (["-j1"], ["-j2", "--mmap"], ["-j2", "--no-mmap"], ["-j2", "--last=1"],
                    ["-j2", "--sorted", "--since=2024-05-02T06:00"]):
            self.assertEqual(self.kgrep(*way, "-b", "line 140000$", "log"), (0, wanted, b""), way)
        self.assertEqual(self.kgrep("-c", "--line-limit=1T", "line", "log"), (0, b"150000\n", b""))
        self.assertEqual(self.kgrep("-c", "--since=2024-05-02T17:00", "", "log"), (0, b"2400\n", b""))

    def test_dates_beyond_a_small_time_t(self):
        days = ["0400-02-29", "1900-03-01", "1969-12-31", "2000-02-29", "2038-01-20", "2100-02-28", "2400-12-31", "9999-01-01"]
        self.write("log", "".join(f"{day} 23:59:58.5 up\n" for day in days))
        self.assertEqual(self.kgrep("--merge", "--with-time", "--time-format=%Y-%m-%d %H:%M:%S.%f", "-o", "up", "log")[1].decode(),
                         "".join(f"{day}T23:59:58.500000000Z\tup\n" for day in days))
        self.assertEqual(self.kgrep("--merge", "--with-time", "-o", "up", stdin=b"up\n2040-07-01 12:00:00 up\n",
                                    env={"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"})[1], b"-\tup\n2040-07-01T10:00:00.000000000Z\tup\n")

    def test_a_tree_on_several_threads(self):
        for i in range(300):
            self.write(f"t/{i % 7}/{i % 3}/{i:03}.log", f"user=u{i % 2} ms={i} a longer word {i % 2}\n" * 50)
        self.assertEqual(self.kgrep("-j3", "-rl", "ms=.*7 a", "t")[1].decode().split(),
                         sorted(f"t/{i % 7}/{i % 3}/{i:03}.log" for i in range(7, 300, 10)))
        self.assertEqual(self.kgrep("-j3", "-r", "--tally", "-o", "longer word .", "t")[1],
                         b"7500\tlonger word 0\n7500\tlonger word 1\n")
        self.assertEqual(self.kgrep("-j3", "-r", "--summary=ms", "--where=user=u1", "", "t")[1].split()[8:],
                         b"7500 1 149 269 297 299 150 1125000".split())

    @unittest.skipIf(IS_STATIC, "only kgrep is built")
    def test_kleene(self):
        self.assertEqual(self.call([KLEENE, "min", "--count", "(a|b)*a(a|b){9}"])[1], b"1024\n")

    def test_numbers_in_patterns_do_not_wrap_round(self):
        self.write("log", b"aA\n")
        for pattern, fault in (("a{4294967297}", b"too big"), (r"\x{100000041}", b"too large"),
                               ("(a)(?(R4294967297)b|A)", b"non-existent")):
            status, out, errors = self.kgrep("-P", pattern, "log")
            self.assertEqual((status, out), (2, b""), pattern)
            self.assertIn(fault, errors)

    def test_numbers_in_options(self):
        for number, fault in (("0", "too small"), ("9" * 30, "too large"), ("2x", "invalid"), ("", "invalid")):
            self.assertIn(f"'{number}' is {fault};".encode(), self.kgrep("--threads", number, "a")[2])


@unittest.skipUnless(IS_STATIC, "it is about ./dev static")
class InAnEmptyRoot(Case):
    def alone(self, *arguments):
        return self.call(["unshare", "--map-root-user", "--root=.", "/kgrep", *arguments])

    def setUp(self):
        super().setUp()
        if self.call(["unshare", "--map-root-user", "true"])[0]:
            self.skipTest("it needs user namespaces")
        shutil.copy(KGREP, self.folder)

    def test_every_kind_of_file_is_read(self):
        text = "2024-05-01 10:00:00 Élan\n".encode() * 200000
        packed = {"gz": gzip.compress(text), "xz": lzma.compress(text, preset=0),
                  "bz2": bz2.compress(text[:26]) + bz2.compress(text[26:52]),
                  "txt": text, "utf16": text.decode().encode("utf-16")}
        packed |= {tool: subprocess.run([tool], input=text, capture_output=True).stdout for tool in ("zstd", "lz4")}
        for name, data in packed.items():
            self.write(f"logs/{name}", data)
        with zipfile.ZipFile(self.folder / "logs/zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("é", text)
        with tarfile.open(self.folder / "logs/tar", "w:gz") as archive:
            member = tarfile.TarInfo("é")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text))
        status, output, messages = self.alone("-ric", "--archives", "--since=2024-05-01", "éLAN$", "logs")
        self.assertEqual((status, messages), (0, b""))
        self.assertEqual([line.split(":")[-1] for line in output.decode().splitlines()], ["2"] + ["200000"] * 8)
        # With no locale there, libarchive cannot give the name.
        self.assertEqual(self.alone("-c", "--archives", "--include=é", "lan", "logs/zip")[1], b"logs/zip{?}:200000\n")

    def test_what_it_lacks_is_refused_by_name(self):
        self.write("wide", "a\n".encode("utf-32"))
        self.assertEqual(self.alone("a", "wide"), (2, b"", b"kgrep: wide: this build cannot read UTF-32LE: it has no iconv\n"))
        status, _, messages = self.alone("--encoding=latin1", "a", "wide")
        self.assertEqual((status, messages.splitlines()[0]), (2, b"kgrep: this build cannot read latin1: it has no iconv"))
