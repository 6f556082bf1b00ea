"""Unpacking one file on several threads must give the text, and the faults, that one thread gives."""
import bz2
import functools
import gzip
import random
import subprocess
import unittest

from support import SCALE, Case, reads


def piped(*argv):
    return lambda text: subprocess.run(argv, input=text, capture_output=True, check=True).stdout


def joined(pack, size):
    return lambda text: b"".join(pack(text[at:at + size]) for at in range(0, len(text), size))


@functools.cache
def sample():
    rng = random.Random(7)
    return b"".join(b"%d %x\n" % (i, rng.getrandbits(rng.randrange(8, 120))) for i in range(110000))


class Unpacking(Case):
    def searched(self, threads):
        return self.kgrep("-ab", f"-j{threads}", "", "f")

    def check(self, pack):
        rng = random.Random(8)
        packed = pack(sample())
        self.write("f", packed)
        for threads in 2, 5:
            self.assertTrue(self.kgrep(f"-j{threads}", "", "f") == (0, sample(), b""))
        self.assertEqual(self.kgrep("-j4", "-m1", "-o", "^90000 ", "f"), (0, b"90000 \n", b""))
        changed = [packed + b"rubbish", packed[:-1], packed[:-9] + b"?" + packed[-8:],
                   packed + bytes(8) + gzip.compress(b"more\n") + packed]
        for _ in range(2 * SCALE):
            at = rng.randrange(len(packed))
            changed += [packed[:at], packed[:at] + bytes([packed[at] ^ 1 << rng.randrange(8)]) + packed[at + 1:]]
        for number, data in enumerate(changed):
            self.write("f", data)
            one, several = self.searched(1), self.searched(rng.choice([2, 3, 8]))
            self.assertEqual((several[0], len(several[1]), several[2]), (one[0], len(one[1]), one[2]), number)
            self.assertTrue(several[1] == one[1], number)

    def test_gzip_members(self):
        self.check(joined(functools.partial(gzip.compress, compresslevel=1), 60000))

    def test_gzip_members_that_hold_what_looks_like_another(self):
        decoy = gzip.compress(b"", mtime=0)[:10].replace(b"\0", b"\1", 5).replace(b"\x08\1", b"\x08\0")
        text = sample().replace(b"77 ", decoy)
        self.write("f", joined(functools.partial(gzip.compress, compresslevel=0), 100000)(text))
        self.assertTrue(self.kgrep("-a", "-j3", "", "f") == (0, text, b""))

    def test_members_that_unpack_to_more_than_is_done_ahead(self):
        text = sample()[:200000] + b"same\n" * 1500000
        self.write("f", gzip.compress(text, 1) * 12)
        self.assertEqual(self.kgrep("-j3", "-c", "same", "f"), (0, b"18000000\n", b""))

    @unittest.skipUnless(reads("BZIP2"), "needs libbz2")
    def test_bzip2_blocks_and_streams(self):
        self.check(joined(functools.partial(bz2.compress, compresslevel=1), 1000000))

    @unittest.skipUnless(reads("XZ"), "needs liblzma")
    def test_xz_blocks_and_streams(self):
        self.check(joined(piped("xz", "-0", "-T2", "--block-size=200000"), 1500000))

    @unittest.skipUnless(reads("XZ"), "needs liblzma")
    def test_xz_with_other_checks_and_with_no_sizes(self):
        for options in ["-T2", "--check=none"], ["-T2", "--check=sha256"], ["-T1"]:
            self.write("f", piped("xz", "-0", "--block-size=300000", *options)(sample()))
            self.assertTrue(self.kgrep("-j3", "", "f") == (0, sample(), b""), options)

    @unittest.skipUnless(reads("ZSTD"), "needs libzstd")
    def test_zstd_frames(self):
        self.check(joined(lambda text: b"\x50\x2a\x4d\x18\4\0\0\0size" + piped("zstd", "-1")(text), 150000))

    @unittest.skipUnless(reads("LZ4"), "needs liblz4")
    def test_lz4_frames(self):
        self.check(joined(piped("lz4", "-B4", "-BX"), 150000))

    def test_several_files_with_much_output_keep_their_order(self):
        for name in "abcd":
            self.write(name, gzip.compress(sample().replace(b" ", name.encode()) * 3, 1))
        wanted = b"".join(sample().replace(b" ", name.encode()) * 3 for name in "abcd")
        self.assertTrue(self.kgrep("-h", "-j3", "", *"abcd") == (0, wanted, b""))
