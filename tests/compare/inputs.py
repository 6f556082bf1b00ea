"""The files that the compared command lines read: one of each kind that kgrep treats differently."""
import gzip
import json
import lzma
import os
import time

START = 1714557600  # 2024-05-01 10:00:00
WORDS = ["ERROR", "WARN", "info", "user=ann", "10.0.0.7", "timed out", "Timeout", "é", "Жук", "ab", "abab", "x", "-", "404"]
HOLE = b"\0" * 40


def log(rng, count, form="%Y-%m-%d %H:%M:%S "):
    """Lines in time order, some with a trace."""
    now, lines = START, []
    while len(lines) < count:
        now += rng.choice([0, 1, 1, 7, 20])
        lines.append(time.strftime(form, time.gmtime(now)) + " ".join(rng.choices(WORDS, k=rng.randrange(6))))
        lines += [f"\tat frame {rng.choice(WORDS)}" for _ in range(rng.choice([0, 0, 0, 1, 3]))]
    return "".join(line + "\n" for line in lines).encode()


def events(rng, count):
    return [{"time": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(START + 3 * number)),
             "level": rng.choice(["info", "warn", "error"]),
             "user": rng.choice(["ann", "bo", "é"]), "n": rng.randrange(1000), "msg": " ".join(rng.choices(WORDS, k=2))}
            for number in range(count)]


def make(rng, folder):
    """Writes the files, and returns the names to choose operands from."""
    files = {
        "iso.log": log(rng, 120),
        "syslog": log(rng, 80, "May  1 %H:%M:%S host "),
        "custom.log": log(rng, 60, "%d.%m.%y %H:%M:%S "),
        "untimed.txt": log(rng, 60, ""),
        "large.log": log(rng, 2500),
        "unended.log": log(rng, 30)[:-1],
        "crlf.log": log(rng, 40).replace(b"\n", b"\r\n"),
        "cr.log": log(rng, 40).replace(b"\n", b"\r"),
        "marked.log": b"\xef\xbb\xbf" + log(rng, 40),
        "utf16.log": log(rng, 40).decode().encode("utf-16"),
        "latin1.log": log(rng, 40).decode().encode("latin-1", "replace"),
        "holes.log": log(rng, 30) + HOLE + log(rng, 0) + b"\tcut ERROR " + HOLE + b"\tx WARN\n",
        "late-hole.log": log(rng, 1200)[:-9] + HOLE + b"\tERROR x\n\tab\n",
        "binary.dat": bytes(rng.choices(b"\0\0\1\2\nabx ", k=900)) + log(rng, 10),
        "nuls.dat": log(rng, 40).replace(b"\n", b"\0"),
        "long.txt": log(rng, 300, "").replace(b"\n", b" ") + b"\nERROR\n",
        "controls.log": log(rng, 20).replace(b"WARN", b"\033[33mWARN\033[m \033[2J\a"),
        "json.log": "".join(json.dumps(event) + "\n" for event in events(rng, 150)).encode(),
        "logfmt.log": "".join(" ".join(f'{key}="{value}"' for key, value in event.items()) + "\n"
                              for event in events(rng, 90)).encode(),
        "empty": b"",
        "packed.gz": gzip.compress(log(rng, 150)),
        "cut.gz": gzip.compress(log(rng, 400))[:900],
        "packed.xz": lzma.compress(log(rng, 50)),
    }
    lists = {"list": b"ERROR\nuser=a\n", "globs": b"*.log\n"}
    tree = {f"tree/{rng.choice('abc')}/{name}": data for name, data in files.items() if len(data) < 9000}
    for name, data in (files | lists | tree).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
        os.utime(folder / name, (START + 86400, START + 86400))
    (folder / "tree/loop").symlink_to(".")
    (folder / "tree/broken").symlink_to("nowhere")
    return [*files, "iso.log", "large.log"]
