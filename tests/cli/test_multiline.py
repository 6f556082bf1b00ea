"""--multiline against Python's re on the whole text, while kgrep has it in chunks of a few bytes."""
import json
import random
import re
import subprocess

from support import KGREP, SANITIZED, SCALE, Case, random_reader, rounds

ATOMS = ["a", "a", "b", "c", "é", " ", r"\n", r"\n", r"\s", r"[^a]", ".", r"\w", r"[\s\S]", "ab", r"b\n"]
ASSERTIONS = ["^", "$", r"\b"]
PERL = [r"\A", r"\z", r"(?<=a)", r"(?<=b\n)", r"(?<!\n)", r"(?<!a\nb)", r"(a|\n|b)\1", r"(.+)\n\1", r"\s++"]


def random_pattern(rng, perl, depth=0):
    def item():
        roll = rng.random()
        if roll < 0.12:
            return rng.choice(ASSERTIONS)
        if perl and roll < 0.18 and depth == 0:
            return rng.choice(PERL)
        if perl and roll < 0.24 and depth < 2:
            return f"(?{rng.choice('=!')}{random_pattern(rng, perl, 2)})"
        atom = f"(?:{random_pattern(rng, perl, depth + 1)})" if roll < 0.36 and depth < 1 else rng.choice(ATOMS)
        repeats = ["?", "{2}", "{0,2}"] if atom[0] == "(" else ["*", "+", "?", "{1,3}"]
        return atom + (rng.choice(repeats) + ("?" if perl and rng.random() < 0.4 else "") if rng.random() < 0.4 else "")
    return "|".join("".join(item() for _ in range(rng.randint(1, 4))) for _ in range(rng.choice([1, 1, 1, 2])))


def random_text(rng, lines):
    text = "".join("".join(rng.choices("aabbcé x", k=rng.choice([0, 1, 1, 2, 3, 6]))) + "\n" for _ in range(lines))
    return text + rng.choice(["", "", "a", "b"])


def matches_in(text, pattern, perl):
    """As kgrep lists them. POSIX's match is the longest, which is found by trying each end."""
    source = pattern.replace(r"\z", r"\Z")
    compiled = re.compile(source, re.M | (re.A if perl else 0))
    at, last_end = 0, None
    while at <= len(text) and (match := compiled.search(text, at)) and text:
        start, end = match.span()
        if start == len(text) and text[-1] == "\n":
            return
        if not perl:
            end = next(len(text) - left for left in range(len(text) - end + 1)
                       if re.compile(rf"(?:{source})(?=[\s\S]{{{left}}}\Z)", re.M).match(text, start))
        if start < end or start != last_end or text[start - 1] == "\n":
            yield start, end
        at, last_end = end + (start == end), end


def units_of(text, spans):
    """Each is its first line's index, its last's, and its matches."""
    units = []
    for start, end in spans:
        first, last = text.count("\n", 0, start), text.count("\n", 0, max(end - 1, start))
        if units and first <= units[-1][1]:
            units[-1][1] = last
            units[-1][2].append((start, end))
        else:
            units.append([first, last, [(start, end)]])
    return units


class Multiline(Case):
    def check(self, rng, text, pattern, perl):
        lines = text.split("\n")[:-1 if text.endswith("\n") else None] if text else []
        units = units_of(text, matches_in(text, pattern, perl))
        plain = rng.random() < 0.6
        stored = text if plain else re.sub("\n", lambda _: rng.choice(["\n", "\r\n", "\033[m\r\n", "\n\033[1m"]), text)
        stored = stored.removesuffix("\033[1m")
        # A pattern that cannot cross lines would match in the colour codes too.
        options = ["--multiline", *(["-P"] if perl else []), "-e", pattern + ("" if plain else r"|q\n")]
        if rng.random() < 0.2:
            options += ["--and", r"a\n"]
            ends = [line + "\n" for line in text.split("\n")[:-1]] + [""]
            units = [unit for unit in units if "a\n" in "".join(ends[unit[0]:unit[1] + 1])]
        kind = rng.choice(["-n", "-n", "-vn", "-c", "--count-matches", "-on", *(["--json"] * 2 if plain else [])])
        if kind != "-vn" and (roll := rng.random()) < 0.3:
            options += ["-m2"] if roll < 0.15 else ["--last", "2"]
            units = units[:2] if roll < 0.15 else units[-2:]
        touched = {i for first, last, _ in units for i in range(first, last + 1)}
        spans = [span for unit in units for span in unit[2]]
        reader, env = random_reader(rng)
        self.write("f", stored)
        status, output, messages = self.kgrep(*options, kind, *reader, rng.choice("f-"), stdin=stored.encode(), env=env)
        output = re.sub(r"\r|\033\[1?m", "", output.decode())
        if kind == "--json":
            found = [message["data"] for message in map(json.loads, output.splitlines()) if message["type"] == "match"]
            output = [(data["line_number"], data["lines"]["text"].count("\n", 0, -1),
                       [match["match"]["text"] for match in data["submatches"]]) for data in found]
            wanted = [(first + 1, last - first, [text[start:end] for start, end in own]) for first, last, own in units]
            if "--and" in options or len(wanted) == 0:
                output, wanted = [entry[:2] for entry in output], [entry[:2] for entry in wanted]
        elif kind == "-on":
            wanted = "".join(f"{text.count(chr(10), 0, start) + 1 + i}:{part}\n" for start, end in spans
                             for i, part in enumerate(text[start:end].split("\n")) if part)
        elif kind in ("-c", "--count-matches"):
            wanted = f"{len(touched)}\n" if kind == "-c" else f"{len(spans)}\n" * bool(spans)
        else:
            wanted = "".join(f"{i + 1}:{line}\n" for i, line in enumerate(lines) if (i in touched) != (kind == "-vn"))
        self.assertEqual((output, messages), (wanted, b""), (options, kind, reader, env, stored))
        self.assertEqual(status, 0 if (len(touched) < len(lines) if kind == "-vn" else units) else 1)

    def test_random_patterns(self):
        rng = random.Random(16)
        for _ in range(rounds(700)):
            perl = rng.random() < 0.6
            pattern = random_pattern(rng, perl)
            self.check(rng, random_text(rng, rng.choice([1, 4, 12, 40] if perl else [1, 4, 10])), pattern, perl)

    def test_texts_that_are_long_enough_for_the_techniques_and_for_marking_true_starts(self):
        rng = random.Random(17)
        for pattern in [r".*\n.*cxc", r"\w+\s+éé\n", r"(?:.*\n){2}xx x", r"cx[\s\S]*?ééé", r"^(.+)\n\1$", r".\n(?=.*\nxxc)",
                        r"[^x]+\n\nxc", r"(?<=a\n).*\n.*ccc", r"cc.*\n.*", r"b\s*\z"] * SCALE:
            text = random_text(rng, 30000)
            self.write("f", text)
            wanted = "".join(part + "\n" for start, end in matches_in(text, pattern, True) for part in text[start:end].split("\n")
                             if part)
            for chunk in "262144", "9000":
                for operand in "f-":
                    done = self.kgrep("--multiline", "-oP", pattern, "-j2", operand, stdin=text.encode(), env={"KGREP_CHUNK": chunk})
                    self.assertTrue(done[1].decode() == wanted and not done[2], (pattern, chunk, operand))

    def test_a_list_whose_rules_run_on_different_engines(self):
        text = "one\none\ntwo\nthree\nfour\n"
        done = self.kgrep("--multiline", "-n", "-e", r"^(\w+)\n\1$", "-e", r"ee\nf", stdin=text.encode(), env={"KGREP_CHUNK": "1"})
        self.assertEqual(done, (0, b"1:one\n2:one\n4:three\n5:four\n", b""))

    def test_a_pipe_holds_only_a_match_that_is_under_way(self):
        child = self.start("--multiline", r"BEGIN[\s\S]*?END|lone\n")
        child.stdin.write(b"x\nlone\n")
        self.assertEqual(self.read_line(child), b"lone\n")
        child.stdin.write(b"BEGIN\nmiddle\n")
        child.stdin.write(b"END\n")
        self.assertEqual([self.read_line(child) for _ in range(3)], [b"BEGIN\n", b"middle\n", b"END\n"])

    def test_a_followed_file_waits_for_the_rest_of_a_match(self):
        log = self.write("log", "a\nb\na\n")
        child = self.start("--multiline", "--follow", "-n", r"a\nb", "log")
        self.assertEqual([self.read_line(child) for _ in range(2)], [b"1:a\n", b"2:b\n"])
        with self.assertRaises(subprocess.TimeoutExpired):
            child.wait(1.2)
        with log.open("a") as writer:
            writer.write("b\n")
        self.assertEqual([self.read_line(child) for _ in range(2)], [b"3:a\n", b"4:b\n"])

    def test_only_a_match_under_way_counts_against_the_line_limit(self):
        text = b"BEGIN\nx\nEND\nother\n" * 100000
        for pattern, count in (r"BEGIN[\s\S]*?END", 300000), (r".\n.", 400000), (r".*\n.*nowhere", 0):
            self.assertEqual(self.kgrep("--multiline", "--line-limit=1K", "-c", pattern, stdin=text)[1:], (b"%d\n" % count, b""))
        status, _, messages = self.kgrep("--multiline", "--line-limit=1K", r"BEGIN[\s\S]*nowhere", stdin=text)
        self.assertEqual(status, 2)
        self.assertIn(b"the line or match at byte 0 is longer than the limit", messages)

    def test_a_match_far_longer_than_a_chunk(self):
        lines = 200000 if SANITIZED else 2000000
        status, output, messages = self.call(
            ["sh", "-c",
             rf"(echo BEGIN; seq {lines}; echo END) | {KGREP} --multiline -c 'BEGIN[\d\n]*END'"], env={"KGREP_CHUNK": "64"})
        self.assertEqual((status, output), (0, b"%d\n" % (lines + 2)), messages)
