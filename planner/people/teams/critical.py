"""Tabu search on the critical path, for job shops. After Mastrolilli and Gambardella (2000).

A task's head is its earliest start, and its tail the time from its start to the end of all work.
From these a move's effect is estimated without making it, and no move makes a cycle.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from math import inf
from random import Random

from planner.people.teams.timing import Timing, timed

THRIFTS = (0.1, 0.25, 0.5)
Move = tuple[int, int, int]
"""The longest path through the moved task, its new team, and its position there."""


class CriticalSearch:
    def __init__(self, start: Timing, random: Random) -> None:
        self.problem, self.random = start.problem, random
        jobs = self.problem.jobs
        self.options = [{team: terms[0] for team, terms in job.options.items()} for job in jobs]
        self.followers = [job.followers for job in jobs]
        self.leaders = [[earlier for earlier, _ in job.after] for job in jobs]
        self.releases = [job.release for job in jobs]
        self.free = [squad.free for squad in self.problem.squads]
        self.teams, self.lines, self.order = list(start.teams), start.by_team(), list(start.order)
        self.lengths = [self.options[task][team] for task, team in enumerate(self.teams)]
        self.ends, self.tails = [0] * len(jobs), [0] * len(jobs)
        self.ready, self.rest = [0] * len(jobs), [0] * len(jobs)
        self.barred_until = [0] * len(jobs)
        self._measure()

    def search(self, patience: int, go_on: Callable[[], bool]) -> Timing:
        best = self.finish, sum(self.lengths)
        kept = list(self.order), list(self.teams)
        thrift = self.random.choice(THRIFTS)
        step = improved = 0
        while step - improved < patience and go_on():
            step += 1
            path = self._critical_path()
            if not (choice := self._choose(path, step, thrift)):
                continue
            self._make(*choice)
            self.barred_until[choice[0]] = step + 2 + self.random.randrange(len(path) // 3 + 3)
            if self.finish <= best[0] and (found := (self.finish, sum(self.lengths))) <= best:
                improved = step if found < best else improved
                best, kept = found, (list(self.order), list(self.teams))
        return timed(self.problem, *kept)

    def _measure(self) -> None:
        """Heads and tails. `ready` and `rest` count precedence alone, without the task's team."""
        ends, tails, lengths, teams = self.ends, self.tails, self.lengths, self.teams
        readies, rests, leaders, followers = self.ready, self.rest, self.leaders, self.followers
        free, releases = list(self.free), self.releases
        for task in self.order:
            ready = releases[task]
            for other in leaders[task]:
                if ends[other] > ready:
                    ready = ends[other]
            readies[task] = ready
            team = teams[task]
            head = free[team]
            free[team] = ends[task] = (head if head > ready else ready) + lengths[task]
        behind = [0] * len(free)
        for task in reversed(self.order):
            rest = 0
            for other in followers[task]:
                if tails[other] > rest:
                    rest = tails[other]
            rests[task] = rest
            team = teams[task]
            tail = behind[team]
            behind[team] = tails[task] = (tail if tail > rest else rest) + lengths[task]
        self.finish = max(ends)

    def _critical_path(self) -> list[int]:
        ends, path = self.ends, []
        tight = [line[-1] for line in self.lines if line and ends[line[-1]] == self.finish]
        while tight:
            task = tight[0] if len(tight) == 1 else self.random.choice(tight)
            path.append(task)
            line, head = self.lines[self.teams[task]], ends[task] - self.lengths[task]
            tight = [other for other in self.leaders[task] if ends[other] == head]
            if (at := line.index(task)) and ends[line[at - 1]] == head:
                tight.append(line[at - 1])
        return path

    def _choose(self, path: list[int], step: int, thrift: float) -> tuple[int, int, int] | None:
        """`thrift` weighs against moves that add work, which crowds out other tasks later."""
        choice, lowest, chance = None, inf, self.random.random
        line_ends = [[self.ends[task] for task in line] for line in self.lines]
        line_tails = [[-self.tails[task] for task in line] + [0] for line in self.lines]
        for task in path:
            if self.barred_until[task] > step:
                continue
            options, length = self.options[task], self.lengths[task]
            for moves in self._transfers(task, line_ends, line_tails), self._shifts(task):
                for estimate, team, position in moves:
                    value = estimate + thrift * (options[team] - length)
                    if value < lowest and (value := value + chance()) < lowest:
                        choice, lowest = (task, team, position), value
        return choice

    def _transfers(
        self, task: int, line_ends: list[list[int]], line_tails: list[list[int]]
    ) -> Iterator[Move]:
        ready, rest, own = self.ready[task], self.rest[task], self.teams[task]
        for team, length in self.options[task].items():
            if team == own:
                continue
            ends, tails = line_ends[team], line_tails[team]
            first, last = bisect_right(ends, ready), bisect_left(tails, -rest)
            for position in range(first, (last if last > first else first) + 1):
                head, tail = ends[position - 1] if position else self.free[team], -tails[position]
                head, tail = head if head > ready else ready, tail if tail > rest else rest
                yield head + length + tail, team, position

    def _shifts(self, task: int) -> Iterator[Move]:
        """To either end of the task's run of critical tasks, or as far as it may go."""
        ends, tails, lengths, team = self.ends, self.tails, self.lengths, self.teams[task]
        readies, rests, line, finish = self.ready, self.rest, self.lines[team], self.finish
        ready, rest, length, at = readies[task], rests[task], lengths[task], line.index(task)
        first_head = ends[line[at - 1]] if at else self.free[team]
        first_tail = tails[line[at + 1]] if at + 1 < len(line) else 0
        head, longest, to = first_head, 0, at
        for other in line[at + 1 :]:
            if tails[other] <= rest or ends[other] - lengths[other] + tails[other] < finish:
                break
            head = (head if head > readies[other] else readies[other]) + lengths[other]
            longest, to = max(longest, head + rests[other]), to + 1
        if to > at:
            tail = tails[line[to + 1]] if to + 1 < len(line) else 0
            if (estimate := max(longest, max(head, ready) + length + max(tail, rest))) != finish:
                yield estimate, team, to
        tail, longest, to = first_tail, 0, at
        for other in reversed(line[:at]):
            if ends[other] <= ready or ends[other] - lengths[other] + tails[other] < finish:
                break
            tail = (tail if tail > rests[other] else rests[other]) + lengths[other]
            longest, to = max(longest, tail + readies[other]), to - 1
        if to < at:
            head = ends[line[to - 1]] if to else self.free[team]
            if (estimate := max(longest, max(head, ready) + length + max(tail, rest))) != finish:
                yield estimate, team, to

    def _make(self, task: int, team: int, position: int) -> None:
        self.lines[self.teams[task]].remove(task)
        line = self.lines[team]
        line.insert(position, task)
        self.teams[task], self.lengths[task] = team, self.options[task][team]
        self._reorder(task, line[position - 1 : position] if position else [], line[position + 1 :])
        self._measure()

    def _reorder(self, task: int, before: list[int], behind: list[int]) -> None:
        """Mends the order, which is wrong only between the task and one of its new neighbours."""
        order, at = self.order, self.order.index(task)
        if before and (last := order.index(before[0])) > at:
            window = order[at : last + 1]
            held, others = self._tied_to(task, window, self.leaders)
            order[at : last + 1] = others + held
        elif behind and (first := order.index(behind[0])) < at:
            window = order[first : at + 1][::-1]
            held, others = self._tied_to(task, window, self.followers)
            order[first : at + 1] = (others + held)[::-1]

    def _tied_to(
        self, task: int, window: list[int], links: list[list[int]]
    ) -> tuple[list[int], list[int]]:
        """The tasks of the window that must move with `task`, and the others."""
        held, others, tied, tied_teams = [task], [], {task}, set()
        for other in window[1:]:
            if self.teams[other] in tied_teams or not tied.isdisjoint(links[other]):
                held.append(other)
                tied.add(other)
                tied_teams.add(self.teams[other])
            else:
                others.append(other)
        return held, others
