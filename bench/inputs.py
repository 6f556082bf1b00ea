"""The benchmark's input files, made once from the seeded generator."""
import csv
import gzip
import io
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
import zlib
from pathlib import Path

GENERATE = Path(__file__).resolve().parents[1] / "corpora" / "generate"


def generate(kind: str, size: str) -> bytes:
    return subprocess.run([sys.executable, GENERATE, kind, size], check=True, stdout=subprocess.PIPE).stdout


def write_list(path: Path, lines: list[bytes]) -> None:
    path.write_bytes(b"".join(line + b"\n" for line in lines))


def make_logs(folder: Path, rng: random.Random) -> None:
    block = generate("mixed", "32M")
    lines = block.splitlines()
    (folder / "log").write_bytes(block * 8)
    (folder / "small").write_bytes(block)
    (folder / "crlf").write_bytes(block.replace(b"\n", b"\r\n") * 8)
    (folder / "log.gz").write_bytes(gzip.compress(block * 4, 6))
    (folder / "oneline").write_bytes(block.replace(b"\n", b" ") * 2 + b"\n")
    write_list(folder / "tiny", lines[:30])
    # A logger's small writes leave the file in small pages of the cache.
    with open(folder / "appended", "wb", buffering=0) as appended:
        for at in range(0, 8 * len(block), 4096):
            appended.write(block[at % len(block):at % len(block) + 4096])
    for number in range(8000):
        path = folder / "tree" / str(number % 80) / f"{number}.log"
        path.parent.mkdir(parents=True, exist_ok=True)
        start = rng.randrange(len(lines) - 200)
        write_list(path, lines[start:start + rng.randrange(1, 200)])

    seen = sorted(set(re.findall(rb"\d+\.\d+\.\d+\.\d+", block[:1 << 20])))
    others = [b"%d.%d.%d.%d" % tuple(rng.randbytes(4)) for _ in range(1_000_000)]
    write_list(folder / "ips100k", others[:100_000] + rng.sample(seen, 20))
    write_list(folder / "ips1m", others + rng.sample(seen, 20))
    rules: set[bytes] = set()
    while len(rules) < 200:
        words = rng.choice(lines).split()
        start = rng.randrange(len(words))
        phrase = re.sub(rb"[^A-Za-z0-9 ]", b".", b" ".join(words[start:start + 5])[:60])
        if len(phrase) > 25:
            rules.add(re.sub(rb"\d+", b"[0-9]+", phrase))
    write_list(folder / "rules200", sorted(rules))


def make_days(folder: Path) -> None:
    day = generate("service", "32M")
    day = day[:day.index(b"\n2024-05-02") + 1] if b"\n2024-05-02" in day else day
    with open(folder / "service", "wb") as service:
        date = 1
        while service.tell() < 256 << 20:
            service.write(day.replace(b"2024-05-01", b"2024-05-%02d" % date))
            date += 1
    # The same events as JSON, with a time key that is not the first choice, so that every line is read to its end.
    with open(folder / "service", "rb") as service, open(folder / "service.json", "w") as events:
        for line in service:
            if events.tell() >= 256 << 20:
                break
            if line.startswith(b"2024"):
                date_text, clock, level, logger, message = line.decode().rstrip().split(" ", 4)
                event = {"level": level, "ts": f"{date_text}T{clock}Z", "logger": logger, "msg": message}
                print(json.dumps(event, separators=(",", ":")), file=events)


def make_requests(folder: Path) -> None:
    """A day of JSON in each of eight years; the same dealt out to four files, and cut into a thousand that are packed."""
    day = generate("events", "32M").splitlines(keepends=True)
    lines = [line.replace(b'"2024-', b'"%d-' % year, 1) for year in range(2016, 2024) for line in day]
    (folder / "requests").write_bytes(b"".join(lines))
    for part in range(4):
        (folder / f"part.{part}").write_bytes(b"".join(lines[part::4]))
    (folder / "rotated").mkdir(exist_ok=True)
    for number in range(1000):
        text = b"".join(lines[len(lines) * (999 - number) // 1000:len(lines) * (1000 - number) // 1000])
        (folder / "rotated" / f"log.{number}.gz").write_bytes(gzip.compress(text, 1))


def make_formats(folder: Path) -> None:
    """The same requests as a log service exports them and as Docker keeps them; and a web server's log."""
    lines = generate("events", "32M").decode().splitlines()
    table = io.StringIO()
    csv.writer(table).writerows(
        [event["time"], event["level"], event.get("user", ""), event["http"]["path"], event["http"]["status"], event["ms"],
         event["trace"], f"{event['msg']}, {event['http']['method']}"] for event in map(json.loads, lines) if "http" in event)
    docker = "".join(json.dumps({"log": line + "\n", "stream": "stdout", "time": json.loads(line)["time"]}, separators=(",", ":"))
                     + "\n" for line in lines)
    for name, header, block in (("requests.csv", b"time,level,user,path,status,ms,trace,note\r\n", table.getvalue().encode()),
                                ("docker", b"", docker.encode()), ("access", b"", generate("access", "32M"))):
        whole = header + block * (1 + (256 << 20) // len(block))
        (folder / name).write_bytes(whole[:whole.index(b"\n", 256 << 20) + 1] if len(whole) > 256 << 20 else whole)


def make_prose(folder: Path, rng: random.Random) -> None:
    english = generate("english", "4M")
    (folder / "prose").write_bytes(english)
    (folder / "english").write_bytes(english * 16)
    (folder / "russian").write_bytes(generate("russian", "4M") * 16)
    words = sorted(set(re.findall(rb"\b[a-z]{7,}\b", english)))
    write_list(folder / "words100", rng.sample(words, 100))
    write_list(folder / "words3k", rng.sample(words, 3000))


def make_json(folder: Path, rng: random.Random) -> None:
    """One event on each line, and batches of them in lines of 8 KiB to 1 MB."""
    lines = (folder / "small").read_text().splitlines()
    with open(folder / "events", "w") as events:
        for line in lines * 2:
            event = {"message": line, "user": f"u{rng.randrange(5000)}", "http": {"status": rng.choice([200, 404])},
                     "id": f"{rng.getrandbits(128):032x}"}
            print(json.dumps(event, separators=(",", ":")), file=events)
    with open(folder / "batches", "w") as batches:
        while batches.tell() < 64 << 20:
            count = rng.choice([80, 160, 320] * 30 + [9000])
            start = rng.randrange(len(lines) - count)
            print(json.dumps({"events": lines[start:start + count]}), file=batches)


def make_rule_lists(folder: Path, rng: random.Random) -> None:
    referring = [rb"for ([a-z]+) from .* as \1$", rb"src: /([0-9.]+):[0-9]+ dest: /\1:", rb"ruser=([a-z]+) .* user=\1$"]
    write_list(folder / "rules-mixed", (folder / "rules200").read_bytes().splitlines() + referring)
    words = sorted(set(re.findall(rb"[A-Za-z]+", (folder / "prose").read_bytes())))
    write_list(folder / "dictionary", rng.sample(words, len(words) // 2))
    shapes = [rb"\b%s_[A-Za-z0-9]{32}\b", rb"%s.{0,30}\b[a-f0-9]{40}\b", rb"%s_?(key|token)\s{0,20}[:=]\s{0,20}[a-z0-9/+]{20}"]
    names = rng.sample([word for word in words if 4 < len(word) < 9], 99)
    write_list(folder / "secrets", [rng.choice(shapes) % name for name in names] + [rb"SHA256:[a-f0-9]{32}\b"])


def make_project(folder: Path, rng: random.Random) -> None:
    """A repository of 30,000 files in 2,000 folders, of which its rules ignore about a third."""
    top = folder / "project"
    lines = (folder / "prose").read_bytes().splitlines()
    (top / ".git").mkdir(parents=True, exist_ok=True)
    write_list(top / ".gitignore", [b"*.o", b"build/", b"/part0/**/*.txt", b"!keep*.o"] + [b"*.kind%d" % kind for kind in range(80)])
    for number in range(30000):
        path = top / f"part{number % 20}" / ("build" if number % 2000 < 100 else f"unit{number % 2000 // 20}")
        path.mkdir(parents=True, exist_ok=True)
        start = rng.randrange(len(lines) - 400)
        write_list(path / f"{number}.{rng.choice(['c', 'c', 'h', 'txt', 'o', 'o', 'py'])}", lines[start:start + rng.randrange(1, 400)])


def make_ruled(folder: Path, rng: random.Random) -> None:
    """Part of that repository under 5,000 rules of several kinds, and lines of random words."""
    top = folder / "ruled"
    shutil.rmtree(top, ignore_errors=True)
    (top / ".git").mkdir(parents=True)
    for part in range(10):
        shutil.copytree(folder / f"project/part{part}", top / f"part{part}", copy_function=os.link)
    kinds = [b"*.x%dc", b"name%d*", b"/part3/gone%d/", b"**/cache%d/*.o", b"*mid%d*", b"t%d.[ch]"]
    write_list(top / ".gitignore", [b"*.o"] + [rng.choice(kinds) % number for number in range(4999)])
    words = [bytes(rng.choices(b"ghijklmnopqrstuvwxyz", k=7)) for _ in range(300)]
    write_list(folder / "words", [b"INFO " + b" ".join(rng.choices(words, k=rng.randrange(3, 9))) for _ in range(200000)])


def make_packed(folder: Path) -> None:
    """A bundle of 32 logs of 4 MiB in two formats, and one log in those that have independent parts."""
    block = (folder / "small").read_bytes()
    with zipfile.ZipFile(folder / "bundle.zip", "w", zipfile.ZIP_DEFLATED) as zipped, tarfile.open(folder / "bundle.tar.gz", "w:gz",
                                                                                                   compresslevel=6) as tarred:
        for number in range(32):
            start, end = (block.find(b"\n", part << 22) + 1 or len(block) for part in (number % 8, number % 8 + 1))
            (folder / "member").write_bytes(block[start:end])
            zipped.write(folder / "member", f"logs/{number}.log")
            tarred.add(folder / "member", f"logs/{number}.log")
    (folder / "members.gz").write_bytes(b"".join(gzip.compress(block[at:at + 65280], 6) for at in range(0, len(block), 65280)) * 4)
    subprocess.run("xz -T2 -1 <small >log.xz && bzip2 <small >log.bz2", shell=True, cwd=folder, check=True)
    (folder / "old").mkdir(exist_ok=True)
    for number, packed in enumerate([gzip.compress(block, 6)] * 6):
        (folder / "old" / f"log.{number}.gz").write_bytes(packed)


def prepare(folder: Path) -> None:
    # The input is made again whenever this file or the generator changes.
    ready = folder / f"ready-{zlib.crc32(Path(__file__).read_bytes() + GENERATE.read_bytes()):08x}"
    if ready.exists():
        return
    print(f"making about 4 GB of input in {folder}", file=sys.stderr)
    folder.mkdir(parents=True, exist_ok=True)
    rng = random.Random(1)
    make_logs(folder, rng)
    make_days(folder)
    make_requests(folder)
    make_formats(folder)
    make_prose(folder, rng)
    make_json(folder, rng)
    make_rule_lists(folder, rng)
    make_project(folder, rng)
    make_ruled(folder, rng)
    make_packed(folder)
    os.sync()
    ready.touch()
