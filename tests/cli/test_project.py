"""Rules about the project itself: its layers, and that every option and limit is documented."""
import graphlib
import re
import shutil
import subprocess
import sys
import unittest

from support import KGREP, KLEENE, ROOT, Case

LAYERS = "base regex syntax nfa dfa simd algebra match input logs output select report walk run cli kleene".split()

# Spellings that GNU grep takes and does not document either.
OBSOLETE = {"--fixed-regexp", "--unix-byte-offsets", "-u", "-y", "-X"}


def options_in(source):
    text = (ROOT / "src" / source).read_text()
    letters = re.search(r'LETTERS "(.*)"|argv, "(.*?)"', text)
    return ({"--" + name for name in re.findall(r'\{"([a-z-]+)", (?:NONE|NEEDS|MAY|\w+_argument),', text)}
            | {"-" + letter for letter in letters[1] or letters[2] if letter.isalpha()}) - OBSOLETE


class Project(Case):
    def test_includes_point_down_the_pipeline(self):
        for path in (ROOT / "src").rglob("*.[ch]"):
            layer = path.relative_to(ROOT / "src").parts[0]
            allowed = set(LAYERS[:LAYERS.index(layer) + 1]) - ({"cli"} - {layer})
            self.assertLessEqual(set(re.findall(r'#include "(\w+)/', path.read_text())), allowed, path)

    def test_no_modules_of_the_matcher_use_each_other_in_a_circle(self):
        uses = {}
        for path in (ROOT / "src/match").rglob("*.[ch]"):
            module = str(path.relative_to(ROOT / "src").with_suffix(""))
            uses.setdefault(module, set()).update(set(re.findall(r'#include "(match/.*)\.h"', path.read_text())) - {module})
        order = list(graphlib.TopologicalSorter(uses).static_order())
        self.assertLess(order.index("match/verify"), order.index("match/plan"))

    def test_every_source_is_distributed(self):
        listed = set(re.findall(r"src/\S+", (ROOT / "src/sources.am").read_text()))
        self.assertEqual(listed, {str(path.relative_to(ROOT)) for path in (ROOT / "src").rglob("*")
                                  if path.suffix in (".c", ".h", ".inc")})

    def test_every_option_is_in_the_help_the_manual_and_each_completion(self):
        for program, source, least in ((KGREP, "cli/option_table.c", 100), (KLEENE, "kleene/main.c", 10)):
            name = program.rsplit("/", 1)[1]
            fish = (ROOT / f"completions/{name}.fish").read_text()
            texts = {
                "help": self.call([program, "--help"])[1].decode(),
                "manual": (ROOT / f"doc/{name}.1").read_text().replace("Fl ", "-"),
                "bash": (ROOT / f"completions/bash/{name}").read_text(),
                "zsh": (ROOT / f"completions/_{name}").read_text().replace("=-", "="),
                "fish": fish.replace(" -l ", " --").replace(" -s ", " -"),
            }
            options = options_in(source)
            self.assertGreaterEqual(len(options), least)
            for place, text in texts.items():
                self.assertEqual(options - set(re.findall(r"(?<![\w-])--?[A-Za-z][a-z-]*", text)), set(), (name, place))

    def test_every_limit_is_documented(self):
        self.assertEqual(set(re.findall(r"LIMIT_\w+", (ROOT / "src/base/limits.h").read_text())),
                         set(re.findall(r"LIMIT_\w+", (ROOT / "doc/limits.md").read_text())))

    def test_the_sample_log_is_the_generators(self):
        made = self.call([sys.executable, ROOT / "corpora/generate", "service", "40K"])[1]
        self.assertEqual(made, (ROOT / "corpora/app.log").read_bytes())

    def test_the_drawings_are_kleenes(self):
        for stage in ("nfa", "dfa", "min"):
            drawn = self.call([KLEENE, stage, "--dot", "b*(a|ab)+"])[1].decode()
            svg = (ROOT / f"doc/images/{stage}.svg").read_text().replace("&#45;&gt;", " -> ")
            self.assertEqual(set(re.findall(r"s\d+ -> s\d+", drawn)), set(re.findall(r"s\d+ -> s\d+", svg)))

    def test_bash_completes_options_and_their_values(self):
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); "_$1"; echo "${COMPREPLY[@]}"')
        for words, wanted in (("kgrep --hist", "--histogram"), ("kgrep --color = al", "always"), ("kleene comp", "compare")):
            completion = ROOT / "completions/bash" / words.split()[0]
            self.assertEqual(self.call(["bash", "-c", script, completion, *words.split()])[1].decode().strip(), wanted)

    @unittest.skipUnless(shutil.which("fish"), "fish is not installed")
    def test_fish_completes_options(self):
        found = subprocess.run(["fish", "--no-config", "-c", "source $argv; complete -C 'kgrep --hist'",
                                ROOT / "completions/kgrep.fish"], capture_output=True).stdout
        self.assertTrue(found.startswith(b"--histogram"), found)
