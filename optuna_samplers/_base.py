"""The Optuna sampler that drives any search."""

import math
import threading
import zlib
from collections.abc import Sequence
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import numpy as np
from optuna import Study
from optuna.distributions import BaseDistribution, CategoricalDistribution
from optuna.samplers import BaseSampler
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from optuna_samplers import _optuna_api
from optuna_samplers._encoding import Encoding, nearest_value, value_at
from optuna_samplers._optuna_api import ConstraintsFunc
from optuna_samplers._replay import Replay
from optuna_samplers._tickets import write_ticket
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.base import Search
from pymoo_sns.search.checks import check_int, refuse_options
from pymoo_sns.search.limits import check_memory
from pymoo_sns.search.space import Space

USUAL_TRIALS = 200
REDRAWS, OTHER_VALUES = 2, 30


class SearchSampler(BaseSampler):
    """Runs a search under Optuna. A subclass names the search and keeps its options as attributes.

    The sampler holds only caches: any new object reaches the same state from the study's trials.
    """

    _method: ClassVar[type[Search[Any]]]
    _name: ClassVar[str]  # stored in tickets
    _members_per_parameter: ClassVar[float] = 1.0
    # A small population soon agrees on a variable, and then has no difference left to move it by.
    _jolt_odds: ClassVar[float] = 0.2

    def __init__(
        self,
        *,
        population_size: int | None = None,
        seed: int | None = None,
        n_trials: int | None = None,
        constraints_func: ConstraintsFunc | None = None,
        **kwargs: Any,
    ) -> None:
        refuse_options(type(self), kwargs)
        fewest = self._method.min_size(self._options())
        for name, value, low in (
            ("population_size", population_size, fewest),
            ("seed", seed, 0),
            ("n_trials", n_trials, 1),
        ):
            if value is not None:
                check_int(name, value, low)
        if constraints_func is not None and not callable(constraints_func):
            raise TypeError(f"constraints_func must be callable, not {constraints_func!r}")
        self._population_size, self._n_trials = population_size, n_trials
        self._constraints_func = constraints_func
        self._seed: Any = np.random.SeedSequence(seed).entropy
        self.__setstate__({})

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_replays", "_lock")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._replays: WeakKeyDictionary[Any, dict[int, Replay]] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def _options(self, dim: int = 0, **special: Any) -> Any:
        """The search's options for `dim` coordinates; 0 while there is no study yet."""
        return self._method.options_from(vars(self) | special)

    def _signature(self) -> str:
        """The method as tickets name it. Another version of it counts as another method."""
        version = self._method.ticket_version
        return self._name if version == 1 else f"{self._name}/{version}"

    def _default_size(self, n_params: int) -> int:
        growth = math.sqrt((self._n_trials or USUAL_TRIALS) / USUAL_TRIALS)
        return min(round(self._members_per_parameter * (4 + n_params**0.8) * growth), 100)

    def _create_search(self, space: Space) -> Search[Any]:
        options = self._options(len(space.lb))
        fewest = self._method.min_size(options) + 1
        size = int(self._population_size or max(self._default_size(len(space.low)), fewest))
        check_memory(f"a population_size of {size:,}", 64 * size * len(space.lb))
        return self._method(space, size, options, self._n_trials or math.inf)

    def _replay(self, study: Study, *, refresh: bool) -> Replay:
        """The study's replay. Call with the lock held."""
        _optuna_api.refuse_several_objectives(self, study)
        storage, study_id = _optuna_api.location(study)
        replays = self._replays.setdefault(storage, {})
        if study_id in replays and not refresh:
            return replays[study_id]
        # Out of the cache while it changes, so that an interrupt leaves nothing half done.
        replay, trials = replays.pop(study_id, None), _optuna_api.all_trials(study)
        if replay is None or not replay.follows(trials):
            sign = -1 if study.direction == StudyDirection.MAXIMIZE else 1
            replay = Replay(self._signature(), sign, self._create_search)
        replay.update(trials)
        replays[study_id] = replay
        return replay

    def _proposal(self, study: Study, trial: FrozenTrial) -> tuple[Encoding, list[float]]:
        """A value for every known parameter, made once for each trial."""
        with self._lock:
            replay = self._replay(study, refresh=False)
            if trial.number in replay.proposals:
                return replay.proposals[trial.number]
            if trial.number not in replay.unfinished:
                replay = self._replay(study, refresh=True)
            values, ticket = self._propose(replay, trial.number)
            proposal = replay.proposals[trial.number] = (replay.encoding, values[0].tolist())
        write_ticket(study, trial, self._signature(), ticket[0])
        return proposal

    def _propose(self, replay: Replay, number: int) -> tuple[Array, Array]:
        if not replay.encoding.layout:
            return np.empty((1, 0)), np.full((1, self._method.ticket_width), -1)
        rng, search, space = self._rng(number), replay.search, replay.encoding.space
        crowded = replay.has_hidden_rival(number) and len(search.X)
        for _ in range(REDRAWS):
            if search.wants_outcomes:
                X, ticket = search.propose_beside(rng, number, replay.under_way(rng, number))
            else:
                X, ticket = search.propose_one(rng, number)
            if crowded:  # two workers must not make the same clipped or copied point unseen
                X += 0.01 * rng.random() * (search.X.mean(axis=0) - X)
            values = space.decode(X)
            if rng.random() < self._jolt_odds:
                values = space.jolt(rng, values)
            if values not in replay.visited:
                return values, ticket
        return replay.visited.escape(rng, values), ticket

    def _rng(self, number: int, name: str = "") -> Rng:
        return np.random.default_rng([number, zlib.crc32(name.encode()) + bool(name), self._seed])

    def infer_relative_search_space(
        self, study: Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        with self._lock:
            replay = self._replay(study, refresh=True)
            layout, steady = replay.encoding.layout, replay.ranges.is_steady
            return {k: d for k, d in layout.items() if k in replay.suggested and steady(k)}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        proposal = self._proposal(study, trial)
        return {k: self._param(study, trial, proposal, k, d) for k, d in search_space.items()}

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        return self._param(
            study, trial, self._proposal(study, trial), param_name, param_distribution
        )

    def _param(
        self,
        study: Study,
        trial: FrozenTrial,
        proposal: tuple[Encoding, list[float]],
        name: str,
        asked: BaseDistribution,
    ) -> Any:
        encoding, values = proposal
        known = encoding.layout.get(name)
        if known is asked or known == asked:
            return encoding.param(values, name)
        rng = self._rng(trial.number, name)
        if known is None or isinstance(known, CategoricalDistribution) != isinstance(
            asked, CategoricalDistribution
        ):
            return value_at(asked, rng.uniform(-1, 1))
        # Another range than the one searched: take the nearest value, unless that repeats a point.
        param = nearest_value(asked, encoding.param(values, name))
        with self._lock:
            replay = self._replay(study, refresh=False)
            for _ in range(OTHER_VALUES):
                values[encoding.columns[name]] = encoding.value(name, {name: param})
                if replay.encoding is not encoding or np.array([values]) not in replay.visited:
                    break
                param = value_at(asked, rng.uniform(-1, 1))
        return param

    def after_trial(
        self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None
    ) -> None:
        if self._constraints_func is not None:
            _optuna_api.store_constraints(self._constraints_func, study, trial, state)
