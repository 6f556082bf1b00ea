"""kleene's answers on random patterns, confirmed by kgrep."""
import itertools
import random

from support import KLEENE, SANITIZED, Case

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

    def seeds(self):
        return map(random.Random, range(25 if SANITIZED else 120))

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
            for method in ("gnfa", "kpath"):
                back = self.kleene("regex", f"--method={method}", pattern)[:-1]
                self.assertEqual(self.selected("-xe", back), wanted, (pattern, back))
            textbook = self.kleene("regex", "--textbook", "@-", stdin=table)[:-1]
            self.assertEqual(self.kleene("compare", "--textbook", "@-", textbook, stdin=table), "equal\n", pattern)

    def test_a_covered_rule_selects_nothing_more(self):
        covered = 0
        for rng in self.seeds():
            rules = [random_pattern(rng, True, 1) for _ in range(4)]
            self.write("rules", "".join(rule + "\n" for rule in rules))
            for line in self.call([KLEENE, "redundant", "rules"])[1].decode().splitlines():
                narrow, wide = rules[int(line.split(":")[1]) - 1], rules[int(line.split()[-1]) - 1]
                self.assertEqual(self.selected(narrow, "--not", wide), [], rules)
                covered += 1
        self.assertGreater(covered, 20)
