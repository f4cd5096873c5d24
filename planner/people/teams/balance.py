"""Shares out the tasks with no thought for their order: a tiny model, and a good place to start."""

from math import gcd, inf
from random import Random

from ortools.sat.python import cp_model

from planner.people.teams.problem import Problem


def balanced_teams(
    problem: Problem, solver: cp_model.CpSolver, random: Random
) -> dict[int, list[int]]:
    """The most tasks, then the least shortfall; in a job shop, the lightest heaviest load."""
    model, jobs = cp_model.CpModel(), problem.jobs
    does = [{team: model.new_bool_var("") for team in job.options} for job in jobs]
    tick = gcd(*(length for job in jobs for length, _ in job.options.values())) or 1
    horizon = sum(max(length for length, _ in job.options.values()) for job in jobs) // tick
    loads = [
        cp_model.LinearExpr.sum(
            [
                job.options[team][0] // tick * row[team]
                for job, row in zip(jobs, does, strict=True)
                if team in row
            ]
        )
        for team in range(len(problem.squads))
    ]
    if problem.is_job_shop:
        heaviest = model.new_int_var(0, horizon, "")
        for row in does:
            model.add_exactly_one(row.values())
        for squad, load in zip(problem.squads, loads, strict=True):
            model.add(load + min((squad.free - problem.now) // tick, horizon) <= heaviest)
        # Uneven weights give another of the many even shares each time.
        work = sum(random.randint(1, 3) * load for load in loads)
        model.minimize(20 * len(loads) * heaviest + work)
    else:
        shortfalls, owed = [], 1
        for job, row in zip(jobs, does, strict=True):
            model.add_at_most_one(row.values())
            for earlier, _ in job.after:
                model.add(sum(row.values()) <= sum(does[earlier].values()))
        for squad, load in zip(problem.squads, loads, strict=True):
            least = max(0, -(-squad.least // tick))
            shortfalls.append(model.new_int_var(0, least, ""))
            model.add(load + shortfalls[-1] >= least)
            owed += least
            if squad.most < inf:
                model.add(load <= max(0, int(squad.most) // tick))
        model.minimize(sum(shortfalls) - owed * sum(sum(row.values()) for row in does))
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {}
    return {
        task: [team for team, chosen in row.items() if solver.value(chosen)]
        for task, row in enumerate(does)
    }
