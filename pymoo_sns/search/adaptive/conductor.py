"""Goes through the schedule's stages, and gives each part its turn."""

from collections import defaultdict
from dataclasses import dataclass

from pymoo_sns.search.adaptive.openings import polish
from pymoo_sns.search.adaptive.schedule import stages
from pymoo_sns.search.adaptive.shared.part import Evaluated, Part
from pymoo_sns.search.adaptive.situation import Find, Opening, Situation, beats
from pymoo_sns.search.adaptive.stage import Stage
from pymoo_sns.search.arrays import Array, Rng

WIN = 1e-3  # a turn wins if it betters the record by this share
REWARD = 2.0  # each win lets an opening spend this many times its plain share more
PATIENCE = 2  # an opening is dropped once its baffled turns outnumber its others by this many


@dataclass
class Account:
    """What the turns of one opening have cost and brought."""

    cost: int = 0
    wins: int = 0
    baffled: int = 0  # less those that were not

    def debt(self) -> float:
        return self.cost / (1 + REWARD * self.wins)


@dataclass
class Turn:
    """One part's time in charge. `record` was the best key before it; `found` is its own best."""

    opening: Opening
    part: Part
    began: float
    record: complex
    found: Find | None = None
    cost: int = 0


class Conductor:
    """Times are shares of the round, so that they follow a budget that is only a forecast.

    Attributes:
        dear: Whether evaluations counted as dear at the last batch. The table depends on it.
        place: The present stage's row in that table; `until` is when it ends.
        visited: Whether the present stage has had a turn.
        idle: Its evaluations since the last win.
    """

    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        self.dear = situation.dear
        self.place, self.until, self.visited = 0, 0.0, False
        self.idle = 0
        self.accounts: defaultdict[Opening, Account] = defaultdict(Account)
        self.turn: Turn | None = None

    @property
    def stage(self) -> Stage:
        return stages(self.situation)[self.place]

    def propose(self, rng: Rng) -> tuple[Array, Array]:
        """The next batch and its notes, from the part whose turn it is."""
        s = self.situation
        if s.dear != self.dear:  # the forecast of the budget has changed
            self._close()
            self.dear, self.place, self.visited = s.dear, 0, False
        while True:
            turn = self.turn = self.turn or self._next_turn(rng)
            now = s.rounds.progress()
            if not turn.part.finished and (now < self.until or self._has_overtime(turn, now)):
                used = (now - turn.began) / (self.until - turn.began)
                U, notes = turn.part.propose(rng, min(max(used, 0.0), 1.0))
                if len(U):
                    return self._cut(U, notes, now)
            self._close()

    def _cut(self, U: Array, notes: Array, now: float) -> tuple[Array, Array]:
        if not self.stage.exact:
            return U, notes
        room = max(round((self.until - now) * self.situation.rounds.length()), 1)
        return U[:room], notes[:room]

    def hear(self, rng: Rng, results: Evaluated, ours: bool) -> None:
        """Take note of results as they come: `ours` if they answer the present turn's batch."""
        s, turn = self.situation, self.turn
        found = Find.best_of(results)
        s.note(found)
        for listener in (s.listener, s.front):
            if listener is not None and (turn is None or listener is not turn.part):
                listener.overhear(rng, results)
        if turn is not None and ours:
            if turn.found is None or beats(found.key, turn.found.key):
                turn.found = found
            turn.cost += len(results.keys)
        elif turn is not None:
            turn.part.overhear(rng, results)

    def _has_overtime(self, turn: Turn, now: float) -> bool:
        allowed = self.stage.overtime * self.situation.dim
        return now < 1 and turn.cost < allowed and turn.part.is_ahead()

    def _next_turn(self, rng: Rng) -> Turn:
        s = self.situation
        while True:
            stage, now = self.stage, s.rounds.progress()
            if not self.visited:
                self.until, self.idle = stage.end(s), 0
            wanted = (stage.again or not self.visited) and self.idle < stage.patience * s.dim
            if wanted and now < self.until:
                for opening in self._by_merit(stage):
                    if (part := opening(s, rng)) is not None:
                        self.visited = True
                        return Turn(opening, part, now, s.best_key)
            self.place, self.visited = (self.place + 1) % len(stages(s)), False
            if self.place == 0:
                s.rounds.begin(s.rounds.spent)

    def _by_merit(self, stage: Stage) -> list[Opening]:
        """The stage's openings that are still in favour, the most deserving first."""
        accounts, without = self.accounts, self.situation.settings.without
        open_ = [opening for opening in stage.openings if opening.__name__ not in without]
        if stage.again:
            open_ = [opening for opening in open_ if accounts[opening].baffled < PATIENCE]
        return sorted(open_, key=lambda opening: accounts[opening].debt())

    def _close(self) -> None:
        turn, self.turn = self.turn, None
        if turn is None:
            return
        account = self.accounts[turn.opening]
        account.cost += max(turn.cost, 1)
        won = turn.found is not None and beats(turn.found.key, turn.record, WIN)
        account.wins += won
        self.idle = 0 if won else self.idle + turn.cost
        if won and not turn.part.baffled:  # on new ground, each has another chance
            for other in self.accounts.values():
                other.baffled = min(other.baffled, PATIENCE - 1)
        account.baffled += 1 if turn.part.baffled else -1 if turn.part.finished else 0
        if won and turn.opening is not polish:  # which only finishes another's job
            self.situation.finder = turn.opening
        self.situation.close(turn.opening, turn.part, turn.found)
