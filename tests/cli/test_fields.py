"""Fields against jq and against a model, summaries against exact arithmetic, and what templates promise."""
import collections
import decimal
import gzip
import json
import math
import random
import re
from fractions import Fraction

from support import Case, needs, random_reader, rounds

ROUNDS = rounds(120)
KEYS = ["a", "b", "é", "x/y", "http"]
TEXTS = ["ann", "Ann", "café", "/a/b", 'q"\\', "two\nlines\t", "", "😀", "a b", "status=5 }"]
NUMBERS = ["0", "5", "500", "404", "0.05", "-12.5", "1200", "7.25"]


def spell_string(rng, text, escapes):
    def spell(letter):
        if rng.random() < escapes:
            units = letter.encode("utf-16-be").hex()
            return "".join("\\u" + rng.choice([str.upper, str.lower])(units[at:at + 4]) for at in range(0, len(units), 4))
        return "\\/" if letter == "/" and rng.random() < 0.5 else json.dumps(letter, ensure_ascii=False)[1:-1]
    return '"' + "".join(map(spell, text)) + '"'


def spell_number(rng, number):
    shift = rng.choice([0, 0, 0, -2, -1, 1, 3])
    digits = format(decimal.Decimal(number).scaleb(-shift), "f")
    digits += rng.choice(["", "", "0" if "." in digits else ".00"])
    return digits + (rng.choice("eE") + rng.choice(["%d", "%+d", "%+03d"]) % shift if shift else "")


def random_json(rng, escapes, depth=0):
    """Every spacing and every escape."""
    def space():
        return rng.choice(["", "", "", " ", "\t "])

    kind = "object" if depth == 0 else rng.choice(["text", "text", "number", "number", "word"] + ["object", "array"] * (depth < 3))
    if kind == "object":
        members = [spell_string(rng, key, escapes) + space() + ":" + random_json(rng, escapes, depth + 1)
                   for key in rng.sample(KEYS, rng.randrange(len(KEYS) + 1))]
        text = "{" + space() + ("," + space()).join(members) + "}"
    elif kind == "array":
        text = "[" + ",".join(random_json(rng, escapes, depth + 1) for _ in range(rng.randrange(3))) + space() + "]"
    else:
        text = (spell_string(rng, rng.choice(TEXTS), escapes) if kind == "text" else
                spell_number(rng, rng.choice(NUMBERS)) if kind == "number" else rng.choice(["true", "false"]))
    return space() + text + space()


def random_path(rng):
    """As kgrep names it, and as a list for jq."""
    path = [rng.choice(KEYS)] + rng.choices([*KEYS, 0, 1], k=rng.choice([0, 0, 0, 1, 1, 2]))
    return ".".join(map(str, path)), f"field({json.dumps(path)})"


# A key goes through each element of an array, and the field is then the list of what it finds.
JQ_FIELD = """
def found($path; $is_list):
    if $path == [] then {value: ., $is_list}
    elif type == "array" and ($path[0] | type) == "string" then .[] | found($path; true)
    else (try .[$path[0]] catch null) | select(. != null) | found($path[1:]; $is_list) end;
def field($path): [found($path; false)] | if . == [] then null elif .[0].is_list then map(.value) else .[0].value end;
def some(test): . != null and ([.] | flatten | any(test));
"""


def random_test(rng, depth=0):
    """For kgrep, and for jq."""
    kind = rng.choice(["present", "text", "text", "number", "number", "pattern"] + ["and", "or", "not"] * 2 * (depth < 2))
    if kind == "not":
        ours, theirs = random_test(rng, depth + 1)
        return f"not ({ours})", f"({theirs} | not)"
    if kind in ("and", "or"):
        parts = [random_test(rng, depth + 1) for _ in range(2)]
        return tuple(f"({left} {kind} {right})" for left, right in zip(*parts))
    name, value = random_path(rng)
    if kind == "present":
        return name, f"({value} != null)"
    if kind == "pattern":
        pattern = rng.choice(["^a", "é$", "^/[ab]", "^[^a]nn"])
        return f"{name} ~ '{pattern}'", f"({value} | some(type == \"string\" and test({json.dumps(pattern)})))"
    operator = rng.choice(["=", "=", "=", "!="] + ["<", "<=", ">", ">="] * (kind == "number"))
    text = rng.choice(TEXTS)
    ours = spell_number(rng, number := rng.choice(NUMBERS)) if kind == "number" else '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'
    theirs = number if kind == "number" else json.dumps(text)
    holds = {"=": f"some(. == {theirs})", "!=": f". != null and (some(. == {theirs}) | not)"}.get(
        operator, f'some(type == "number" and . {operator} {theirs})')
    return f"{name}{operator}{ours}", f"({value} | {holds})"


@needs("jq")
class AgainstJq(Case):
    def make_log(self, rng, count):
        lines = [random_json(rng, rng.choice([0] * 9 + [0.3])) for _ in range(count)]
        self.write("plain", "".join(line + "\n" for line in lines))
        prefixes = ["", "", "", "pod{1} F ", "\033[32m"]
        self.write("log", "".join(rng.choice(prefixes) + line + rng.choice(["\n", "\r\n"]) for line in lines))

    def test_tests(self):
        """The log is large enough for the search for a test's text to use vectors, and to lead."""
        rng = random.Random(1)
        self.make_log(rng, 1500)
        tests = [random_test(rng) for _ in range(ROUNDS)]
        program = JQ_FIELD + "[" + ", ".join(theirs for _, theirs in tests) + "]"
        verdicts = [json.loads(line) for line in self.call(["jq", "-c", program, "plain"])[1].splitlines()]
        self.assertGreater(sum(map(sum, verdicts)), 100 * len(tests))
        for index, (test, _) in enumerate(tests):
            inverted = index % 5 == 0
            options = rng.choice([["-j1"], ["-j3"], ["--color=always"]]) + ["-v"] * inverted
            output = self.kgrep(*options, "-n", "--where", test, "log", env={"KGREP_CHUNK": rng.choice(["700", "70000"])})[1]
            found = [int(re.search(rb"\d+", re.sub(rb"\033\[.*?[mK]", b"", line))[0]) for line in output.split(b"\n")[:-1]]
            self.assertEqual(found, [line + 1 for line, verdict in enumerate(verdicts) if verdict[index] != inverted], test)

    def test_rows(self):
        rng = random.Random(2)
        self.make_log(rng, 300)
        for _ in range(ROUNDS // 4):
            names, values = zip(*(random_path(rng) for _ in range(rng.randrange(1, 5))))
            program = f"{JQ_FIELD} [{', '.join(values)}]"
            wanted = [json.loads(line) for line in self.call(["jq", "-c", program, "plain"])[1].splitlines()]
            rows = self.kgrep("--fields", ",".join(names), "", "log")[1].decode().split("\n")[:-1]
            self.assertEqual(len(rows), len(wanted))
            for row, cells in zip(rows, wanted):
                for ours, theirs in zip(row.split("\t"), cells, strict=True):
                    ours = re.sub(r"\\(.)", lambda escape: {"t": "\t", "n": "\n", "\\": "\\"}[escape[1]], ours)
                    self.assertEqual(ours if isinstance(theirs, str) else json.loads(ours or "null"), theirs, (names, row))


def exactly(number, places):
    """As text, with a half rounded away from zero."""
    scaled = math.floor(abs(number) * Fraction(10) ** places + Fraction(1, 2))
    text = format(decimal.Decimal(f"{scaled}e{-places}"), "f")
    return "-" * (number < 0 < scaled) + (text.rstrip("0").rstrip(".") if "." in text else text)


def to_three_digits(number):
    places = -40
    while number and abs(number) * Fraction(10) ** places < 100:
        places += 1
    return exactly(number, places) if number else "0"


class Summaries(Case):
    def test_against_exact_arithmetic(self):
        units = {"": 1, "ns": Fraction(1, 10**6), "µs": Fraction(1, 1000), "ms": 1, "s": 1000, "m": 60000, "h": 3600000, "d": 86400000}
        for seed in range(ROUNDS // 2):
            rng = random.Random(seed)
            groups, lines = collections.defaultdict(list), []
            for _ in range(rng.choice([1, 2, 10, 400])):
                unit, sign = rng.choice([""] * 9 + list(units)), rng.choice(["", "", "", "-"])
                digits = rng.choice([999, 9995, 5, rng.randrange(10 ** rng.randrange(1, 9 if unit else 22))])
                text = format(decimal.Decimal(digits).scaleb(-rng.randrange(8)), "f" if unit else rng.choice("fe"))
                name = rng.choice(["a", "b", "", "é"]) if seed % 2 else None
                groups[name].append(Fraction(sign + text) * units[unit])
                lines += [f"op={name} v={sign}{text}{unit}\n"] + ["op=c v=-\n", "op=d\n"] * (rng.random() < 0.1)
            wanted = "op\t" * (seed % 2) + "count\tmin\tp50\tp90\tp99\tmax\tmean\tsum\n"
            for name in sorted(groups, key=lambda name: (-len(groups[name]), name)):
                values = sorted(groups[name])
                ranks = [to_three_digits(values[-(-len(values) * percent // 100) - 1]) for percent in (50, 90, 99)]
                rest = [exactly(value, 3) for value in (values[-1], sum(values) / len(values), sum(values))]
                least = exactly(values[0], 3)
                ranks = [min(max(rank, least, key=Fraction), rest[0], key=Fraction) for rank in ranks]
                wanted += "\t".join([name] * (seed % 2) + [str(len(values)), least, *ranks, *rest]) + "\n"
            self.write("log", "".join(lines))
            options, variables = random_reader(rng)
            self.assertEqual(self.kgrep(*options, "--summary=v", *["--fields=op"] * (seed % 2), "", "log", env=variables),
                             (0, wanted.encode(), b""), seed)

    def test_more_groups_than_one_thread_holds(self):
        self.write("log", "".join(f"id={number % 50000} v={number // 50000}\n" for number in range(150000)))
        rows = self.kgrep("-j3", "--summary=v", "--fields=id", "", "log")[1].decode().splitlines()[1:]
        self.assertTrue(rows == [f"{name}\t3\t0\t1\t2\t2\t2\t1\t3" for name in sorted(map(str, range(50000)))])


class Templates(Case):
    WORDS = ["open", "closed", "for", "user", "ann", "bob", "cy", "dee", "a.b", "c.d", "/x", "/y/z", "7", "10.0.0.1:80", "KB", "true",
             "INFO", "WARN", "é", "May  1 10:00:07", "2024-05-01 10:00:07 CEST", "\x01", "ffffffff",
             "\x03", "level", "<11>", "F0501 10:00:07.1", "v2.KeyError", "7\\tinfo\\t", "用户7", "ba", "0a", "[", "]", ",",
             'HTTP/1.1" 500']

    def random_lines(self, rng, count):
        words = rng.sample(self.WORDS, rng.randrange(3, 12))
        return ["".join(rng.choice([" "] * 9 + ["", "=", ": ", "(", ")", "  ", "\t"]) + rng.choice(words)
                        for _ in range(rng.randrange(6)))
                for _ in range(count)]

    def test_each_line_fits_and_neither_order_nor_threads_matter(self):
        for seed in range(ROUNDS // 2):
            rng = random.Random(seed)
            lines = self.random_lines(rng, rng.choice([5, 50, 500]))
            self.write("log", "".join(line + "\n" for line in lines))
            output = self.kgrep("-j1", "--templates", "", "log")[1]
            rows = [row.split("\t", 1) for row in output.decode().split("\n")[:-1]]
            self.assertEqual(rows, sorted(rows, key=lambda row: (-int(row[0]), row[1].encode())))
            self.assertEqual(sum(int(count) for count, _ in rows), len(lines))
            shapes = [re.compile(".*".join(map(re.escape, text.split("<*>")))) for _, text in rows]
            fitting = [[bool(shape.fullmatch(line)) for shape in shapes] for line in lines]
            self.assertTrue(all(map(any, fitting)), seed)
            self.assertTrue(all(sum(column) >= int(count) for column, (count, _) in zip(zip(*fitting), rows)), seed)

            rng.shuffle(lines)
            self.write("shuffled", gzip.compress("".join(f"\033[1m{line}\033[m\r\n" for line in lines).encode()))
            options, variables = random_reader(rng)
            self.assertEqual(self.kgrep(*options, "--templates", "", "shuffled", env=variables)[1], output, seed)

            others = self.random_lines(rng, 50)
            self.write("both", "".join(line + "\n" for line in lines + others))
            new = self.kgrep(*options, "--unlike", "shuffled", "", "both", env=variables)[1].decode().split("\n")[:-1]
            self.assertFalse(set(new) & set(lines), seed)
            self.assertLessEqual({line for line in others if not any(shape.fullmatch(" ".join(line.split())) or shape.fullmatch(line)
                                                                     for shape in shapes) and "  " not in line}, set(new), seed)

    def test_a_long_line_of_one_word_and_spaces_at_the_end(self):
        self.write("old", "ab " * 300000 + "x\npadded  \nbare\n")
        self.write("new", "ab " * 300000 + "y\npadded\nbare \n")
        self.assertEqual(self.kgrep("--unlike", "old", "-o", ".$", "new"), (0, b"y\n", b""))
