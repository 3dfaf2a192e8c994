"""The one module that talks to PuLP, in version 3 or 4. Only the worker process imports it.

PuLP's statuses are not used: version 3 says `Optimal` when HiGHS or CBC ran out of time and `Not Solved` when Gurobi
has a solution, and version 4 can pass on a bound from CBC's log that is far above the optimum. Each class below reads
the verdict of its own solver.
"""

from __future__ import annotations

import math
import re
import tempfile
import time
from array import array
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from dfvs_break.engine.milp.backends import find_cbc
from dfvs_break.engine.milp.model import Columns, Outcome, Rows, Task
from dfvs_break.errors import BackendError

Report = Callable[[Outcome], None]
SECONDS_BETWEEN_BOUNDS = 0.2

_linear = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
"""Makes an expression of pairs of a variable and its coefficient, in PuLP 4 or 3."""


class PulpModel:
    """A model that may gain rows between solves."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self.rows = Rows()
        self.problem = pulp.LpProblem("dfvs", pulp.LpMinimize)
        # PuLP 3 orders the columns by name.
        self.variables = [
            self.problem.add_variable(
                f"x{column:08}", 0, upper, "Integer" if column < columns.binaries else "Continuous"
            )
            for column, upper in enumerate(columns.uppers)
        ]
        self.problem.setObjective(_linear(list(zip(self.variables, columns.costs, strict=True))))

    def solve(self, rows: Rows, task: Task, deadline: float, report: Report) -> Outcome:
        """Add `rows` and solve until `deadline`, a reading of `time.monotonic`."""
        self.rows.extend(rows)
        self.load(rows)
        return self.run(task, deadline, report)

    def load(self, rows: Rows) -> None:
        for columns, coefficients, lower in rows:
            terms = [(self.variables[column], value) for column, value in zip(columns, coefficients, strict=True)]
            self.problem.addConstraint(_linear(terms) >= lower)

    def run(self, task: Task, deadline: float, report: Report) -> Outcome:
        raise NotImplementedError

    def close(self) -> None:
        """Give back what the solver holds."""

    def dual_bound(self, duals: Any) -> float:
        """The bound that these row prices prove. It holds for any prices, so no tolerance of the solver enters it."""
        prices = np.maximum(np.asarray(duals, dtype=float), 0)
        paid = np.repeat(prices, np.diff(self.rows.starts)) * self.rows.coefficients
        excess = np.bincount(self.rows.columns, paid, len(self.variables)) - self.columns.costs
        return float(prices @ self.rows.lowers - np.maximum(excess, 0) @ self.columns.uppers)


class HighsModel(PulpModel):
    """PuLP builds the columns. Rows go to its HiGHS model in bulk, so that a solve starts from the last basis."""

    BRIEF = (
        "mip_allow_restart",
        "mip_detect_symmetry",
        "mip_heuristic_run_feasibility_jump",
        "mip_heuristic_run_rens",
        "mip_heuristic_run_rins",
        "mip_heuristic_run_root_reduced_cost",
    )

    def __init__(self, columns: Columns) -> None:
        super().__init__(columns)
        solver = pulp.HiGHS(mip=False, msg=False, threads=1, gapRel=0, output_flag=False)
        if not solver.available():
            raise ImportError("highspy cannot be imported")
        if hasattr(solver, "createAndConfigureSolver"):  # PuLP 3
            solver.createAndConfigureSolver(self.problem)
        solver.buildSolverModel(self.problem)
        self.highs = self.problem.solverModel
        self.relaxed = True

    def load(self, rows: Rows) -> None:
        uppers = np.full(len(rows), math.inf)
        starts, columns = np.array(rows.starts[:-1], np.int32), np.array(rows.columns, np.int32)
        self.highs.addRows(len(rows), rows.lowers, uppers, len(columns), starts, columns, rows.coefficients)
        if self.highs.getNumRow() != len(self.rows):
            raise BackendError("it refused the rows of the model")

    def run(self, task: Task, deadline: float, report: Report) -> Outcome:
        highs = self.highs
        self.configure(task, deadline)
        if not task.relaxed:
            self.watch(report)
        highs.run()
        status, info, solution = highs.getModelStatus().name, highs.getInfo(), highs.getSolution()
        if status == "kInfeasible":
            return Outcome(bound=math.inf, finished=True)
        if status not in ("kOptimal", "kTimeLimit", "kSolutionLimit", "kObjectiveTarget"):
            raise BackendError(f"it ended with the status {status}")
        values = array("d", solution.col_value) if info.primal_solution_status == 2 else None
        if task.relaxed:
            bound = self.dual_bound(solution.row_dual) if solution.dual_valid else 0.0
        else:
            bound = _finite(info.mip_dual_bound)
        return Outcome(values, bound, status == "kOptimal")

    def configure(self, task: Task, deadline: float) -> None:
        highs = self.highs
        if task.relaxed != self.relaxed:
            self.relaxed = task.relaxed
            count = self.columns.binaries
            highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.full(count, not task.relaxed, "u1"))
        # The simplex method counts the time of all earlier solves against the limit.
        highs.setOptionValue("time_limit", _seconds_left(deadline) + (highs.getRunTime() if task.relaxed else 0))
        highs.setOptionValue("presolve", "off" if task.relaxed else "on")
        if task.relaxed:
            return
        highs.setOptionValue("mip_max_nodes", 2**31 - 1 if task.nodes is None else task.nodes)
        highs.setOptionValue("objective_target", -math.inf if task.target is None else float(task.target))
        for option in self.BRIEF:
            highs.setOptionValue(option, not task.brief)
        highs.clearSolver()
        if task.start is not None:
            count = len(task.start)
            highs.setSolution(count, np.arange(count, dtype=np.int32), np.array(list(task.start), float))

    def watch(self, report: Report) -> None:
        reported = time.monotonic()

        def report_solution(event: Any) -> None:
            report(Outcome(array("d", event.data_out.mip_solution)))

        def report_bound(event: Any) -> None:
            nonlocal reported
            if time.monotonic() > reported + SECONDS_BETWEEN_BOUNDS:
                reported = time.monotonic()
                report(Outcome(bound=_finite(event.data_out.mip_dual_bound)))

        for callback, handler in (
            (self.highs.cbMipImprovingSolution, report_solution),
            (self.highs.cbMipInterrupt, report_bound),
        ):
            callback.clear()
            callback.subscribe(handler)


class GurobiModel(PulpModel):
    solver: Any = None

    def load(self, rows: Rows) -> None:
        import gurobipy

        if self.solver is None:
            super().load(rows)
            self.solver = pulp.GUROBI(msg=False, mip=False, Threads=1, MIPGap=0)
            self.solver.buildSolverModel(self.problem)
            return
        model = self.problem.solverModel
        variables = model.getVars()
        for columns, coefficients, lower in rows:
            model.addLConstr(gurobipy.LinExpr(list(coefficients), [variables[c] for c in columns]), ">", lower)

    def run(self, task: Task, deadline: float, report: Report) -> Outcome:
        from gurobipy import GRB

        model = self.problem.solverModel
        variables = model.getVars()
        binaries = variables[: self.columns.binaries]
        model.setAttr("VType", binaries, [GRB.CONTINUOUS if task.relaxed else GRB.INTEGER] * len(binaries))
        if task.start is not None:
            model.setAttr("Start", variables, list(task.start))
        model.Params.TimeLimit = _seconds_left(deadline)
        model.Params.NodeLimit = math.inf if task.nodes is None else task.nodes
        model.Params.BestObjStop = -math.inf if task.target is None else task.target

        def report_solution(model: Any, where: int) -> None:
            if where == GRB.Callback.MIPSOL:
                report(Outcome(array("d", model.cbGetSolution(variables))))

        model.optimize(None if task.relaxed else report_solution)
        if model.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):
            return Outcome(bound=math.inf, finished=True)
        if model.Status not in (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.NODE_LIMIT, GRB.USER_OBJ_LIMIT):
            raise BackendError(f"it ended with the status {model.Status}")
        finished = model.Status == GRB.OPTIMAL
        values = array("d", model.getAttr("X", variables)) if model.SolCount else None
        if task.relaxed:
            bound = self.dual_bound(model.getAttr("Pi", model.getConstrs())) if finished else 0.0
        else:
            bound = _finite(model.ObjBound)
        return Outcome(values, bound, finished)

    def close(self) -> None:
        if self.solver is not None:
            self.solver.close()


class CbcModel(PulpModel):
    """CBC is a program: each solve writes the whole model to a file, and nothing is heard until it ends."""

    def run(self, task: Task, deadline: float, report: Report) -> Outcome:
        for variable, value in zip(self.variables, task.start or (), strict=False):
            variable.setInitialValue(value)
        # Leave time to write the model and read the solution.
        seconds = max(0.9 * _seconds_left(deadline) - 5e-6 * len(self.rows.columns), 0.01)
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "cbc.log")
            solver = _Cbc(
                path=find_cbc(),
                mip=not task.relaxed,
                msg=False,
                timeLimit=round(seconds, 3) if math.isfinite(seconds) else None,
                gapRel=0,
                gapAbs=0,
                maxNodes=task.nodes,
                warmStart=task.start is not None,
                logPath=str(log),
            )
            # PuLP splits CBC's command line at spaces, so the files are named relative to the worker's own folder.
            solver.tmpDir = Path(folder).name
            started = time.monotonic()
            self.problem.solve(solver)
            log_text = log.read_text(errors="replace")
        if "nfeasible" in solver.verdict:
            # CBC also says so when its time runs out in preprocessing.
            in_time = time.monotonic() - started < seconds / 2
            return Outcome(bound=math.inf, finished=True) if in_time else Outcome()
        return self.read(solver.verdict, log_text, task)

    def read(self, verdict: str, log: str, task: Task) -> Outcome:
        finished = verdict.startswith("Optimal")
        if not finished and not verdict.startswith("Stopped"):
            raise BackendError(f"it ended with the words {verdict!r}")
        values = array("d", [variable.varValue or 0.0 for variable in self.variables])
        if task.relaxed:
            duals = [row.pi or 0.0 for row in self.problem.constraints()]
            return Outcome(values if finished else None, self.dual_bound(duals), finished)
        if "no integer solution" in verdict:
            return Outcome()
        cost = float(np.round(values) @ self.columns.costs)
        if finished:
            return Outcome(values, cost, True)
        match = re.search(r"^Lower bound:\s+(\d+\.?\d*)\s*$", log, re.MULTILINE)
        # The log rounds the bound, and a bound that reaches the cost contradicts the verdict.
        bound = float(match[1]) * (1 - 1e-5) - 1e-3 if match else 0.0
        return Outcome(values, bound if bound < cost - 0.01 else 0.0)


class _Cbc(pulp.COIN_CMD):  # type: ignore[misc]
    verdict = ""

    def get_status(self, filename: str) -> Any:
        with Path(filename).open() as solution:
            self.verdict = solution.readline().strip()
        return super().get_status(filename)


MODELS: dict[str, type[PulpModel]] = {"highs": HighsModel, "cbc": CbcModel, "gurobi": GurobiModel}


def _seconds_left(deadline: float) -> float:
    return max(deadline - time.monotonic(), 0.001)


def _finite(bound: float) -> float:
    return bound if math.isfinite(bound) else 0.0
