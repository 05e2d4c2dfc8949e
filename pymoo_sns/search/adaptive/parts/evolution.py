"""One run of a Gaussian, which contracts on the trend of the objective beneath any ripples."""

from dataclasses import dataclass

import numpy as np

from pymoo_sns.search.adaptive.shared.gaussian import Gaussian, Spread, has_settled
from pymoo_sns.search.adaptive.shared.lagrangian import Lagrangian
from pymoo_sns.search.adaptive.shared.part import Evaluated, Members, Part, in_fours, numbered
from pymoo_sns.search.adaptive.shared.walls import fold, lessons, unfold
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.outcomes import outputs_of
from pymoo_sns.search.ranking import UNUSABLE
from pymoo_sns.search.space import Space


@dataclass(frozen=True)
class EvolutionSettings:
    """Lengths are shares of the box's width."""

    shortest: float = 1e-15  # steps at which it has converged
    longest: float = 100.0  # steps at which it has diverged
    wide_above: float = 1e-4  # with shorter steps it is in one basin, and few samples do
    settled: float = 1e-3  # it ends once its values differ by this share of its lag to the record
    stall_windows: int = 6  # it ends if its leaders are no better than so many windows ago
    window: tuple[int, int] = (5, 60)  # the fewest and the most generations in one
    window_samples: int = 15  # for each variable, which a window has beyond the fewest
    stall_checks: int = 5  # generations from one look for a stall to the next
    jolt_odds: float = 0.15  # of a candidate, if there are discrete variables


class Evolution(Part):
    """The samples of a generation fall from `sizes[0]` to `sizes[1]` over the run.

    Attributes:
        record: The best key known; a run that settles far behind it ends early.
        leaders: The best key of each recent generation.
        told: The generation so far: for each batch, the points to learn from, keys and outputs.
    """

    def __init__(
        self,
        space: Space,
        mean: Array,
        spread: Spread,
        sizes: tuple[int, int],
        record: complex,
        settings: EvolutionSettings,
    ) -> None:
        self.space, self.sizes, self.record, self.settings = space, sizes, record, settings
        self.gaussian = Gaussian(unfold(mean), *spread)
        self.lagrangian: Lagrangian | None = None
        self.leaders: list[tuple[float, float]] = []
        self.size, self.progress = sizes[0], 0.0
        self.samples = np.empty((0, len(mean)))  # the last batch, before the fold
        self.told: list[tuple[Array, Array, Array]] = []

    def propose(self, rng: Rng, progress: float) -> tuple[Array, Array]:
        self.progress = progress
        self.samples = self.gaussian.sample(rng, self.size)
        U = fold(self.samples)
        U = self.space.jolt_some(rng, U, self.settings.jolt_odds)
        return numbered(U)

    def observe(self, rng: Rng, results: Evaluated, notes: Array) -> None:
        samples = self.samples[notes[:, 0].astype(np.intp)]
        points = lessons(results.U, samples, self.gaussian.mean)
        self.told.append((points, results.keys, outputs_of(results.outcomes)))
        if sum(len(keys) for _, keys, _ in self.told) < self.size:
            return
        if len(self.told) == 1:
            self.members = Members(results.U, results.keys, results.ids)
        points, keys, outputs = map(np.concatenate, zip(*self.told, strict=True))
        self.told = []
        if n_inequalities := outputs.shape[1] - 1:
            self.lagrangian = self.lagrangian or Lagrangian(n_inequalities)
            keys = self.lagrangian.learn_and_rank(keys, outputs)
        self._close_generation(points, keys)

    def spread(self) -> Spread:
        return Spread(self.gaussian.size, self.gaussian.shape)

    def _close_generation(self, points: Array, keys: Array) -> None:
        order = keys.argsort()
        if keys[order[0]] == UNUSABLE:
            self.finished = not self.gaussian.retreat()
            return
        self.gaussian.update(points[order])
        self.finished = self._is_spent(keys[order])
        first, last = self.sizes
        wide = self.size > last and self.gaussian.typical() > self.settings.wide_above
        self.size = in_fours(last + (first - last) * (1 - self.progress)) if wide else last

    def _is_spent(self, ranked: Array) -> bool:
        """Whether it has converged, stalled, or settled somewhere worse than the record."""
        settings, leader = self.settings, complex(ranked[0])
        if not settings.shortest < self.gaussian.longest() < settings.longest:
            return True
        if has_settled(ranked, self.record, settings.settled):
            return True
        fewest, most = settings.window
        window = min(fewest + settings.window_samples * len(self.gaussian.mean) // self.size, most)
        span = settings.stall_windows * window
        self.leaders.append((leader.real, leader.imag))
        if len(self.leaders) < span or self.gaussian.generation % settings.stall_checks:
            return False
        del self.leaders[:-span]
        then, now = sorted(self.leaders[:window]), sorted(self.leaders[-window:])
        return now[window // 2] >= then[window // 2]
