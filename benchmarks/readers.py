"""A file of so many jobs for each reader, and `load`'s keyword arguments for it."""

import csv
import gzip
import json
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import openpyxl

Written = tuple[Path, dict[str, Any]]

_DAYS = 20
_AGENTS = 5


def _json(rng: Random, size: int, folder: Path) -> Written:
    jobs = [
        {"name": name, "processing": length, "utility": {"intercept": intercept, "slope": slope}}
        for name, length, intercept, slope in _utility_rows(rng, size)[1:]
    ]
    return _text(folder / "jobs.json", [json.dumps({"problem": "utility", "jobs": jobs})]), {}


def _taillard(rng: Random, size: int, folder: Path) -> Written:
    clients = max(1, size // _DAYS)
    rows = [_numbers(rng, clients) for _ in range(_DAYS)]
    return _text(folder / "matrix.fsp", ["number of jobs, number of machines", f"{clients} {_DAYS}", *rows]), {}


def _spliddit(rng: Random, size: int, folder: Path) -> Written:
    rows = [_numbers(rng, size) for _ in range(_AGENTS)]
    return _text(folder / "goods.instance", [f"{_AGENTS} {size}", *rows, "1 " * size]), {}


def _workload(rng: Random, size: int, folder: Path) -> Written:
    lines = [
        f"{job} {job} 0 {rng.randint(1, 90_000)} 1 -1 -1 1 -1 -1 1 7 {rng.randint(1, 28)} -1 -1 -1 -1 -1\n"
        for job in range(1, size + 1)
    ]
    path = folder / "log.swf.gz"
    path.write_bytes(gzip.compress("".join(lines).encode(), compresslevel=1))
    return path, {"machines": 8}


def _csv(rng: Random, size: int, folder: Path) -> Written:
    rows = [[f"day {job % _DAYS}", f"client {job // _DAYS}", rng.randint(1, 999) / 10] for job in range(size)]
    return _delimited(folder / "week.csv", [["day", "client", "processing"], *rows], ","), {"problem": "repetitive"}


def _tsv(rng: Random, size: int, folder: Path) -> Written:
    header = ["name", *(f"agent {agent}" for agent in range(_AGENTS))]
    rows = [[f"job {job}", *(rng.randint(-99, 99) for _ in range(_AGENTS))] for job in range(size)]
    return _delimited(folder / "shifts.tsv", [header, *rows], "\t"), {"problem": "mms"}


def _xlsx(rng: Random, size: int, folder: Path) -> Written:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in _utility_rows(rng, size):
        sheet.append(row)
    book.save(folder / "jobs.xlsx")
    return folder / "jobs.xlsx", {"problem": "utility"}


def _utility_rows(rng: Random, size: int) -> list[list[Any]]:
    rows = [[f"job {job}", rng.randint(1, 99), rng.randint(0, 10**6), rng.randint(1, 999) / 10] for job in range(size)]
    return [["name", "processing", "intercept", "slope"], *rows]


def _numbers(rng: Random, count: int) -> str:
    return " ".join(str(rng.randint(1, 99)) for _ in range(count))


def _text(path: Path, lines: list[str]) -> Path:
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def _delimited(path: Path, rows: list[list[Any]], separator: str) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return path


READERS: dict[str, Callable[[Random, int, Path], Written]] = {
    "json": _json,
    "taillard": _taillard,
    "spliddit": _spliddit,
    "swf": _workload,
    "csv": _csv,
    "tsv": _tsv,
    "xlsx": _xlsx,
}
