"""What the tests of the core and of the plugin kit share."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "fairsched_registry"]

EXAMPLE = {"problem": "repetitive", "clients": ["a", "b", "c"], "processing": [[1, 2, 3], [1, 2, 3]]}
FAIREST = {"orders": [["a", "b", "c"], ["c", "b", "a"]]}  # 9
POOR = {"orders": [["a", "b", "c"], ["a", "b", "c"]]}  # 12

# The shares are 6 and 5.
SHARING = {
    "problem": "mms",
    "agents": ["x", "y"],
    "jobs": [{"name": f"j{j}", "values": values} for j, values in enumerate([[5, 1], [5, 1], [1, 5], [1, 4], [1, 0]])],
}


def saved(folder, data, name="instance.json"):
    (folder / name).write_text(json.dumps(data))
    return str(folder / name)


def fairsched(*arguments, stdin=None, cwd=None, **environment):
    """Run the command in a process of its own."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        text=True,
        timeout=120,
        cwd=cwd,
        env=os.environ | environment,
    )


def plugin_file(folder, body, name="rogue", declaration='kind="exact", cost=0'):
    """A one-file plugin whose solver runs these statements."""
    path = folder / f"{name}.py"
    path.write_text(
        f"""
import os, sys, time
from fairsched_registry import Answer, hookimpl, solver

FAIREST, POOR = {FAIREST}, {POOR}

@solver(problem="repetitive", {declaration})
def {name}(instance, context):
    {body}

@hookimpl
def fairsched_solvers():
    return [{name}]
"""
    )
    return path
