"""Solving a job for a study, which has no use for the state at which a solver gave up."""

from pipeline.analyses.job import Job
from pipeline.errors import SolveError
from pipeline.results import Result


def solve_fully(job: Job) -> Result:
    result = job.solve()
    if not result.solved:
        raise SolveError("The solver gave up. Use run to see its last converged state.")
    return result
