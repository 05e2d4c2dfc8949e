"""Focusing: a trust region about the best point, in the shape of the valley that it lies in."""

import math

import numpy as np

from pymoo_sns.search.adaptive.parts.model.local import Frame, local_forecast, local_size
from pymoo_sns.search.adaptive.parts.model.steps import Quadratics, constrained_steps, newton_steps
from pymoo_sns.search.adaptive.shared.gaussian import Gaussian, round_shape, scatter
from pymoo_sns.search.adaptive.shared.modelling.forecast import Forecast
from pymoo_sns.search.adaptive.shared.modelling.screen import Screen
from pymoo_sns.search.adaptive.shared.modelling.settings import ModelSettings
from pymoo_sns.search.arrays import Array, Rng

FINE = 0.01  # a variable with cells below this is as good as continuous for a Newton step
ROUNDING, ROUND_UNTIL = 0.2, 30  # the share of a young shape's doubt that is spread evenly
STRETCHES = (0.4, 1.4)  # the least and the most of a factor on each random step
SPARSE = 0.4  # the share of random steps that move only this share of the variables


def _elite_frame(screen: Screen, moving: Array, s: ModelSettings) -> tuple[Frame, Array]:
    """How the best results lie about the very best, and the step from it to their mean."""
    history, dim = screen.history, int(moving.sum())
    count = min(max(s.least_elite, len(history) // 2), s.elite * dim + s.spare_elite, len(history))
    elite = history.points[history.order[:count]][:, moving]
    weights = 0.5 + np.log((count + 0.5) / np.arange(1, count + 1))
    weights, offsets = weights / weights.sum(), elite - elite[0]
    # Few points say little about correlations, and a discrete variable needs room to move.
    doubt = min(s.most_shape_doubt, s.shape_doubt * dim / count)
    grain = screen.axes.cell[moving] / 2
    variances = weights @ offsets**2
    usual = variances[grain == 0].sum() / max(int((grain == 0).sum()), 1)
    even = ROUNDING * usual * min(1, ROUND_UNTIL / len(history))
    extra = doubt * ((1 - ROUNDING) * variances + even) + grain**2 + 1e-28
    shape = (1 - doubt) * scatter(offsets, weights) + round_shape(dim) * extra
    frame = Frame(screen.known[history.best], moving, Gaussian(elite[0], 1.0, shape))
    return frame, weights @ offsets


def _valley_frame(screen: Screen, frame: Frame, s: ModelSettings) -> Frame:
    """The frame at the same volume, stretched where a first model finds the objective flat."""
    shape, dim, Z = frame.shape, len(frame.shape.mean), frame.coordinates(screen.known)
    size = local_size(dim, s, s.bowl_points)
    bowl = local_forecast(screen.history, Z, size, [s.bowl], s.local_length).objective
    _, _, (hessian,) = bowl.expansion(np.zeros(Z.shape[1]))
    curvatures, directions = np.linalg.eigh(hessian[:dim, :dim])
    curvatures = np.abs(curvatures) + s.least_curvature * np.abs(curvatures).max() + 1e-300
    logarithms = -s.curvature_power * np.log(curvatures)
    axes = (shape.axes * shape.lengths) @ directions
    stretched = scatter(axes.T, np.exp(logarithms - logarithms.mean()))
    return frame._replace(shape=Gaussian(shape.mean, 1.0, stretched))


def _random_steps(rng: Rng, shape: Gaussian, n: int) -> Array:
    """Steps of varied length. The last ones move only some of the variables."""
    steps = (shape.sample(rng, n) - shape.mean) * rng.uniform(*STRETCHES, (n, 1))
    sparse = steps[-round(SPARSE * n) :]
    sparse *= rng.random(sparse.shape) < SPARSE
    return steps


def _model_steps(
    rng: Rng, forecast: Forecast, frame: Frame, start: Array, free: Array, radius: float
) -> Array:
    """Steps in the `free` ones of the moving variables toward the models' minimum."""
    x, z = start[frame.moving], frame.coordinates(start[None])[0]
    white = np.zeros((len(x), len(z)))  # how each moving variable changes the coordinates
    white[:, : len(x)] = frame.shape.axes / frame.shape.lengths
    objective = Quadratics(*forecast.objective.expansion(z))
    if not forecast.constraints:
        slope = white @ objective.gradients[0]
        free = free & ~((x <= 0) & (slope > 0)) & ~((x >= 1) & (slope < 0))
    moves, white = np.eye(len(x))[free], white[free]
    if not free.any():
        return moves
    if not forecast.constraints:
        basis, triangle = np.linalg.qr(white.T)
        steps = newton_steps(objective.along(basis.T), radius)
        return np.linalg.solve(triangle, steps.T).T @ moves

    expansions = [model.expansion(z) for model in forecast.constraints]
    values, gradients, hessians = map(np.concatenate, zip(*expansions, strict=True))
    deviations = np.concatenate([model.predict(z[None])[1][0] for model in forecast.constraints])
    limits = Quadratics(values + rng.random() ** 2 * deviations, gradients, hessians)
    reach = radius / np.linalg.norm(white, axis=1)
    low, high = np.maximum(-x[free] / reach, -1), np.minimum((1 - x[free]) / reach, 1)
    white = white * reach[:, None]
    return constrained_steps(objective.along(white), limits.along(white), low, high) * reach @ moves


def focus(rng: Rng, screen: Screen, moving: Array, s: ModelSettings) -> Array:
    """The best of some random steps from the best point, then the best step on from there."""
    axes, history, dim = screen.axes, screen.history, int(moving.sum())
    frame, to_mean = _elite_frame(screen, moving, s)
    curved = dim <= s.most_curved
    if curved and s.curvature_power:
        frame = _valley_frame(screen, frame, s)
    size, Z = local_size(dim, s), frame.coordinates(screen.known)
    forecast = local_forecast(history, Z, size, s.landscapes, s.local_length)
    forecast = forecast.beside(frame.coordinates(screen.pending[-size // 2 :]))
    optimism = s.most_optimism * rng.random() ** 2
    scale = s.least_step * s.step_range ** rng.random()

    def best_step(start: Array, steps: Array) -> Array:
        points = np.tile(start, (len(steps), 1))
        points[:, moving] += steps
        points = axes.valid(points)
        return screen.best(
            points, forecast.promise(frame.coordinates(screen.masked(points)), optimism)
        )

    first = scale * _random_steps(rng, frame.shape, s.candidates)
    first[: int(s.toward_mean * s.candidates)] += to_mean
    leader = best_step(history.points[history.best], first)
    second = [np.zeros((1, dim)), scale / 2 * _random_steps(rng, frame.shape, s.candidates)]
    if curved and s.trust:
        start, free = screen.masked(leader[None])[0], axes.cell[moving] < FINE
        radius = s.trust * scale * math.sqrt(dim)
        second.append(_model_steps(rng, forecast, frame, start, free, radius))
    return best_step(leader, np.vstack(second))
