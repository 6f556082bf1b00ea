"""Random command lines, made only of what a release has offered. After a release, add its new options here."""
import collections
import re

from inputs import START

Command = collections.namedtuple("Command", "name arguments variables stdin_file stdin_is_pipe stdout")

PATTERNS = ["ERROR", "x", "ab", "WARN|ERROR", r"\(ab\)*x", "(ab)+", r"[0-9]+\.[0-9]+", r"\d+", "^2024", "out$", "^$", "",
            "x*", r"\bab\b", r"(a)(b)\1", "é", "timed? ?out", r"user=(\w+)", "frame", "nothing", "ab<2,3>", "[", r"\r", ".",
            r"x\n.*frame"]
TESTS = ["level>=warn", "user=ann", "n>500", "n in (7, 404)", "user~^b", "not user", "level=error or n<3", "status>=400", "n>x"]
FIELDS = ["user", "level,n", "n", "time", "message", "$2", "absent"]
TIMES = [f"@{START + 60}", f"@{START + 900}", "2024-05-01 10:02", "2024-05-01T10:05:30", "May 1 10:03", "2024-05-02"]

# Each row is a chance, and the spellings to pick one from. A list in a spelling is a choice of values.
OPTIONS = [
    (0.25, ["-E", "-E", "-G", "-F", "-P", "--extended-regexp", "--fixed", "--perl"]),
    (0.15, ["-i", "-y", "--ignore-case", "--no-ignore-case"]),
    (0.10, ["-w", "-w", "-x", "--word"]),
    (0.20, ["-v", "--invert-match"]),
    (0.08, [("-e", PATTERNS), ("--regexp=", PATTERNS), "-flist", "--file=empty"]),
    (0.15, [("--and=", PATTERNS)]),
    (0.12, [("--not=", PATTERNS)]),
    (0.15, [("--where=", TESTS)]),
    (0.03, ["--unlike=iso.log"]),
    (0.08, [("--last=", ["0", "1", "3", "50"])]),
    (0.08, ["--merge"]),
    (0.02, ["--with-time", "--time-field=ts", "--time-field=time", "--files"]),
    (0.08, [("--fields=", FIELDS), ("--fields=", FIELDS), "--summary=n", "--templates", "--count-matches"]),
    (0.06, ["--multiline", "--multiline", "-S"]),
    (0.06, ["--column", "--vimgrep", "--heading", "--passthru"]),
    (0.03, ["-g*.log", "-g!a", "-tlog", "--type-not=log", "--ignore-files", "--archives"]),
    (0.15, ["--record", "--record", "--record=WARN"]),
    (0.20, [("--since=", TIMES)]),
    (0.12, [("--until=", TIMES)]),
    (0.15, [("-m", ["0", "1", "2", "5", "40", "-1"]), "--max=3"]),
    (0.45, ["-c", "-c", "-c", "--count", "-l", "-L", "-q", "--silent", "--tally", "--tally", "--json", "--json", "--json",
            "--histogram", ("--histogram=", ["7s", "1m", "5m", "1d"])]),
    (0.04, ["-c", "-l", "-L", "-q", "--json", "--tally", "--histogram"]),
    (0.08, ["--stats"]),
    (0.20, ["-o", "--only-matching"]),
    (0.08, [("--replace=", ["<$0>", "", "$1", "$$"])]),
    (0.06, [("--max-columns=", ["1", "12", "30"])]),
    (0.25, ["-n", "-n", "-b", "-nb", "-nT", "--line-number"]),
    (0.15, ["-H", "-h", "-Z", "-HT", "--label=in", "--with-filename"]),
    (0.12, ["--color=always", "--colour=always", "--color", "--colo=never"]),
    (0.20, [(option, ["0", "1", "2", "12"]) for option in ("-A", "-B", "-C", "-", "--context=")]),
    (0.05, ["-B3", "--group-separator=++", "--no-group-separator"]),
    (0.06, ["--include=*.log", "--exclude=*.gz", "--exclude-dir=a/", "--exclude-from=globs"]),
    (0.05, ["-s", "-dskip", "--directories=rec", "-Dskip", "--line-buffered", "-u"]),
    (0.15, ["-a", "-I", "-U", "-z", "--binary-files=text", "--encoding=latin1", "--line-limit=70"]),
    (0.50, ["-j1", "-j2", "--threads=5"]),
    (0.50, ["--mmap", "--mmap", "--no-mmap"]),
    (0.03, ["--nonsense", "-k", "--no", "--ex", "--f", "--tall", "--sinc=1h", "--json=1", "-mx", "-A-1", "-j0", "-dr", "-Dx",
            "--since=soon", "--histogram=0s", "--line-limit=1x", "--max-columns=0", "--binary-files=x", "--encoding=x",
            "--time-format=x", "--time-format=%H", "--sorted", "-Xegrep", "-Xx", "-fmissing", "--exclude-from=missing"]),
]


def spell(rng, spelling):
    return spelling if isinstance(spelling, str) else spelling[0] + rng.choice(spelling[1])


def random_command(rng, names):
    options = [spell(rng, rng.choice(spellings)) for chance, spellings in OPTIONS if rng.random() < chance]
    if any(option.startswith(("--tally", "--histogram")) for option in options) and rng.random() < 0.85:
        options = [option for option in options if not re.match(r"-[nbABC\d]|--line-n|--context|--max-col", option)]
    is_about_time = any(option.startswith(("--since", "--until", "--histogram")) for option in options)
    if is_about_time and rng.random() < 0.8:
        names = [name for name in names if name.endswith("log")]
    operands = rng.choices(names, k=rng.choice([0, 1, 1, 1, 1, 2, 4]))
    stdin_file, stdin_is_pipe = rng.choice(names), rng.random() < 0.5
    if any(option.startswith(("--since", "--until")) for option in options):
        options += rng.choice([[]] * 6 + [["--sorted"]] * 3 + [["--time-format=%d.%m.%y %H:%M:%S"]])
    if rng.random() < 0.15:
        options += rng.choice([["-r"], ["-r"], ["-r"], ["-R"], ["--rec"], []])
        operands += rng.choices(["tree", "tree", "tree/", "tree/a", "missing", "-"], k=rng.choice([1, 1, 2]))
    if not operands and stdin_is_pipe and rng.random() < 0.2:
        options.append("--follow")
    name = rng.choice(["kgrep"] * 12 + ["grep", "grep", "egrep", "fgrep"])
    options += ["--gnu"] * (rng.random() < 0.05)
    rng.shuffle(options)
    has_pattern = any(option.startswith(("-e", "--regexp", "-f", "--file=")) for option in options)
    operands = operands if has_pattern else [rng.choice(PATTERNS[:4] * 3 + PATTERNS), *operands]
    variables = {"KGREP_CHUNK": str(rng.choice([7, 64, 300, 300, 5000, 262144])), "TZ": rng.choice(["UTC0", "UTC0", "EST5"]),
                 "LC_ALL": rng.choice(["C.UTF-8"] * 4 + ["C"]), "TERM": "xterm"}
    return Command(name, options + operands if rng.random() < 0.8 else operands + options, variables, stdin_file,
                   stdin_is_pipe, rng.choice(["pipe"] * 10 + ["terminal", "null"]))
