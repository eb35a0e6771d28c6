import json
import subprocess
import sys

import pytest

from fairsched_registry._cli.app import COMMANDS, run
from fairsched_registry._registry import registry
from tests.core.support import EXAMPLE, FAIREST, POOR, fairsched, saved


def answer(capsys, *arguments):
    code = run([*map(str, arguments), "--json"])
    return code, json.loads(capsys.readouterr().out)


def test_solve_reads_standard_input_and_speaks_to_a_person():
    ran = fairsched("solve", "-", stdin=json.dumps(EXAMPLE))
    assert (ran.returncode, ran.stderr) == (0, "")
    assert all(words in ran.stdout for words in ("day 2", "Worst off", "Gap", "certificate"))


def test_a_tiny_solve_imports_nothing_heavy(tmp_path):
    script = f"""
import sys
from fairsched_registry._cli.app import run
run(["solve", {saved(tmp_path, EXAMPLE)!r}])
print(sorted(sys.modules.keys() & {{"ortools", "numba", "matplotlib", "numpy", "z3", "networkx", "openpyxl"}}))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.endswith("\n[]\n")


def test_a_saved_result_verifies(tmp_path, capsys):
    instance, out, formula = saved(tmp_path, EXAMPLE), tmp_path / "result.json", tmp_path / "claim.smt2"
    code, result = answer(capsys, "solve", instance, "--out", out)
    assert (code, result) == (0, json.loads(out.read_text()))
    code, report = answer(capsys, "verify", instance, out, "--smt2", formula)
    assert (code, report["claim"]) == (0, "proved")
    assert "(check-sat)" in formula.read_text()


@pytest.mark.parametrize(
    ("result", "limit", "code"),
    [
        ({"status": "feasible", "solution": POOR}, 60, 0),
        ({"status": "optimal", "solution": POOR}, 60, 1),
        ({"status": "optimal", "solution": FAIREST, "value": 8}, 60, 1),
        ({"status": "optimal", "value": 9}, 60, 1),
        ({"status": "optimal", "solution": FAIREST}, 0, 3),
    ],
)
def test_verify_exit_codes(tmp_path, capsys, result, limit, code):
    files = saved(tmp_path, EXAMPLE), saved(tmp_path, result, "result.json")
    assert answer(capsys, "verify", *files, "--time-limit", limit)[0] == code


def test_infeasible_is_an_answer_and_unknown_is_not(tmp_path, capsys):
    instance = saved(tmp_path, EXAMPLE)
    code, result = answer(capsys, "solve", instance, "--set", "threshold=8")
    assert (code, result["status"]) == (0, "infeasible")
    assert answer(capsys, "solve", instance, "--time-limit", 0)[0] == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--solver", "repetitive-two-day"], "did you mean 'repetitive-two-days'"),
        (["--out", "nowhere/result.json"], "no folder"),
        (["--out", "instance.json"], "being read"),
        (["--plugin", "missing.py"], "missing.py"),
        (["--time-limit", "-1"], "time limit"),
        (["--objective", "wating"], "did you mean 'waiting'"),
    ],
)
def test_bad_usage_exits_2(tmp_path, capsys, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    assert run(["solve", saved(tmp_path, EXAMPLE), *arguments]) == 2
    printed = capsys.readouterr()
    assert (printed.out, message in printed.err) == ("", True)
    assert json.loads((tmp_path / "instance.json").read_text()) == EXAMPLE


def test_explain_and_solvers(tmp_path, capsys):
    _, plan = answer(capsys, "explain", saved(tmp_path, EXAMPLE))
    _, solvers = answer(capsys, "solvers")
    assert plan["signature"] == {"problem": "repetitive", "objective": "completion", "features": []}
    assert {"n": 3, "q": 2, "p_max": 3}.items() <= plan["parameters"].items()
    assert {each["solver"] for each in plan["candidates"]} == {
        s["name"] for s in solvers if s["problem"] == "repetitive"
    }
    assert run(["explain", saved(tmp_path, EXAMPLE)]) == run(["solvers"]) == 0
    assert "exact and cheap" in capsys.readouterr().out


def test_price(tmp_path, capsys):
    _, price = answer(capsys, "price", saved(tmp_path, EXAMPLE))
    assert [price[key] for key in price["exact"]] == [20, 23, 25]


@pytest.mark.parametrize("name", sorted(registry().generators))
def test_generate_repeats_itself_and_converts(tmp_path, capsys, name):
    code, instance = answer(capsys, "generate", name, "--seed", 3)
    assert (code, instance) == answer(capsys, "generate", name, "--seed", 3)
    assert answer(capsys, "convert", saved(tmp_path, instance)) == (0, instance)


def test_generate_takes_settings_and_seeds(capsys):
    first, second = (answer(capsys, "generate", "repetitive", "--set", "n=7", "--seed", seed)[1] for seed in (1, 2))
    assert len(first["clients"]) == 7
    assert first != second
    assert run(["generate", "repetitive", "--set", "n=x"]) == run(["generate", "nonsense"]) == 2


def test_help_lists_every_command(capsys):
    assert run(["--help"]) == 0
    shown = capsys.readouterr().out
    assert all(name in shown for name in COMMANDS)
