"""The ways to start a part: where, and at what size. Each returns None where it does not apply."""

import math
from dataclasses import replace

import numpy as np

from pymoo_sns.search.adaptive.parts.descent.descent import Descent
from pymoo_sns.search.adaptive.parts.discrete.discrete import Discrete
from pymoo_sns.search.adaptive.parts.evolution import Evolution, EvolutionSettings
from pymoo_sns.search.adaptive.parts.front.guided.guide import Guide
from pymoo_sns.search.adaptive.parts.front.guided.settings import GuideSettings
from pymoo_sns.search.adaptive.parts.front.population import usual_size
from pymoo_sns.search.adaptive.parts.model.model import Model
from pymoo_sns.search.adaptive.parts.network.network import Network
from pymoo_sns.search.adaptive.parts.noise.averaging import Averaging
from pymoo_sns.search.adaptive.parts.noise.repeats import Repeats
from pymoo_sns.search.adaptive.parts.sweep import Sweep
from pymoo_sns.search.adaptive.shared.gaussian import Spread, round_shape, tempered
from pymoo_sns.search.adaptive.shared.modelling.start import first_points
from pymoo_sns.search.adaptive.shared.part import Part, in_fours
from pymoo_sns.search.adaptive.situation import Situation
from pymoo_sns.search.adaptive.starts import beside_walls, hopped, scattered
from pymoo_sns.search.arrays import Array, Rng

FEWEST = 4  # members

# Descents


def _descent(s: Situation, starts: Array, loose: bool = False) -> Part | None:
    openings, settings = s.settings.openings, s.settings.descent
    if not 0 < s.n_real <= min(openings.most_real, s.rounds.left() / openings.fewest_gradients):
        return None
    known = s.best if s.settled & DESCENTS else None
    return Descent(
        s.space, starts, s.best_key, settings, constrained=s.constrained, known=known, loose=loose
    )


def _candidates(s: Situation, per_variable: float) -> int:
    """Under constraints the best of several is merely the most feasible, and always alike."""
    most = s.settings.openings.most_candidates
    return 1 if s.constrained else in_fours(per_variable * min(s.dim, most))


def refine(s: Situation, rng: Rng) -> Part | None:
    """From the user's start, even if a random point has done better."""
    if s.given is None or s.rounds.start:
        return None
    return _descent(s, s.given[None], loose=True)


def descend(s: Situation, rng: Rng) -> Part | None:
    """From the best point, or from a better one among a few near the walls."""
    if s.settled & DESCENTS:
        return None
    starts, settings = s.best[None], s.settings.openings
    if s.rounds.left() > settings.first_candidates_from * s.dim:
        n = _candidates(s, settings.first_candidates) - 1
        starts = np.vstack([starts, beside_walls(rng, s.space, n, settings)])
    return _descent(s, starts, loose=True)


def descend_afresh(s: Situation, rng: Rng) -> Part | None:
    """From the best of a few random points."""
    settings = s.settings.openings
    starts = scattered(rng, s.space, _candidates(s, settings.candidates), settings)
    return _descent(s, starts, loose=True)


def hop(s: Situation, rng: Rng) -> Part | None:
    """Basin hopping: change a little of the best point, and descend from there."""
    return _descent(s, hopped(rng, s.space, s.best, s.settings.openings))


def polish(s: Situation, rng: Rng) -> Part | None:
    """From the best point, unless a descent has already ended there."""
    return None if s.settled & DESCENTS else _descent(s, s.best[None])


DESCENTS = frozenset({refine, descend, descend_afresh, hop, polish})

# Gaussians


def _few_samples(s: Situation) -> int:
    settings = s.settings.openings
    base, per_variable = settings.few_samples
    return max(in_fours(base + per_variable * min(s.dim, settings.most_few)), 2 * FEWEST)


def _many_samples(s: Situation, per_variable: float, budget: float) -> int:
    settings = s.settings.openings
    wealth = budget / (settings.usual_budget * s.dim)
    usual = per_variable * min(s.dim, settings.most_many)
    samples = in_fours(usual * min(wealth, math.sqrt(wealth)))
    return min(max(samples, _few_samples(s)), settings.largest)


def _round(s: Situation, size: float) -> Spread:
    return Spread(size, round_shape(s.dim))


def _evolution(
    s: Situation, mean: Array, spread: Spread, samples: int, settings: EvolutionSettings
) -> Part:
    fixed = s.options.pop_size
    sizes = (fixed, fixed) if fixed else (samples, _few_samples(s))
    # A large Gaussian is slow, so it is not given up for lagging behind a descent.
    record = s.crowd_key if samples > _few_samples(s) else s.best_key
    return Evolution(s.space, mean, spread, sizes, record, settings)


def _middle(s: Situation, rng: Rng) -> Array:
    """Where a wide Gaussian starts: amid the better first points, or later anywhere central."""
    if s.rounds.start or s.estimates:
        return 0.5 + s.settings.openings.central * rng.uniform(-1, 1, s.dim)
    return s.centre


def survey(s: Situation, rng: Rng) -> Part:
    """A large Gaussian over the whole box."""
    openings = s.settings.openings
    samples = _many_samples(s, openings.survey_samples, s.rounds.length())
    settings = replace(s.settings.evolution, shortest=openings.survey_shortest)
    return _evolution(s, _middle(s, rng), _round(s, openings.wide), samples, settings)


def second_survey(s: Situation, rng: Rng) -> Part | None:
    """A large Gaussian about the best point, if enough is left to pay for one."""
    openings = s.settings.openings
    if s.rounds.left() < openings.second_least * s.dim:
        return None
    samples = _many_samples(s, openings.survey_samples, openings.second_wealth * s.rounds.left())
    settings = replace(s.settings.evolution, settled=openings.restart_settled)
    return _evolution(s, s.best, _round(s, openings.second_wide), samples, settings)


def refine_roughly(s: Situation, rng: Rng) -> Part | None:
    """A small Gaussian after `refine`, in case kinks or ripples have stopped that descent."""
    if s.given is None or s.rounds.start or not s.n_real:
        return None
    way = float(np.abs(s.best - s.given).max())
    size = min(max(way, s.settings.openings.least_way), s.settings.openings.wide)
    return _evolution(s, s.best, _round(s, size), _few_samples(s), s.settings.evolution)


def restart(s: Situation, rng: Rng) -> Part:
    """A small Gaussian anywhere."""
    openings = s.settings.openings
    spread = _round(s, openings.wide * (openings.narrow / openings.wide) ** rng.random())
    mean = 0.5 + openings.inside * rng.uniform(-1, 1, s.dim)
    settings = replace(s.settings.evolution, settled=openings.restart_settled)
    return _evolution(s, mean, spread, _few_samples(s), settings)


# Other parts


def network(s: Situation, rng: Rng) -> Part | None:
    """Over the whole box; or, with few evaluations for its size, about the best point."""
    settings, budget, fixed = s.settings.openings, s.rounds.left(), s.options.pop_size
    if budget < settings.network_least * s.dim:
        return None
    reach = min(max(budget / (settings.network_wide * s.dim**2), settings.network_narrowest), 1)
    # It need not learn again which directions are steep.
    spread = Spread(reach, tempered(s.spread.shape, settings.network_shape))
    wealth = budget / (settings.network_usual * s.dim)
    members = settings.network_members * s.dim * wealth**settings.network_growth
    members = min(members, budget / settings.network_generations, settings.largest)
    sizes = (fixed, fixed) if fixed else (in_fours(max(members, settings.network_smallest)), FEWEST)
    return Network(s.space, s.best, spread, sizes, s.crowd_key, s.settings.network)


def sweep(s: Situation, rng: Rng) -> Part | None:
    """Along the real variables of the best point. Under constraints they rarely move alone."""
    if s.constrained or not s.n_real:
        return None
    axes = rng.permutation(np.flatnonzero(s.space.real()))
    return Sweep(s.best, s.best_key, axes, s.settings.sweep)


def _discrete(s: Situation, starts: Array) -> Part | None:
    if not len(s.space.discrete):
        return None
    return Discrete(s.space, starts, s.options.pop_size, s.settings.discrete)


def shuffle(s: Situation, rng: Rng) -> Part | None:
    """Discrete moves from the best point."""
    return _discrete(s, s.best[None])


def shuffle_afresh(s: Situation, rng: Rng) -> Part | None:
    """Discrete moves from anywhere, if there are no real variables."""
    return None if s.n_real else _discrete(s, rng.random((s.settings.discrete.batch, s.dim)))


def new_model(s: Situation) -> Part:
    settings = replace(s.settings.model, batch_size=s.options.pop_size or FEWEST)
    n_first = first_points(len(s.space.low), s.rounds.horizon)
    if s.options.n_objectives > 1:
        return Guide(s.space, n_first, GuideSettings(settings, s.settings.front))
    return Model(s.space, n_first, settings)


def model(s: Situation, rng: Rng) -> Part | None:
    """The model, which has overheard every result so far."""
    return s.listener


# With several objectives


def front(s: Situation, rng: Rng) -> Part | None:
    """The one population of the whole run, at the size for the latest forecast of the budget."""
    if s.front is not None:
        usual = usual_size(s.options.n_objectives, s.rounds.horizon, s.settings.front)
        s.front.size, s.front.batch_size = s.options.pop_size or usual, s.options.pop_size
    return s.front


# Under noise


def average(s: Situation, rng: Rng) -> Part:
    """From the user's start, if there is one."""
    openings, fixed = s.settings.openings, s.options.pop_size
    most = _many_samples(s, openings.noisy_samples, s.rounds.left())
    least = max(_few_samples(s), in_fours(most * openings.noisy_least))
    sizes = (fixed, fixed) if fixed else (least, most)
    mean = _middle(s, rng) if s.given is None or s.estimates else s.given
    spread = _round(s, openings.wide)
    if s.estimates and s.rounds.spent == s.rounds.start:  # a new round goes on from the last
        mean, spread = s.estimates[0].point, s.spread
    return Averaging(s.space, mean, spread, sizes, s.settings.averaging)


def repeat(s: Situation, rng: Rng) -> Part | None:
    """Choose among the recommended points, the user's start and the luckiest; measure one."""
    points = [estimate.point for estimate in s.estimates] + ([] if s.given is None else [s.given])
    left = int(s.rounds.left())
    rivals = np.array([*points, s.best])[: max(left // (2 * FEWEST), 1)]
    batch = min(s.options.pop_size or FEWEST, max(left // 4, 1))
    return Repeats(rivals, batch)
