"""Seeded random patterns, options, locales and inputs, against the installed GNU grep.

KGREP_TEST_SCALE=100 runs 200,000 cases. What is left out of the patterns here is where GNU grep
disagrees with itself or with POSIX, and is listed in doc/compatibility.md.
"""
import os
import random
import re
import shutil
import subprocess
import unittest
from concurrent.futures import ThreadPoolExecutor

from support import KGREP, Case, random_reader, rounds

GREP = shutil.which("grep")
HAS_GNU_GREP = GREP and subprocess.run([GREP, "-V"], capture_output=True).stdout.startswith(b"grep (GNU grep) 3.8")

ATOMS = ["a", "b", "ab", "c", "A", "1", " ", "_", "-", ".", ".", "[ab]", "[^a]", "[a-c]", "[]a]", "[^]-]", "\\w", "\\W",
         "\\s", "\\S", "\\.", "[[:alpha:]]", "[[:upper:]]", "[^[:space:]]", "[[:digit:][:punct:]]", "é", "Ж", "[éж]", "s"]
ANCHORS = ["^", "$", "\\b", "\\B", "\\<", "\\>", "\\`", "\\'"]
REPEATS = ["*", "+", "?", "{2}", "{1,2}", "{,2}", "{2,}", "{0}"]
SCRAPS = ["a", "b", "1", ",", "*", "+", "?", "{", "}", "(", ")", "|", "[", "]", "^", "$", "-", ".", ":", "\\", "\\(",
          "\\)", "\\{", "\\}", "\\|", "\\+", "\\?", "\\1", "[:alpha:]", "[.a.]", "[=a=]", "{1}", "\\{1\\}", "99999"]
PIECES = [piece.encode() for piece in "a b ab a c A B 1 _ - . ] s é É ж Ж ſ €".split()] + [b" ", b" ", b"\t", b"\r"]
FLAGS = ["-i", "-v", "-w", "-x", "-c", "-l", "-L", "-o", "-o", "-n", "-b", "-H", "-h", "-q", "-s", "-T", "-Z", "-z", "-a",
         "-I", "-m1", "-m2", "-m0", "-A1", "-B2", "-C1", "-2", "-A0", "--color=always", "--no-group-separator",
         "--group-separator=+", "--label=in", "-U", "--line-buffered"]
COLOURS = ["", "ms=4:mc=5:sl=1:cx=2", "rv:sl=1:cx=2:ne", "mt=:fn=:se=7", "ln=1:bad!:bn=2", "sl=1;2:mt"]


def well_formed(rng, basic, anchors, depth=2):
    def operator(text):
        return re.sub(r"([+?{}()|])", r"\\\1", text) if basic else text

    def sequence():
        items = []
        for _ in range(rng.randint(rng.random() < 0.95, 4)):
            if anchors and rng.random() < 0.12:
                items.append(rng.choice(anchors))
                continue
            repeat = operator(rng.choice(REPEATS)) if rng.random() < 0.3 else ""
            if depth and rng.random() < 0.2:
                inner = well_formed(rng, basic, [] if repeat else anchors, depth - 1)
                items.append(operator("(") + inner + operator(")") + repeat)
            else:
                items.append(rng.choice(ATOMS) + repeat)
        return "".join(items)

    return operator("|").join(sequence() for _ in range(rng.choice([1, 1, 1, 2, 3])))


def with_reference(rng, basic):
    group = rng.choice(ATOMS) + rng.choice(["", "", "*", "\\+" if basic else "+"])
    return ("\\(%s\\)%s\\1" if basic else "(%s)%s\\1") % (group, rng.choice(ATOMS + [""] * 9))


def random_text(rng, pieces):
    lines = [b"".join(rng.choices(pieces, k=rng.randrange(7))) for _ in range(rng.randrange(12))]
    return b"\n".join(lines) + (b"\n" if lines and rng.random() < 0.8 else b"")


def random_case(rng):
    """Arguments, variables and two texts."""
    syntax = rng.choice(["-G", "-G", "-E", "-E", "-E", "-F", "-F", "-P"])
    flags = rng.sample(FLAGS, rng.randrange(5))
    variables = {"LC_ALL": rng.choice(["C", "C.UTF-8", "C.UTF-8"]), "GREP_COLORS": rng.choice(COLOURS)}
    pieces = PIECES + [b"\0"] * (rng.random() < 0.15)
    kind = rng.random()
    if syntax == "-F":
        patterns = [b"".join(rng.choices(PIECES, k=rng.randint(rng.random() < 0.9, 3))).decode()
                    for _ in range(rng.choice([1, 1, 2, 3, 40]))]
    elif syntax == "-P":
        patterns = [well_formed(rng, False, ["^", "$", "\\b", "\\B", "\\K", "(?<=a)", "(?!b)"])
                    .replace("\\W", "[^a-z]").replace("\\S", "[^ ]")]
    elif kind < 0.25:
        patterns = ["".join(rng.choices(SCRAPS, k=rng.randint(1, 6))).replace("\\,", ",")]
        pieces = [scrap.encode() for scrap in SCRAPS[:20]]
        flags = [flag for flag in flags if flag not in ("-o", "--color=always", "-w", "-x", "-i", "-z")]
        variables = {"LC_ALL": "C", "DEB_GREP_ENABLE_STRAY_BACKSLASH_WARN": "1"}
    elif kind < 0.32:
        patterns = [with_reference(rng, syntax == "-G")]
    else:
        anchors = ANCHORS[2:] if "-z" in flags else ANCHORS
        patterns = [well_formed(rng, syntax == "-G", anchors) for _ in range(rng.choice([1, 1, 1, 2]))]
    shows_matches = "-o" in flags or "--color=always" in flags
    is_simple = len(patterns) == 1 and not re.search(r"[*+?{|]", patterns[0])
    if shows_matches and (syntax == "-F" or "-x" in flags or not is_simple):
        flags = [flag for flag in flags if flag != "-w"]
    if "-w" in flags and variables["LC_ALL"] != "C" and syntax != "-P":  # no match may be empty
        wrapper = "a%s" if syntax == "-F" or "\\1" in patterns[0] else {"-G": "\\w\\(%s\\)", "-E": "\\w(%s)"}[syntax]
        patterns = [wrapper % pattern for pattern in patterns]
    if "-w" in flags and "-i" in flags:
        pieces = [piece for piece in pieces if piece != "ſ".encode()]
    has_context = any(re.match(r"-[ABC2]", flag) for flag in flags)
    has_word_edges = "-w" in flags or re.search(r"\\[bB<>]", "".join(patterns))
    if not has_word_edges and syntax != "-P" and (not has_context or "-a" in flags) and rng.random() < 0.2:
        pieces = pieces + [b"\xff", b"\xc3"] + [b"\xed\xa0\x80"] * (not shows_matches)
    arguments = [syntax, *flags] + [word for pattern in patterns for word in ("-e", pattern)]
    operands = rng.choice([["a"], ["a"], ["a", "b"], [], ["-", "missing", "a"]])
    return arguments + operands, variables, random_text(rng, pieces), random_text(rng, pieces)


@unittest.skipUnless(HAS_GNU_GREP, "GNU grep 3.8 is not installed")
class AgainstGnuGrep(Case):
    def both(self, arguments, variables=None, reader=((), {}), **more):
        wanted = self.call(["grep", *arguments], env=variables, executable=GREP, **more)
        found = self.call(["grep", *reader[0], *arguments], env=(variables or {}) | reader[1], executable=KGREP, **more)
        return found, wanted

    def differences(self, seed):
        rng = random.Random(seed)
        arguments, variables, first, second = random_case(rng)
        names = {"a": f"a{seed}", "b": f"b{seed}"}
        operands = arguments.index("-e") + 2 * arguments.count("-e")
        arguments[operands:] = [names.get(name, name) for name in arguments[operands:]]
        paths = [self.write(names["a"], first), self.write(names["b"], second)]
        # A NUL makes binary what lies in the same buffer, so there the chunks must be GNU's size.
        reader = random_reader(rng) if b"\0" not in first + second else ((), {})
        found, wanted = self.both(arguments, variables, reader, stdin=second)
        for path in paths:
            path.unlink()
        return found != wanted and f"{seed}: {arguments} {variables}\n  {first} {second}\n  {found}\n  {wanted}"

    def test_random_cases(self):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            found = list(filter(None, pool.map(self.differences, range(rounds(2000)))))
        self.assertEqual(len(found), 0, "\n" + "\n".join(found[:25]))

    def expect_same(self, *lines, variables=None):
        for line in lines:
            with self.subTest(line):
                found, wanted = self.both([os.fsdecode(word) for word in line.split(b" ") if word], variables)
                if b"-r" in line.lower() or b"recurse" in line:
                    found, wanted = [(status, sorted(out.splitlines()), sorted(err.splitlines()))
                                     for status, out, err in (found, wanted)]
                self.assertEqual(found, wanted)

    def test_options_and_their_diagnostics(self):
        self.write("f", "".join(f"{number} -a\n" for number in range(30)))
        self.write("bad", "a\n\\(\nb\n[\n")
        self.write("none", "")
        self.expect_same(*b"""
            |a|--nope a|--in a|--no a|-A|--count=1 a|-Ax a|-A-1 a|-mx a|-m-1 1 f|-m99999999999999999999 -c 1 f|-E -F a
            |-d foo a|-d re a|-D foo a|--binary-files=foo a|-X foo a|-X egrep 1|2 f|-u 29 f|-y A -c f|-12 ^15 f|-1n2 ^15 f
            |-1 -2 ^15 f|-A1 -C3 ^15 f|^15 f --after 1 --max=1|-f bad f|-f none f|-vcf none f|-Lf none f|-f missing f
            |-e a -e \\( f|-P -e a -e b f|-P ( f|[[=a=]- f|-P [ f|--exclude-from=missing a f|\\-a -c f|-c -- -a f|-k a|--color 29 f
            |--colour=ALWAYS 29 f|-i --no-ignore-case -c A f|-c a . f|-sc a . missing|-L a .|-d skip a . f|-q 1 missing f
            """.replace(b"\n", b"").replace(b"1|2", b"2+").split(b"|"))
        self.expect_same(b"29 f -n", variables={"POSIXLY_CORRECT": "1"})
        self.expect_same(b"--color=always 29 f", b"29 f", variables={"GREP_COLOR": "1;32"})
        self.expect_same(b"-d foo a", variables={"LC_ALL": "C"})

    def test_trees(self):
        for name in ("t/a.log", "t/b.txt", "t/.c", "t/d/e.log", "t/skip/f.log", "t/d/skip/g.log", "t/[x]"):
            self.write(name, "hit\n")
        self.write("globs", "*.txt \n\ne.*\n")
        for target, name in (("d", "t/link"), ("a.log", "t/file-link"), ("nowhere", "t/broken"), ("..", "t/d/up")):
            (self.folder / name).symlink_to(target)
        os.mkfifo(self.folder / "t/fifo")
        self.expect_same(*b"""
            -r hit t|-r hit|-r hit t/|-r hit t///|-r hit ./t/d|-R -Dskip hit t|-Rs -Dskip hit t|-r hit t/link|-r hit t/a.log|-rh hit t
            |-rc hit t/a.log t/d|-d recurse -L x t|-r --include=*.log hit t|-r --exclude=*.log --include=a* hit t
            |-r --include=*.log --exclude=a* hit t|-r --exclude-dir=skip/ hit t|-r --exclude-dir=t hit t|-r --exclude-dir=. hit
            |-r --exclude-dir=d/skip hit t/d/skip t/d|-r --exclude-from=globs hit t|--exclude=a.log hit t/a.log t/b.txt
            |--include=t/*.txt hit t/a.log t/b.txt|-r --include=\\[x] hit t|-D skip hit t/fifo t/.c|-r --include=* hit t
            """.replace(b"\n", b"").split(b"|"))

    def test_binary_and_sparse_files(self):
        lines = b"".join(b"line %d\n" % number for number in range(60000))
        self.write("late", lines + b"x\0y\nline\n")
        with open(self.write("sparse", lines), "r+b") as sparse:
            sparse.truncate(8 << 20)
        self.expect_same(b"^line.7$ late", b"^line$ late", b"-c ^[xy] late", b"-I ^line.7$ late", b"-Ic line late",
                         b"^line.7$ sparse", b"-c 7 sparse", b"-vc 7 sparse", b"-c ^Name: /proc/self/status")

    def test_other_locales(self):
        for name, charmap in (("tr_TR", "UTF-8"), ("de_DE", "ISO-8859-1")):
            if self.call(["sh", "-c", f"localedef -i {name} -f {charmap} ./{name}.{charmap}"])[0] != 0:
                self.skipTest("missing: localedef cannot build locales")
        self.write("turkish", "i\nI\nİ\nı\nǅ\nǆ\nǄ\n\u2003\n\u00a0\nK\n\u212a\n")
        self.write("latin", b"\xe4\n\xc4\na\xe4 b\n\xd7\n")
        self.write("many", "".join(f"{letter}{number}\n" for letter in "iI" for number in ["", *range(20)][letter == "I":]))
        words = [b"-in %s turkish" % word.encode() for word in "i I İ ı ǅ k [i] ^\\s -fmany".split()]
        self.expect_same(*words)
        self.expect_same(*words, variables={"LOCPATH": str(self.folder), "LC_ALL": "tr_TR.UTF-8"})
        self.expect_same(b"-in \xe4 latin", b"-n ^[[:upper:]] latin", b"-wn a latin", b"-c ^\\w$ latin",
                         b"-in \\(\xc4\\)\\1* latin", variables={"LOCPATH": str(self.folder), "LC_ALL": "de_DE.ISO-8859-1"})
        self.write("accents", "a\nà\nÂ\nb\nç\næ\n")
        classes = [b"-n [[=a=]] accents", b"-n [^[=c=][=b=]] accents"]
        self.expect_same(*classes)
        self.expect_same(*classes, variables={"LOCPATH": str(self.folder), "LC_ALL": "tr_TR.UTF-8"})
        self.expect_same(b"-n ^[[=a=]]$ latin", variables={"LOCPATH": str(self.folder), "LC_ALL": "de_DE.ISO-8859-1"})
        self.expect_same(b"-c ^.$ turkish", variables={"LC_ALL": "xx_XX.UTF-8"})
