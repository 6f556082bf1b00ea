"""The benchmark's input files, made once from the seeded generator."""
import gzip
import os
import random
import re
import subprocess
import sys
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


def make_prose(folder: Path, rng: random.Random) -> None:
    english = generate("english", "4M")
    (folder / "prose").write_bytes(english)
    (folder / "english").write_bytes(english * 16)
    (folder / "russian").write_bytes(generate("russian", "4M") * 16)
    words = sorted(set(re.findall(rb"\b[a-z]{7,}\b", english)))
    write_list(folder / "words100", rng.sample(words, 100))
    write_list(folder / "words3k", rng.sample(words, 3000))


def prepare(folder: Path) -> None:
    if (folder / "ready").exists():
        return
    print(f"making about 1.5 GB of input in {folder}", file=sys.stderr)
    folder.mkdir(parents=True, exist_ok=True)
    rng = random.Random(1)
    make_logs(folder, rng)
    make_days(folder)
    make_prose(folder, rng)
    os.sync()
    (folder / "ready").touch()
