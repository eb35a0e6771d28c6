"""Fair scheduling: the fairest schedule, with evidence that none is fairer.

The names in `__all__` are the public interface. Every module below this one is private.
"""

from fairsched_registry._batch import batch
from fairsched_registry._declare.hooks import hookimpl
from fairsched_registry._declare.problem import Draw, Instance, Problem, Summary
from fairsched_registry._declare.reader import Reader, Source
from fairsched_registry._declare.reduction import Reduction
from fairsched_registry._declare.solver import Answer, Context, solver
from fairsched_registry._declare.verifier import Encoding, Evaluation, Slot, Verifier
from fairsched_registry._errors import FairschedWarning, InstanceError, Rejected
from fairsched_registry._extras import generate, price
from fairsched_registry._kit.check import check_solver
from fairsched_registry._kit.crosscheck import crosscheck
from fairsched_registry._load import load
from fairsched_registry._proof.audit import verify
from fairsched_registry._reducing import Reduced, ReductionCheck, check_reduction, reduce, reductions
from fairsched_registry._registry import register
from fairsched_registry._result import Result, Verification
from fairsched_registry._search.plan import explain
from fairsched_registry._search.solve import solve
from fairsched_registry._views import write_plot, write_report, write_result

__all__ = [
    "Answer",
    "Context",
    "Draw",
    "Encoding",
    "Evaluation",
    "FairschedWarning",
    "Instance",
    "InstanceError",
    "Problem",
    "Reader",
    "Reduced",
    "Reduction",
    "ReductionCheck",
    "Rejected",
    "Result",
    "Slot",
    "Source",
    "Summary",
    "Verification",
    "Verifier",
    "batch",
    "check_reduction",
    "check_solver",
    "crosscheck",
    "explain",
    "generate",
    "hookimpl",
    "load",
    "price",
    "reduce",
    "reductions",
    "register",
    "solve",
    "solver",
    "verify",
    "write_plot",
    "write_report",
    "write_result",
]
