"""Each plugin declares itself exact with cost 0, and then misbehaves."""

import json

import pytest

from fairsched_registry import FairschedWarning, register, solve
from fairsched_registry._cli.app import run
from tests.core.support import EXAMPLE, fairsched, plugin_file, saved

pytestmark = pytest.mark.usefixtures("own_registry")

SHRUNK = "object.__setattr__(instance, 'processing', ((0, 0, 0),) * 2)"
MISDEEDS = {
    "calls a poor schedule optimal": ("return Answer(POOR, 'optimal')", "refuted"),
    "says infeasible": ("return Answer(status='infeasible')", "refuted"),
    "gives a false bound": ("return Answer(POOR, bound=11)", "refuted"),
    "gives a bound above its own value": ("return Answer(FAIREST, bound=10)", "refuted"),
    "drops a job": ("return Answer({'orders': [['a', 'b'], ['b', 'a']]}, 'optimal')", "invalid"),
    "forges a certificate": ("return Answer(POOR, 'optimal', certificate={'kind': 'oath'})", "invalid"),
    "changes the instance": (f"{SHRUNK}; return Answer(POOR, 'optimal')", "refuted"),
    "raises": ("raise ValueError('oops')", "error"),
    "calls sys.exit": ("sys.exit(0)", "error"),
    "exits the process": ("os._exit(0)", "crashed"),
    "returns junk": ("return 42", "error"),
    "answers with junk": ("return Answer(object(), 'splendid')", "error"),
    "hangs": ("time.sleep(600)", "timeout"),
    "eats memory": ("return [bytearray(2**26) for _ in range(40)]", "error"),
}


@pytest.fixture(params=MISDEEDS)
def rogue(request, tmp_path, monkeypatch, capsys):
    """Runs `solve` with the plugin. Gives the exit code, the result, and how the plugin's turn should have ended."""
    body, ending = MISDEEDS[request.param]
    if request.param == "eats memory":
        monkeypatch.setenv("FAIRSCHED_MEMORY_MB", "512")
    # Only a hang uses the limit up. The others get a long one, so that a busy machine cannot fail them.
    limit = "6" if ending == "timeout" else "60"

    def solve_with(*options):
        plugin = str(plugin_file(tmp_path, body))
        code = run(["solve", saved(tmp_path, EXAMPLE), "--json", "--time-limit", limit, "--plugin", plugin, *options])
        result = json.loads(capsys.readouterr().out)
        assert (result["route"][0]["solver"], result["route"][0]["outcome"]) == ("rogue", ending)
        assert request.param != "eats memory" or "out of memory" in result["route"][0]["detail"]
        return code, result

    return solve_with


@pytest.mark.parametrize("options", [["--certify"], []], ids=["certify", "plain"])
def test_the_route_still_finds_the_answer(rogue, options):
    code, result = rogue(*options)
    assert (code, result["status"], result["value"], result["verification"]["claim"]) == (0, "optimal", 9, "proved")


def test_asked_for_by_name_it_fails_openly(rogue):
    code, result = rogue("--certify", "--solver", "rogue")
    assert code in (1, 3)
    assert (result["status"], result["solution"] is None) in (("feasible", False), ("unknown", True))
    assert result["bound"] is None
    assert result["verification"]["claim"] != "proved"


def test_z3_catches_a_lie_that_no_other_solver_can_check(tmp_path, own_registry):
    own_registry.solvers.clear()
    register(plugin_file(tmp_path, "return Answer(POOR, 'optimal')"))
    assert solve(EXAMPLE).verification.claim == "unproved"
    result = solve(EXAMPLE, certify=True)
    assert (result.status, result.route[0].outcome) == ("feasible", "refuted")
    assert result.value < 12


def test_an_honest_plugin_keeps_the_credit(tmp_path):
    register(plugin_file(tmp_path, "return Answer(FAIREST, 'optimal')"))
    result = solve(EXAMPLE)
    assert (result.solver, result.status, result.verification.claim) == ("rogue", "optimal", "proved")


def test_what_a_plugin_prints_never_reaches_the_json(tmp_path):
    noise = "print('noise'); os.write(1, b'noise'); os.system('echo noise')"
    plugin = plugin_file(
        tmp_path, f"{noise}; return Answer(FAIREST)", declaration='kind="exact", cost=lambda p: print(1) or 0'
    )
    plugin.write_text(f"{plugin.read_text()}\n{noise}\nimport atexit; atexit.register(print, 'noise')")
    ran = fairsched("solve", saved(tmp_path, EXAMPLE), "--json", FAIRSCHED_PLUGINS=str(plugin))
    assert json.loads(ran.stdout)["route"][0]["solver"] == "rogue"
    assert "noise" in ran.stderr


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (("import os,", "import no_such_module,"), "No module named 'no_such_module'"),
        (("import os,", "raise SystemExit; import os,"), "SystemExit"),
        (("import os,", "def ("), "SyntaxError"),
        (('"repetitive"', '"repetitiv"'), "unknown problem 'repetitiv'; did you mean 'repetitive'"),
        (('kind="exact"', 'kind="perfect"'), "unknown kind"),
        (('kind="exact"', 'objectives=["speed"]'), "unknown objective"),
        (('kind="exact"', 'features=["magic"]'), "unknown feature"),
        (('kind="exact"', 'name="repetitive-two-days"'), "already in use"),
        (("fairsched_solvers", "fairsched_solver"), "did you mean 'fairsched_solvers'"),
        (("[rogue]", "[len]"), "not a Solver"),
        (("@hookimpl", ""), "no function marked"),
    ],
)
def test_a_broken_plugin_is_a_warning_that_names_it(tmp_path, damage, cause):
    plugin = plugin_file(tmp_path, "return Answer(POOR)")
    plugin.write_text(plugin.read_text().replace(*damage))
    with pytest.warns(FairschedWarning, match=rf"rogue\.py.*{cause}"):
        register(plugin)
    assert [attempt.outcome for attempt in solve(EXAMPLE).route] == ["optimal"]
