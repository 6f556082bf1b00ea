"""Rules about the project itself: its layers, and that every option and limit is documented."""
import graphlib
import re
import subprocess
import sys

from support import BUILD, KGREP, KLEENE, ROOT, Case, needs

LAYERS = "base regex syntax nfa dfa simd algebra match input logs output select report index walk run cli view kleene".split()


def options_in(text):
    return set(re.findall(r"(?<![\w-])--?[A-Za-z][a-z-]*", text))


def kleenes_options():
    text = (ROOT / "src/kleene/main.c").read_text()
    return ({"--" + name for name in re.findall(r'\{"([a-z-]+)", \w+_argument,', text)}
            | {"-" + letter for letter in re.search(r'argv, "(.*?)"', text)[1] if letter.isalpha()})


class Project(Case):
    def test_includes_point_down_the_pipeline(self):
        for path in (ROOT / "src").rglob("*.[ch]"):
            layer = path.relative_to(ROOT / "src").parts[0]
            allowed = set(LAYERS[:LAYERS.index(layer) + 1]) - ({"cli", "view"} if layer == "kleene" else set())
            self.assertLessEqual(set(re.findall(r'#include "(\w+)/', path.read_text())), allowed, path)

    def test_no_modules_use_each_other_in_a_circle(self):
        uses = {}
        for path in (ROOT / "src").rglob("*.[ch]"):
            module = str(path.relative_to(ROOT / "src").with_suffix(""))
            uses.setdefault(module, set()).update(set(re.findall(r'#include "(.*/.*)\.h"', path.read_text())) - {module})
        del uses["syntax/parser"]  # the parts of a recursive descent call each other
        order = list(graphlib.TopologicalSorter(uses).static_order())
        self.assertLess(order.index("match/verify"), order.index("match/plan"))

    def test_only_the_command_line_knows_which_report_filter_and_mode_are_in_use(self):
        for header, folders in (("report/reports.h", {"report", "cli"}), ("select/filters.h", {"select", "cli"}),
                                ("cli/mode.h", {"cli"})):
            self.assertEqual({path.relative_to(ROOT / "src").parts[0] for path in (ROOT / "src").rglob("*.[ch]")
                              if f'"{header}"' in path.read_text()}, folders)

    def test_every_source_is_distributed(self):
        listed = set(re.findall(r"src/\S+", (ROOT / "src/sources.am").read_text()))
        self.assertEqual(listed, {str(path.relative_to(ROOT)) for path in (ROOT / "src").rglob("*")
                                  if path.suffix in (".c", ".h", ".inc")})

    def test_every_option_is_in_the_help_the_manual_and_each_completion(self):
        kgreps_options = options_in((ROOT / "completions/bash/kgrep").read_text().split("-* ]]")[1].split(";;")[0])
        for program, options, least in ((KGREP, kgreps_options, 100), (KLEENE, kleenes_options(), 10)):
            name = program.rsplit("/", 1)[1]
            fish = (ROOT / f"completions/{name}.fish").read_text()
            texts = {
                "help": self.call([program, "--help"])[1].decode(),
                "manual": (ROOT / f"doc/{name}.1").read_text().replace("Fl ", "-"),
                "bash": (ROOT / f"completions/bash/{name}").read_text(),
                "zsh": (ROOT / f"completions/_{name}").read_text().replace("=-", "="),
                "fish": fish.replace(" -l ", " --").replace(" -s ", " -"),
            }
            self.assertGreaterEqual(len(options), least)
            for place, text in texts.items():
                self.assertEqual(options - options_in(text), set(), (name, place))

    def test_kgreps_completions_are_those_of_its_table(self):
        for program in "kgrep", "kgrep-view":
            for shell, name in (("bash", f"bash/{program}"), ("zsh", f"_{program}"), ("fish", f"{program}.fish")):
                self.assertEqual(self.call([BUILD / "print-completions", program, shell])[1],
                                 (ROOT / "completions" / name).read_bytes(), "run ./dev completions")

    def test_every_limit_is_documented(self):
        self.assertEqual(set(re.findall(r"LIMIT_\w+", (ROOT / "src/base/limits.h").read_text())),
                         set(re.findall(r"LIMIT_\w+", (ROOT / "doc/limits.md").read_text())))

    def test_the_sample_logs_are_the_generators(self):
        for name, kind, size in (("app.log", "service", "40K"), ("app.json", "events", "24K"), ("access.log", "access", "16K")):
            made = self.call([sys.executable, ROOT / "corpora/generate", kind, size])[1]
            self.assertEqual(made, (ROOT / "corpora" / name).read_bytes())

    def test_the_drawings_are_kleenes(self):
        for stage in ("nfa", "dfa", "min"):
            drawn = self.call([KLEENE, stage, "--dot", "b*(a|ab)+"])[1].decode()
            svg = (ROOT / f"doc/images/{stage}.svg").read_text().replace("&#45;&gt;", " -> ")
            self.assertEqual(set(re.findall(r"s\d+ -> s\d+", drawn)), set(re.findall(r"s\d+ -> s\d+", svg)))

    def test_bash_completes_options_and_their_values(self):
        script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); "_$1"; echo "${COMPREPLY[@]}"')
        for words, wanted in (("kgrep --hist", "--histogram"), ("kgrep --color = al", "always"), ("kgrep --color al", ""),
                              ("kgrep --devices =", "read skip"), ("kgrep -d s", "skip"), ("kleene comp", "compare")):
            completion = ROOT / "completions/bash" / words.split()[0]
            self.assertEqual(self.call(["bash", "-c", script, completion, *words.split()])[1].decode().strip(), wanted)

    @needs("fish")
    def test_fish_completes_options(self):
        found = subprocess.run(["fish", "--no-config", "-c", "source $argv; complete -C 'kgrep --hist'",
                                ROOT / "completions/kgrep.fish"], capture_output=True).stdout
        self.assertTrue(found.startswith(b"--histogram"), found)
