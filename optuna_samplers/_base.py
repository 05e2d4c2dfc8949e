"""The Optuna sampler that drives any search."""

import math
import secrets
import threading
import zlib
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import numpy as np
from optuna import Study
from optuna.distributions import BaseDistribution
from optuna.samplers import BaseSampler
from optuna.storages import BaseStorage
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from optuna_samplers import _optuna_api
from optuna_samplers._distributions import value_at
from optuna_samplers._encoding import random_param
from optuna_samplers._learner import RECENT
from optuna_samplers._novelty import escape
from optuna_samplers._optuna_api import ConstraintsFunc
from optuna_samplers._replay import Proposal, Replay
from optuna_samplers._tickets import write_ticket
from optuna_samplers._visited import Claim
from pymoo_sns.search.arrays import Array, Rng
from pymoo_sns.search.base import NO_MEMBER, Search
from pymoo_sns.search.checks import check_int, refuse_options
from pymoo_sns.search.limits import MOST_MEMBERS, MOST_VARIABLES, check_count, check_memory
from pymoo_sns.search.space import Space

USUAL_TRIALS = 200  # the length of study that the default populations suit
MOST_TRIALS = 2**63 - 1  # no storage counts further
LARGEST_DEFAULT_SIZE = 100
BYTES_PER_NUMBER = 64  # a double and its working copies
REDRAWS = 2  # proposals asked of the search before a repeated point is changed by force
OTHER_VALUES = 30  # tried for a parameter whose range is not the one searched
CROWD_SHIFT = 0.01  # the most of the way to the members' mean that keeps unseen workers apart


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
        options = self._options()
        if population_size is not None:
            check_int("population_size", population_size, self._method.min_size(options))
            check_count("members (population_size)", population_size, MOST_MEMBERS)
            self._check_memory(options, int(population_size), dim=1)
        if seed is not None:
            check_int("seed", seed, 0)
        if n_trials is not None:
            check_int("n_trials", n_trials, 1)
            check_count("trials (n_trials)", n_trials, MOST_TRIALS)
        if constraints_func is not None and not callable(constraints_func):
            raise TypeError(f"constraints_func must be callable, not {constraints_func!r}")
        self._population_size = population_size
        self._n_trials = n_trials
        self._constraints_func = constraints_func
        self._seed = secrets.randbits(128) if seed is None else int(seed)
        self._reset_caches()

    def _reset_caches(self) -> None:
        self._replays: WeakKeyDictionary[BaseStorage, dict[int, Replay]] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("_replays", "_lock")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ = dict(state)
        self._reset_caches()

    def _options(self, dim: int = 0, **special: Any) -> Any:
        """The search's options for `dim` coordinates; 0 while there is no study yet."""
        return self._method.options_from(vars(self) | special)

    def _signature(self) -> str:
        """The method as tickets name it. Another version of it counts as another method."""
        version = self._method.ticket_version
        return self._name if version == 1 else f"{self._name}/{version}"

    def _default_size(self, n_params: int) -> int:
        growth = math.sqrt((self._n_trials or USUAL_TRIALS) / USUAL_TRIALS)
        size = self._members_per_parameter * (4 + n_params**0.8) * growth
        return min(round(size), LARGEST_DEFAULT_SIZE)

    def _method_for(self, n_objectives: int) -> type[Search[Any]]:
        """The search for a study. Any other than `_method` must take the same options."""
        return self._method

    def _create_search(self, space: Space, n_objectives: int) -> Search[Any]:
        dim = len(space.lb)
        check_count("parameters and choices", dim, MOST_VARIABLES)
        options = self._options(dim)
        fewest = self._method.min_size(options) + 1
        size = int(self._population_size or max(self._default_size(len(space.low)), fewest))
        self._check_memory(options, size, dim)
        return self._method_for(n_objectives)(space, size, options, self._n_trials or math.inf)

    def _check_memory(self, options: Any, size: int, dim: int) -> None:
        need = BYTES_PER_NUMBER * (size + RECENT) * dim + self._method.extra_bytes(
            options, size, dim
        )
        check_memory(f"a population_size of {size:,} with these parameters and options", need)

    def _signs(self, study: Study) -> list[int]:
        """For each objective, the factor that makes it one to minimise."""
        count = len(study.directions)
        most = self._method_for(count).most_objectives
        if count > most:
            name = type(self).__name__
            if most == 1:
                raise ValueError(
                    f"{name} cannot be used for multi-objective optimization, and this study has "
                    f"{count} objectives. Use AdaptiveSNSSampler."
                )
            raise ValueError(f"{name} takes up to {most} objectives, but this study has {count}")
        return [-1 if way == StudyDirection.MAXIMIZE else 1 for way in study.directions]

    def _replay(self, study: Study, *, refresh: bool) -> Replay:
        """The study's replay. Call with the lock held."""
        storage, study_id = _optuna_api.location(study)
        replays = self._replays.setdefault(storage, {})
        if study_id in replays and not refresh:
            return replays[study_id]
        signs, trials = self._signs(study), _optuna_api.all_trials(study)
        # Out of the cache while it changes, so that an interrupt leaves nothing half done.
        replay = replays.pop(study_id, None)
        if replay is None or not replay.follows(trials, signs):
            create = partial(self._create_search, n_objectives=len(signs))
            replay = Replay(self._signature(), signs, create)
        replay.update(trials)
        replays[study_id] = replay
        return replay

    def _proposal(self, study: Study, trial: FrozenTrial) -> Proposal:
        """A value for every known parameter, made once for each trial."""
        number = trial.number
        with self._lock:
            replay = self._replay(study, refresh=False)
            if number in replay.proposals:
                return replay.proposals[number]
            if number not in replay.unfinished:
                replay = self._replay(study, refresh=True)
            rivals = replay.rivals(number)
            values, ticket = self._propose(replay, number, rivals)
            proposal = replay.proposals[number] = Proposal(replay.encoding, values)
        lag = number - min([number, *rivals])
        write_ticket(study, trial, self._signature(), ticket, lag)
        return proposal

    def _propose(self, replay: Replay, number: int, rivals: list[int]) -> tuple[list[float], Array]:
        """The values of a new point, and its ticket."""
        if not replay.encoding.layout:
            return [], np.full(self._method.ticket_width, NO_MEMBER)
        rng, search, space = self._rng(number), replay.search, replay.encoding.space
        claim = partial(replay.claim, number=number, rivals=rivals)
        crowded = bool(rivals) and len(search.X) > 0 and replay.hides_a_point(rivals)
        taken = replay.under_way(rng, rivals if search.wants_outcomes else [], hidden=crowded)
        for _ in range(REDRAWS):
            X, tickets = search.propose_beside(rng, number, taken)
            if crowded:  # two workers must not make the same clipped or copied point unseen
                X = X + CROWD_SHIFT * rng.random() * (search.X.mean(axis=0) - X)
            values = space.decode(X)
            if rng.random() < self._jolt_odds:
                values = space.jolt(rng, values)
            if search.spent < 2:  # too early to tell whether ranges depend on each other
                values = replay.encoding.off_the_ends(values)
            row = values[0].tolist()
            if claim(row) is Claim.FREE:
                return row, tickets[0]
            taken = taken.including(space.encode(values))
        return escape(rng, space, replay.visited, row, claim), tickets[0]

    def _rng(self, number: int, name: str = "") -> Rng:
        return np.random.default_rng([number, zlib.crc32(name.encode()) + bool(name), self._seed])

    def _param(
        self, study: Study, number: int, proposal: Proposal, name: str, asked: BaseDistribution
    ) -> Any:
        encoding, values = proposal
        if encoding.fits(name, asked):
            return encoding.param(values, name, asked)
        rng = self._rng(number, name)
        if name not in encoding.layout:
            return random_param(rng, asked)
        # Another range than the one searched, so the point moves: it must not land on an old one.
        param = encoding.carried_over(values, name, asked, rng.random())
        with self._lock:
            replay = self._replay(study, refresh=False)
            if replay.encoding is not encoding:
                return param
            for _ in range(OTHER_VALUES):
                values[encoding.columns[name]] = encoding.value(name, asked, param)
                if replay.claim(values, number, rivals=[]) is Claim.FREE:
                    break
                param = value_at(asked, rng.random())
        return param

    def infer_relative_search_space(
        self, study: Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        with self._lock:
            replay = self._replay(study, refresh=True)
            return {
                name: d for name, d in replay.encoding.steady.items() if name in replay.suggested
            }

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        proposal = self._proposal(study, trial)
        return {
            name: self._param(study, trial.number, proposal, name, distribution)
            for name, distribution in search_space.items()
        }

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        proposal = self._proposal(study, trial)
        return self._param(study, trial.number, proposal, param_name, param_distribution)

    def after_trial(
        self, study: Study, trial: FrozenTrial, state: TrialState, values: Sequence[float] | None
    ) -> None:
        if self._constraints_func is not None:
            _optuna_api.store_constraints(self._constraints_func, study, trial, state)
