"""kleene's answers on random patterns, confirmed by kgrep."""
import itertools
import random
import re

from support import KLEENE, Case, rounds

STRINGS = ["".join(letters) for length in range(6) for letters in itertools.product(" ab", repeat=length)]


def random_pattern(rng, anchors, depth=2):
    def item():
        if anchors and rng.random() < 0.1:
            return rng.choice(["^", "$", r"\b", r"\B", r"\<"])
        atom = f"({random_pattern(rng, anchors, depth - 1)})" if depth and rng.random() < 0.3 else rng.choice(
            ["a", "b", " ", "[ab]", "."])
        return atom + rng.choice(["", "", "", "*", "?", "+"])

    return "|".join("".join(item() for _ in range(rng.randint(1, 2))) for _ in range(rng.choice([1, 1, 2])))


class Kleene(Case):
    def kleene(self, *arguments, **more):
        return self.call([KLEENE, "--alphabet= ab", *arguments], **more)[1].decode()

    def selected(self, *arguments):
        return self.kgrep(*arguments, stdin="".join(line + "\n" for line in STRINGS).encode())[1].decode().split("\n")[:-1]

    def seeds(self, least=1):
        return map(random.Random, range(max(rounds(120), least)))

    def test_each_witness_is_the_first_that_kgrep_tells_apart(self):
        for rng in self.seeds():
            sides = [random_pattern(rng, True), random_pattern(rng, True)]
            relation, *lines = self.kleene("compare", *sides).splitlines()
            witnesses = {line.split(":")[0]: line.split('"')[1] for line in lines}
            for name, (one, other) in (("only left", sides), ("only right", sides[::-1])):
                only = self.selected("-x", one, "--not", other)
                witness = witnesses.get(name)
                self.assertEqual(only[:1], [witness] * (witness is not None and len(witness) < 6), sides)
                if witness is not None:
                    self.assertEqual(self.kgrep("-xc", one, "--not", other, stdin=witness.encode() + b"\n")[1], b"1\n")
            self.assertTrue(relation != "disjoint" or not self.selected("-x", sides[0], "--and", sides[1]))
            self.assertEqual(relation == "equal", not witnesses)

    def test_every_form_reads_back_as_the_same_strings(self):
        for rng in self.seeds():
            pattern = random_pattern(rng, rng.random() < 0.3)
            wanted = self.selected("-x", pattern)
            table = self.kleene(*rng.choice(["nfa", "dfa", "min", "dfa --steps", "min --steps", "min --steps=pairs"]).split(),
                                pattern).encode()
            examples = [line[1:-1] for line in self.kleene("examples", "-n400", "@-", stdin=table).splitlines()]
            self.assertEqual([string for string in examples if len(string) < 6], wanted, pattern)
            for method in ["--method=gnfa"], ["--method=kpath"], []:
                back = self.kleene("regex", *method, pattern)[:-1]
                self.assertEqual(self.selected("-xe", back), wanted, (pattern, back))
            textbook = self.kleene("regex", "--textbook", "@-", stdin=table)[:-1]
            self.assertEqual(self.kleene("compare", "--textbook", "@-", textbook, stdin=table), "equal\n", pattern)

    def strings_of(self, table):
        examples = [line[1:-1] for line in self.kleene("examples", "-n400", "@-", stdin=table.encode()).splitlines()]
        return [string for string in examples if len(string) < 6]

    def test_union_and_reversal(self):
        for rng in self.seeds():
            one, other = random_pattern(rng, True), random_pattern(rng, True)
            self.assertEqual(self.strings_of(self.kleene("or", one, other)), self.selected("-x", "-e", one, "-e", other))
            backwards = sorted(string[::-1] for string in self.selected("-x", one))
            self.assertEqual(sorted(self.strings_of(self.kleene("reverse", one))), backwards, one)
            self.write("table", self.kleene("nfa", one))
            self.assertEqual(sorted(self.strings_of(self.kleene("reverse", "@table"))), backwards, one)

    def test_look_around_as_python_has_it(self):
        def looking(rng, depth):
            def item():
                if depth and rng.random() < 0.4:
                    return f"(?{rng.choice('=!')}{looking(rng, depth - 1)})"
                if depth and rng.random() < 0.3:
                    return f"(?<{rng.choice('=!')}{rng.choice(['a', '.b', '^.', f'a(?={looking(rng, 0)}).'])})"
                return rng.choice([r"\b", "$", f"({random_pattern(rng, False, 1)})", ".*", f"(({looking(rng, 0)})(?!b))*"
                                   if depth else "a"])
            return "".join(item() for _ in range(rng.randint(1, 3)))

        for rng in self.seeds():
            pattern, other = looking(rng, 2), looking(rng, 1)
            wanted = [string for string in STRINGS if re.fullmatch(pattern, string)]
            self.assertEqual(self.strings_of(self.kleene(rng.choice(["min", "nfa", "dfa"]), "-P", pattern)), wanted, pattern)
            self.assertEqual(self.selected("-xe", self.kleene(rng.choice(["regex", "core"]), "-P", pattern)[:-1]), wanted, pattern)
            self.write("rules", f"{other}\n{pattern}\n")
            if b"2: covered" in self.call([KLEENE, "redundant", "-P", "rules"])[1]:
                self.assertEqual(self.selected("-P", pattern, "--not", other), [])

    def test_counts_and_the_names_of_classes_read_back(self):
        classes = [r"\w", r"\W", r"[\w.-]", r"[^\s\d]", r"[^\w@]", r"\p{L}", r"\P{L}", "[[:alpha:]]", "[[:upper:]x]", "a", "(ab)",
                   "(a|bc)"]
        for rng in self.seeds():
            pattern = "".join(rng.choice(classes) + rng.choice(["", "+", "?", "{5}", "{0,4}", "{2,6}", "{3,}"]) for _ in range(2))
            back = self.call([KLEENE, "regex", pattern])[1].decode()[:-1]
            self.assertEqual(self.call([KLEENE, "compare", pattern, back])[:2], (0, b"equal\n"), (pattern, back))
            self.assertLess(len(back), 3 * len(pattern) + 20, (pattern, back))

    def test_a_covered_rule_selects_nothing_more(self):
        covered = 0
        for rng in self.seeds(25):
            rules = [random_pattern(rng, True, 1) for _ in range(4)]
            self.write("rules", "".join(rule + "\n" for rule in rules))
            for line in self.call([KLEENE, "redundant", "rules"])[1].decode().splitlines():
                narrow, wide = rules[int(line.split(":")[1]) - 1], rules[int(line.split()[-1]) - 1]
                self.assertEqual(self.selected(narrow, "--not", wide), [], rules)
                covered += 1
        self.assertGreater(covered, 20)
