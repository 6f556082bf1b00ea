"""--archives: a member must give what the same file gives on disk, and every fault must be told."""
import gzip
import io
import lzma
import random
import shutil
import tarfile
import unittest
import zipfile

from support import SCALE, Case, needs, random_reader, reads, rounds

BSDTAR = shutil.which("bsdtar")


def tar_of(members, **more):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w", **more) as archive:
        for name, text in members.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mtime = len(text), 1_600_000_000
            archive.addfile(entry, io.BytesIO(text))
    return data.getvalue()


def zip_of(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return data.getvalue()


def numbers(count):
    return b"".join(b"line %d\n" % i for i in range(count))


@needs("zip", "unzip", "cpio", "7zz")
@unittest.skipUnless(reads("LIBARCHIVE") and reads("XZ"), "needs libarchive and liblzma")
class Archives(Case):
    def test_members_give_what_files_do_in_every_format(self):
        rng = random.Random(6)
        members = {"a.log": numbers(40000), "d/é.log": b"line 7\r\nx\r\n", "d/empty": b"", "d/old.gz": gzip.compress(numbers(100)),
                   "d/wide": "line 77\n".encode("utf-16"), "d/" + "long" * 40: b"x" + bytes(100) + b"line 7",
                   "e.bin": b"\0\1\2line 7\n"}
        for name, text in members.items():
            self.write(name, text)
        archives = [tar_of(members), tar_of(members, format=tarfile.GNU_FORMAT), zip_of(members), zip_of(members, zipfile.ZIP_STORED),
                    zip_of(members, zipfile.ZIP_BZIP2)]
        archives += [self.call([BSDTAR, "--format", name, "-cf", "made", *members]) and (self.folder / "made").read_bytes()
                     for name in (["7zip", "newc", "odc", "bin", "zip"] if BSDTAR else [])]
        for archive in archives * SCALE:
            for packed in archive, gzip.compress(archive), lzma.compress(archive, preset=0):
                self.write("bundle", packed)
                options = rng.choice([["-n"], ["-c"], ["-l"], ["-L"], ["-ob"], ["-m2", "-A1", "--no-group-separator"],
                                      ["--last", "2"], ["-I"]]) + ["7$"]
                operand, locale = rng.choice(["bundle", "-"]), rng.choice(["C", "C.UTF-8"])
                status, *wanted = self.kgrep(*options, *members)
                for name in members:
                    wanted = [text.replace(name.encode(), b"bundle{%s}" % name.encode()) for text in wanted]
                done = self.kgrep("--archives", "--label=bundle", *options, *random_reader(rng)[0], operand, stdin=packed,
                                  env={"LC_ALL": locale})
                # 7z puts empty files last.
                self.assertEqual((done[0], sorted(done[1].splitlines()), done[2]),
                                 (status, sorted(wanted[0].splitlines()), wanted[1]), (archive[:8], options, operand))

    def test_filters_choose_members_and_leave_out_only_the_archives_that_they_name(self):
        inner = zip_of({"b.log": b"x\n", "b.txt": b"x\n"})
        self.write("t/a.tar", tar_of({"./logs/a.log": b"x\n", "old/c.log": b"x\n", "in.zip": inner, ".git/d.log": b"x\n"}))
        self.write("t/plain.txt", "x\n")
        names = {"a": "t/a.tar{./logs/a.log}", "c": "t/a.tar{old/c.log}", "b": "t/a.tar{in.zip}{b.log}",
                 "t": "t/a.tar{in.zip}{b.txt}", "d": "t/a.tar{.git/d.log}", "p": "t/plain.txt"}
        for options, wanted in (("--include=*.log", "acbd"), ("-tlog", "acbd"), ("--exclude=*.zip", "acdp"), ("--exclude=*.tar", "p"),
                                ("--exclude-dir=old", "abtdp"),
                                ("--glob=logs/*", "a"), ("--glob=!old", "abtdp"), ("--ignore-files", "acbtp")):
            for question in ["-rl", "x"], ["--files"]:
                self.assertEqual(self.kgrep("--archives", options, *question, "t")[1].decode().split(),
                                 [names[key] for key in wanted], options)
        self.assertEqual(self.kgrep("--archives", "--include=*.txt", "x", "t/a.tar")[1], b"t/a.tar{in.zip}{b.txt}:x\n")

    def test_members_are_merged_and_have_their_own_times(self):
        self.write("a.tar", tar_of({"a": b"Mar  1 10:00:01 a\nMar  1 10:00:03 a\n", "b": b"Mar  1 10:00:02 b\nMar  1 10:00:03 b\n"}))
        self.assertEqual(self.kgrep("--archives", "--merge", "-ho", "[0-9] [ab]", "a.tar")[1], b"1 a\n2 b\n3 a\n3 b\n")
        for since in "2020-03-01 10:00:03", "Mar 1 10:00:03":
            self.assertEqual(self.kgrep("--archives", "--since", since, "--until=2021-01-01", "-c", "", "a.tar"),
                             (0, b"a.tar{a}:1\na.tar{b}:1\n", b""))
        self.assertIn(b"file: a.tar{b}: UTF-8; time at the start of the line, first 2020-03-01T10:00:02",
                      self.kgrep("--archives", "--explain", "x", "a.tar")[1])

    def test_a_sparse_member_is_not_filled_in(self):
        with open(self.folder / "sparse", "wb") as sparse:
            sparse.write(b"first\n")
            sparse.seek(1 << 40)
            sparse.write(b"last\n")
        self.call(["tar", "--sparse", "-cf", "a.tar", "sparse"])
        self.assertEqual(self.kgrep("--archives", "-hb", "st", "a.tar"), (0, b"0:first\n%d:last\n" % (1 << 40), b""))

    def test_damage_is_told_and_what_can_be_read_is_searched(self):
        members = {"a": b"first\n", "b": numbers(30000), "c": b"last\n"}
        tar, stored = tar_of(members), zip_of(members, zipfile.ZIP_STORED)
        packed = gzip.compress(tar)
        for data, found, words in ((tar[:100000], b"first\n", b"x{b}: tar: Truncated"), (tar[:1100], b"first\n", b"x: tar: Truncated"),
                                   (tar[:1024] + b"?" + tar[1025:], b"first\nlast\n", b"x: tar: Damaged"),
                                   (stored[:100000], b"first\n", b"x{b}: zip: Truncated"),
                                   (stored.replace(b"line 777", b"line 778"), b"first\nlast\n", b"x{b}: zip: ZIP bad CRC"),
                                   (packed[:30000], b"first\n", b"gzip: the data is cut short"),
                                   (packed[:-6] + bytes(6), b"first\nlast\n", b"gzip: the")):
            self.write("x", data)
            for operand in "x-":
                for options in [], ["--exclude=b"] if b"CRC" not in words else []:
                    status, output, messages = self.kgrep("--archives", "--label=x", *options, "-h", "st", operand, stdin=data)
                    self.assertEqual((status, output), (2, found), (words, options))
                    self.assertIn(b"kgrep: x: " if options else words, messages)

    def test_after_damage_anywhere_each_member_that_its_own_tool_reads_is_searched_or_there_is_trouble(self):
        rng = random.Random(1)
        members = {f"m{number}.log": b"".join(b"needle %d %x\n" % (number, rng.getrandbits(40)) for _ in range(8))
                   for number in range(4)}
        for name, text in members.items():
            self.write(name, text)
        names = " ".join(members)
        cpio = "printf '%s\\n' {} | cpio --quiet -o -H {} >a"
        kinds = [(f"tar cf a {names}", "tar xOf a"), (f"tar czf a {names}", "tar xOzf a"), (f"tar cf a -H pax {names}", "tar xOf a"),
                 (f"zip -q - {names} >a", "unzip -p a"), (f"zip -q - {names} | cat >a", "unzip -p a"),
                 (f"zip -q0 - {names} >a", "unzip -p a"), (f"zip -q z.zip {names}; echo '#!/bin/sh' | cat - z.zip >a", "unzip -p a"),
                 (f"7zz a -bso0 -ms=off a.7z {names}; mv a.7z a", "7zz x -so a"),
                 *((cpio.format(names, style), "cpio --quiet -i --to-stdout <a") for style in ("newc", "odc", "bin"))]
        for make, extract in kinds:
            self.assertEqual(self.call(["sh", "-c", make])[0], 0, make)
            whole = (self.folder / "a").read_bytes()
            for attempt in range(rounds(25)):
                at = rng.randrange(len(whole.rstrip(b"\0")))
                damaged = [whole[:at] + bytes([whole[at] ^ 1 << rng.randrange(8)]) + whole[at + 1:], whole[:at] + whole[at + 9:],
                           whole[:at] + bytes(20) + whole[at + 20:], whole[:max(at, 512)]][attempt % 4] if attempt else whole
                self.write("a", damaged)
                readable = self.call(["sh", "-c", extract])[1]
                for operand in "a", "-":
                    status, output, _ = self.kgrep("--archives", "-aho", "needle.*", operand, stdin=damaged)
                    missed = [name for name, text in members.items() if text in readable and text not in output]
                    self.assertTrue(status == 2 and attempt or not missed, (make, attempt, at, operand, missed))

    def test_joined_cpio_files_and_the_checksum_around_one(self):
        self.write("a", "hit\n")
        self.write("b", b"pad\n" * 40000 + b"hit\n")
        first, second = (self.call(["cpio", "--quiet", "-o", "-H", "newc"], stdin=name)[1] for name in (b"a\n", b"b\n"))
        for joined in first + second + first, first + gzip.compress(second) + gzip.compress(first):
            self.write("f", joined)
            for operand in "f", "-":
                self.assertEqual(self.kgrep("--archives", "--label=f", "hit", operand, stdin=joined),
                                 (0, b"f{a}:hit\nf{b}:hit\nf{a}:hit\n", b""))
        self.assertEqual(self.kgrep("--archives", "-h", "hit", stdin=first + b"hit\n"),
                         (2, b"hit\n", b"kgrep: (standard input): cpio: other data follows the end, and was not searched\n"))
        self.assertEqual(self.kgrep("--archives", "hit", stdin=gzip.compress(first, 0).replace(b"hit", b"hat"))[0], 2)

    def test_a_zip_after_a_prefix_which_is_searched_too(self):
        archive = zip_of({"a": b"hit\n" + numbers(90000)})
        for prefix, on_a_pipe in (b"#!/bin/sh\nhit\n", True), (b"hit\n" + numbers(30000), False):
            self.write("f", prefix + archive)
            self.assertEqual(self.kgrep("--archives", "hit", "f"), (0, b"f:hit\nf{a}:hit\n", b""))
            status, output, messages = self.kgrep("--archives", "-h", "hit", stdin=prefix + archive)
            self.assertEqual((status, output.count(b"hit"), b"file of its own" in messages), (0, 2, False) if on_a_pipe
                             else (2, 1, True))

    def test_zip_files_that_are_split_or_joined(self):
        self.write("noise", random.Random(1).randbytes(250000))
        self.write("log", "hit\n")
        self.call(["zip", "-q", "-s", "64k", "s.zip", "noise", "log"])
        self.write("two", zip_of({"a": b"hit\n"}) + zip_of({"b": b"x\n"}))
        for name in "s.z01", "s.z02", "s.zip", "two":
            self.assertEqual(self.kgrep("--archives", "hit", name)[0], 2, name)
            self.assertEqual(self.kgrep("--archives", f"--label={name}", "absent", stdin=(self.folder / name).read_bytes())[0], 2,
                             name)

    def test_a_member_that_was_read_from_a_pipe(self):
        self.call(["7zz", "a", "-siapp.log", "a.7z"], stdin=b"hit\n")
        self.call(["zip", "-q", "a.zip", "-"], stdin=b"hit\n")
        self.assertEqual(self.kgrep("--archives", "hit", "a.7z", "a.zip"), (0, b"a.7z{app.log}:hit\na.zip{-}:hit\n", b""))

    def test_a_zip_keeps_the_accents_of_a_name_apart_and_may_have_no_data_for_a_member(self):
        archive = bytearray(zip_of({"e": b"", "e\u0301": b"hit\n"}, zipfile.ZIP_STORED))
        archive[8] = archive[archive.index(b"PK\1\2") + 10] = zipfile.ZIP_DEFLATED
        self.write("f", bytes(archive))
        for operand in "f", "-":
            self.assertEqual(self.kgrep("--archives", "--label=f", "hit", operand, stdin=bytes(archive)),
                             (0, "f{e\u0301}:hit\n".encode(), b""))

    def test_a_glob_that_selects_an_archive_selects_its_members(self):
        self.write("d/a.zip", zip_of({"x.log": b"hit\n", "y.txt": b"hit\n"}))
        for operand in "d", "d/a.zip":
            self.assertEqual(self.kgrep("-rl", "--archives", "-g*.zip", "-g!*.txt", "hit", operand)[1], b"d/a.zip{x.log}\n")

    def test_a_deflated_member_of_a_stored_zip_is_checked(self):
        data = zip_of({"a": numbers(1000), "b": b"last\n"})
        self.write("x", data.replace(data[14:18], b"????"))
        status, output, messages = self.kgrep("--archives", "-h", "st|999", "x")
        self.assertEqual((status, output), (2, b"line 999\nlast\n"))
        self.assertRegex(messages, b"^kgrep: x{a}: zip: the (checksum is wrong|data is corrupt)\n$")

    def test_joined_tar_files_are_all_read(self):
        self.assertEqual(self.kgrep("--archives", "-h", "x", stdin=tar_of({"a": b"x1\n"}) + tar_of({"b": b"x2\n"})),
                         (0, b"x1\nx2\n", b""))

    def test_nesting_has_a_limit(self):
        data = b"x\n"
        for depth in range(1, 10):
            data = zip_of({"n": data})
            status, output, messages = self.kgrep("--archives", "-h", "x", stdin=data)
            self.assertEqual((status, output, b"more than 8 deep" in messages), (0, b"x\n", False) if depth < 9 else (2, b"", True))

    def test_an_encrypted_member_is_named_and_the_others_are_searched(self):
        for name in "ab":
            self.write(name, "x\n")
        self.call(["sh", "-c", "zip -qP secret e.zip a && zip -q e.zip b"])
        self.assertEqual(self.kgrep("--archives", "x", "e.zip"),
                         (2, b"e.zip{b}:x\n", b"kgrep: e.zip{a}: it is encrypted, and was not searched\n"))

    def test_a_zip_with_very_many_members(self):
        self.write("many.zip", zip_of({str(i): b"%d\n" % i for i in range(10500)}))
        self.assertEqual(self.kgrep("--archives", "-x", "10499", "many.zip"), (0, b"many.zip{10499}:10499\n", b""))

    def test_a_name_that_is_not_text_is_safe_in_json(self):
        self.write("a.tar", tar_of({"\033]0;\udcff\n": b"x\n"}, format=tarfile.GNU_FORMAT))
        self.assertIn(b'"path":{"bytes":"YS50YXJ7G10wO/8KfQ=="}', self.kgrep("--archives", "--json", "x", "a.tar")[1])

    def test_a_pipe_gives_each_member_as_it_comes(self):
        child = self.start("--archives", "x")
        child.stdin.write(tar_of({"a": b"x\n"})[:1024])
        self.assertEqual(self.read_line(child), b"(standard input){a}:x\n")

    def test_a_plain_pipe_is_not_held_back(self):
        child = self.start("--archives", "x")
        child.stdin.write(b"x\n")
        self.assertEqual(self.read_line(child), b"x\n")

    def test_without_the_option_there_is_one_warning(self):
        self.write("t/a.zip", zip_of({"a": b"x\n"}))
        self.write("t/b.tgz", gzip.compress(tar_of({"a": b"x\n"})))
        self.write("t/c", "070701 is a number\n")
        self.assertEqual(self.kgrep("-r", "nowhere", "t"),
                         (1, b"", b"kgrep: t/a.zip, t/b.tgz: warning: an archive's members are searched only with --archives\n"))
        for option in "-I", "--gnu":
            self.assertEqual(self.kgrep("-r", option, "nowhere", "t"), (1, b"", b""))
