"""The samples in doc/fields.md; and on a large log of them all, each test with its cover against the same without."""
import json
import random
import re

from support import ROOT, SANITIZED, Case, sampled

TABLE = (ROOT / "doc/fields.md").read_text().split("## The formats")[1].split("\n## ")[0]
SAMPLES = [(sample.replace("\\|", "|").replace("⏎", "\n").replace("⇥", "\t"), test)
           for sample, test in re.findall(r"^\| [^|`]+ \| `(.*)` \| `(.*)` \|$", TABLE, flags=re.M)]
LAYOUT = ["--log-format", "$client~$took~$rest"]
PATTERN = ["-e", r"(?<job>job-\d+)|"]


def uncovered(test):
    """No text is sure to be in a line that passes a "not"."""
    return f"not not ({test})"


class Formats(Case):
    def test_each_sample_passes_its_test_and_draws_no_warning(self):
        self.assertEqual(len(SAMPLES), TABLE.count("\n| ") - 1)
        for sample, test in SAMPLES:
            self.assertEqual(self.kgrep("-c", "--where", test, stdin=f"{sample}\n".encode()), (0, b"1\n", b""), sample)

    def test_samples_that_are_cut_short_or_damaged_anywhere_are_judged_alike_with_covers_and_without(self):
        samples = [(sample, test) for sample, test in SAMPLES if "\n" not in sample]
        self.write("log", "".join(f"{sample[:at]}\n" + "".join(f"{sample[:at]}{new}{sample[at + 1:]}\n" for new in ("", *' "7x:-['))
                                  for sample, _ in samples for at in range(len(sample))))
        self.compare_covers([test for _, test in samples])

    def compare_covers(self, tests, *options):
        for test, in sampled(tests):
            status, output, _ = self.kgrep("-j3", "-n", *options, "--where", test, "log")
            self.assertEqual((status, output), (0, self.kgrep("-j1", "-n", *options, "--where", uncovered(test), "log")[1]), test)

    def test_covers_in_a_log_of_every_writer(self):
        rng = random.Random(1)
        lines = [sample for sample, _ in SAMPLES if "\n" not in sample] + ["ann~2s~job-7", 'msg="caf\\xc3\\xa9" \\u006d=1']
        dressed = lines + [json.dumps({key: line + "\n"}) for line in lines for key in ("log", "MESSAGE")]
        dressed += [json.dumps({"MESSAGE": list(line.encode())}) for line in lines] + [line.replace("r", "\033[1mr") for line in lines]
        # Most lines have nothing that is looked for, or the covers would rest.
        self.write("log", "".join(rng.choice(dressed) + "\n" if rng.random() < 0.03 else "all is quiet on this long and plain line\n"
                                  for _ in range(20000 if SANITIZED else 40000)))
        tests = {part for sample, test in SAMPLES if "\n" not in sample for part in test.split(" and ")}
        tests |= {re.match("[^=<>~]*", test)[0] for test in tests}
        self.compare_covers(sorted(tests | {"level>=notice", "level<warn", "$2=WRN", "msg=café", "method=GET", "user=ann"}))
        self.compare_covers(["client=ann", "took>1s", "took", "job=job-7", "job"], *LAYOUT, *PATTERN)

    def test_covers_under_each_kind_of_header(self):
        for sample, test in SAMPLES:
            if "\n" in sample:
                header, row = sample.split("\n", 1)
                other = re.sub(r'"(""|[^"])*"|[^\t ,]+', "-", row)
                self.write("log", header + "\n" + (f"{other}\n" * 999 + row + "\n") * 150)
                self.compare_covers([test, *test.split(" and "), *(re.match("[^=<>~]*", part)[0] for part in test.split(" and "))])
