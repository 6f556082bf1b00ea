"""--json-records against Python's json, on random documents in random layouts."""
import gzip
import json
import random

from support import Case, random_reader, rounds

ROUNDS = rounds(150)
SCALARS = [0, -2.5e-30, True, None, "", "a ] }, b", 'q"\\', "two\nlines", "café" * 9]


def random_value(rng, depth=0):
    if depth > 2 or rng.random() < 0.5:
        return rng.choice(SCALARS)
    if rng.random() < 0.5:
        return [random_value(rng, depth + 1) for _ in range(rng.randrange(3))]
    return {key: random_value(rng, depth + 1) for key in rng.sample(["a", "hits", "hits.all", '"'], rng.randrange(3))}


class Document:
    """Writes values with random spacing, and notes the line on which each record begins."""

    def __init__(self, rng, records):
        self.rng, self.records, self.parts, self.line, self.origins = rng, {id(record) for record in records}, [], 1, []

    def put(self, text):
        self.parts += [text, space := self.rng.choice(["", "", " ", "\n", "\r\n\t ", "\n\n"])]
        self.line += space.count("\n")

    def write(self, value):
        self.origins += [self.line] * (id(value) in self.records)
        if not isinstance(value, (list, dict)):
            return self.put(json.dumps(value, ensure_ascii=False))
        self.put("[{"[isinstance(value, dict)])
        for index, item in enumerate(value):
            self.put("," * (index > 0))
            if isinstance(value, dict):
                self.put(json.dumps(item))
                self.put(":")
            self.write(value[item] if isinstance(value, dict) else item)
        self.put("]}"[isinstance(value, dict)])


class Records(Case):
    def test_against_pythons_json(self):
        for seed in range(ROUNDS):
            rng = random.Random(seed)
            records = [{"n": n, "v": random_value(rng)} for n in range(rng.choice([1, 5, 40]) if seed else 30000)]
            cut = rng.randrange(len(records))
            option, tops = rng.choice([
                ("--json-records", records), ("--json-records", [records[:cut], [], records[cut:]]),
                ("--json-records=all", [{"a": {"all": [1]}, "al": 1, "all": records, "all2": random_value(rng)}]),
                ("--json-records=hits.all", [{"hits": [{"all": records[:cut]}, {"all": None}]}, {"hits.all": records[cut:]}])])
            document = Document(rng, records)
            for top in tops:
                document.write(top)
            text = "".join(document.parts).encode()
            lines = [json.dumps(record, ensure_ascii=False, separators=(",", ":")) for record in records]
            options, env = random_reader(rng)
            self.write("f", rng.choice([text, gzip.compress(text, 1)]))
            around = range(max(cut - 2, 0), min(cut + 2, len(records)))
            for arguments, wanted in [
                    ([""], [f"{origin}:{line}" for origin, line in zip(document.origins, lines, strict=True)]),
                    (["--where", f"n={cut}", "-B2", "-A1", "--fields=n", *rng.choice([[], ["--last=1"]])],
                     [f"{document.origins[n]}{':' if n == cut else '-'}{n}" for n in around])]:
                status, out, said = self.kgrep(*options, option, "-n", *arguments, "f", env=env if seed else {})
                self.assertEqual((status, out.decode().splitlines(), said), (0, wanted, b""), (seed, arguments))

    def test_a_record_is_given_as_soon_as_it_closes(self):
        child = self.start("--json-records", "")
        child.stdin.write(b'[\n {"a": 1},\n {"a":')
        self.assertEqual(self.read_line(child), b'{"a":1}\n')
        child.stdin.write(b" 2}")
        self.assertEqual(self.read_line(child), b'{"a":2}\n')
