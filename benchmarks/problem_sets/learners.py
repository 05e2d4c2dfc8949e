"""Small tuning tasks on the data sets of scikit-learn. Each returns a validation loss.

A trial takes a few milliseconds. The last three have wide conditional spaces, and the two that
train in rounds report after each one, so that a pruner can stop them.
"""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np
import optuna
from scipy.special import log_softmax
from sklearn import config_context, datasets
from sklearn.decomposition import PCA
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import ElasticNet, SGDClassifier
from sklearn.neighbors import KNeighborsRegressor
from sklearn.preprocessing import scale
from sklearn.svm import SVC, SVR
from sklearn.tree import DecisionTreeRegressor

TRAINING_ROWS, ROWS = 180, 440
ROUNDS = 9
DIVERGED = 10.0  # the loss of a model that blew up


@cache
def _data(name: str) -> tuple[np.ndarray, ...]:
    """Training inputs and targets, then those for validation."""
    if name == "friedman":
        X, y = datasets.make_friedman1(ROWS, noise=0.5, random_state=0)
    else:
        X, y = getattr(datasets, f"load_{name}")(return_X_y=True)
    rows = np.random.default_rng(0).permutation(len(X))[:ROWS]
    X, y = scale(X)[rows], (scale(y) if y.dtype == float else y)[rows]
    return X[:TRAINING_ROWS], y[:TRAINING_ROWS], X[TRAINING_ROWS:], y[TRAINING_ROWS:]


def _loss(model, name: str, features=None) -> float:
    """The error rate or the mean squared error, after an optional step that picks features."""
    X, y, X_valid, y_valid = _data(name)
    with warnings.catch_warnings(), config_context(skip_parameter_validation=True):
        warnings.simplefilter("ignore")
        if features is not None:
            X, X_valid = features.fit_transform(X, y), features.transform(X_valid)
        guess = model.fit(X, y).predict(X_valid)
    errors = (guess - y_valid) ** 2 if y.dtype == float else guess != y_valid
    return min(float(errors.mean()), DIVERGED)


def _last_loss(trial: optuna.Trial, losses: Iterable[float]) -> float:
    """Report each round's loss until the pruner objects."""
    with np.errstate(all="ignore"):
        for step, raw in enumerate(losses, 1):
            loss = float(raw) if raw < DIVERGED else DIVERGED
            trial.report(loss, step)
            if step < ROUNDS and trial.should_prune():
                raise optuna.TrialPruned
    return loss


def svr(trial: optuna.Trial) -> float:
    model = SVR(
        C=trial.suggest_float("C", 1e-3, 1e2, log=True),
        gamma=trial.suggest_float("gamma", 1e-4, 10, log=True),
        epsilon=trial.suggest_float("epsilon", 0, 1.5),
        kernel=trial.suggest_categorical("kernel", ["rbf", "sigmoid"]),
        max_iter=1000,
    )
    return _loss(model, "diabetes")


def tree(trial: optuna.Trial) -> float:
    model = DecisionTreeRegressor(
        max_depth=trial.suggest_int("depth", 1, 16),
        min_samples_leaf=trial.suggest_int("leaf", 1, 80, log=True),
        max_features=trial.suggest_float("features", 0.1, 1),
        ccp_alpha=trial.suggest_float("pruning", 1e-5, 0.3, log=True),
        splitter=trial.suggest_categorical("splitter", ["best", "random"]),
        random_state=0,
    )
    return _loss(model, "diabetes")


def sgd(trial: optuna.Trial) -> float:
    model = SGDClassifier(
        loss=trial.suggest_categorical("loss", ["hinge", "log_loss", "modified_huber"]),
        alpha=trial.suggest_float("alpha", 1e-7, 10, log=True),
        l1_ratio=trial.suggest_float("l1_ratio", 0, 1),
        eta0=trial.suggest_float("eta0", 1e-5, 10, log=True),
        learning_rate=trial.suggest_categorical("schedule", ["constant", "invscaling"]),
        max_iter=trial.suggest_int("epochs", 1, 20),
        penalty="elasticnet",
        random_state=0,
    )
    return _loss(model, "breast_cancer")


def svc(trial: optuna.Trial) -> float:
    kernel = trial.suggest_categorical("kernel", ["rbf", "poly", "sigmoid"])
    model = SVC(
        C=trial.suggest_float("C", 1e-3, 1e3, log=True),
        gamma=trial.suggest_float("gamma", 1e-5, 10, log=True),
        kernel=kernel,
        degree=trial.suggest_int("degree", 2, 5) if kernel == "poly" else 3,
        coef0=0 if kernel == "rbf" else trial.suggest_float("coef0", -2, 2),
        max_iter=300,
    )
    return _loss(model, "breast_cancer")


def _regressor(trial: optuna.Trial):
    kind = trial.suggest_categorical("model", ["svr", "ridge", "neighbours", "tree", "linear"])
    if kind == "svr":
        return SVR(
            C=trial.suggest_float("svr_C", 1e-2, 1e3, log=True),
            gamma=trial.suggest_float("svr_gamma", 1e-4, 10, log=True),
            epsilon=trial.suggest_float("svr_epsilon", 1e-3, 1, log=True),
            max_iter=1000,
        )
    if kind == "ridge":
        kernel = trial.suggest_categorical("ridge_kernel", ["rbf", "laplacian", "poly"])
        return KernelRidge(
            alpha=trial.suggest_float("ridge_alpha", 1e-5, 1e2, log=True),
            gamma=trial.suggest_float("ridge_gamma", 1e-4, 10, log=True),
            kernel=kernel,
            degree=trial.suggest_int("ridge_degree", 2, 5) if kernel == "poly" else 3,
        )
    if kind == "neighbours":
        weights = trial.suggest_categorical("weights", ["uniform", "distance"])
        k = trial.suggest_int("k", 1, 50, log=True)
        return KNeighborsRegressor(k, weights=weights, algorithm="brute")
    if kind == "tree":
        return DecisionTreeRegressor(
            max_depth=trial.suggest_int("depth", 1, 16),
            min_samples_leaf=trial.suggest_int("leaf", 1, 40, log=True),
            random_state=0,
        )
    return ElasticNet(
        alpha=trial.suggest_float("linear_alpha", 1e-4, 10, log=True),
        l1_ratio=trial.suggest_float("l1_ratio", 0.01, 1),
    )


def pipeline(trial: optuna.Trial) -> float:
    """A choice of features and of model: 17 parameters, of which a trial has 4 to 7."""
    kind, features = trial.suggest_categorical("features", ["all", "pca", "best"]), None
    if kind == "pca":
        features = PCA(trial.suggest_int("components", 2, 10), svd_solver="full")
    elif kind == "best":
        features = SelectKBest(f_regression, k=trial.suggest_int("kept", 2, 10))
    return _loss(_regressor(trial), "friedman", features)


def _linear_learner(trial: optuna.Trial) -> Callable:
    ridge = trial.suggest_float("linear_ridge", 1e-3, 1e3, log=True)

    def learn(X, residuals, everything):
        gram = X.T @ X + ridge * np.eye(X.shape[1])
        return everything @ np.linalg.solve(gram, X.T @ residuals)

    return learn


def _tree_learner(trial: optuna.Trial) -> Callable:
    depthwise = trial.suggest_categorical("growth", ["depthwise", "leafwise"]) == "depthwise"
    model = DecisionTreeRegressor(
        max_depth=trial.suggest_int("depth", 1, 8) if depthwise else None,
        max_leaf_nodes=None if depthwise else trial.suggest_int("leaves", 2, 64, log=True),
        min_samples_leaf=trial.suggest_int("leaf", 1, 60, log=True),
        min_impurity_decrease=trial.suggest_float("gain", 1e-7, 0.3, log=True),
        max_features=trial.suggest_float("columns", 0.1, 1),
        random_state=np.random.RandomState(0),
    )

    def learn(X, residuals, everything):
        with config_context(skip_parameter_validation=True):
            model.fit(X, residuals, check_input=False)
        return model.tree_.predict(everything)[:, 0]

    return learn


def _boosted(trial: optuna.Trial) -> Iterator[float]:
    booster = trial.suggest_categorical("booster", ["linear", "trees", "dropout"])
    rate = trial.suggest_float("rate", 1e-2, 1.5, log=True)
    share = trial.suggest_float("rows", 0.2, 1)
    huber = trial.suggest_categorical("loss", ["squared", "huber"]) == "huber"
    cap = trial.suggest_float("huber_cap", 0.03, 3, log=True) if huber else np.inf
    learn = _linear_learner(trial) if booster == "linear" else _tree_learner(trial)
    dropout = trial.suggest_float("dropout", 1e-3, 0.7, log=True) if booster == "dropout" else 0

    X, y, X_valid, y_valid = _data("friedman")
    everything = np.concatenate([X, X_valid]).astype(np.float32)
    rng, stages = np.random.default_rng(0), np.zeros((ROUNDS, len(everything)))
    for stage in stages:
        rows = np.flatnonzero(rng.random(len(X)) < share)
        guess = stages[rng.random(ROUNDS) >= dropout].sum(axis=0)
        residuals = np.clip(y[rows] - guess[rows], -cap, cap)
        stage[:] = rate * learn(everything[rows], residuals, everything)
        yield np.mean((stages.sum(axis=0)[len(X) :] - y_valid) ** 2)


def boosting(trial: optuna.Trial) -> float:
    """Gradient boosting of lines or trees: 13 parameters, of which a trial has 5 to 11."""
    return _last_loss(trial, _boosted(trial))


def _optimiser(trial: optuna.Trial) -> Callable:
    """A function from a gradient and its two running moments to a step."""
    if trial.suggest_categorical("optimiser", ["sgd", "adam"]) == "sgd":
        rate = trial.suggest_float("sgd_rate", 1e-4, 3, log=True)
        momentum = trial.suggest_float("momentum", 0, 0.99)

        def sgd_step(gradient, moments):
            moments[0] = momentum * moments[0] + gradient
            return rate * moments[0]

        return sgd_step
    rate = trial.suggest_float("adam_rate", 1e-5, 0.3, log=True)
    haste = trial.suggest_float("adam_haste", 0.01, 1, log=True)

    def adam_step(gradient, moments):
        moments[0] += haste * (gradient - moments[0])
        moments[1] += 0.01 * (gradient**2 - moments[1])
        return rate * moments[0] / (np.sqrt(moments[1]) + 1e-8)

    return adam_step


def _trained(trial: optuna.Trial) -> Iterator[float]:
    layers = range(trial.suggest_int("layers", 1, 3))
    widths = [64, *(trial.suggest_int(f"width_{i}", 4, 48, log=True) for i in layers), 10]
    dropouts = [trial.suggest_float(f"dropout_{i}", 0, 0.7) for i in layers]
    leak = {"relu": 0.0, "leaky": 0.2, "abs": -1.0}[
        trial.suggest_categorical("activation", ["relu", "leaky", "abs"])
    ]
    decay = trial.suggest_float("decay", 1e-6, 1, log=True)
    spread = trial.suggest_float("spread", 0.05, 3, log=True)
    step = _optimiser(trial)

    X, y, X_valid, y_valid = _data("digits")
    rng = np.random.default_rng(0)
    weights = [rng.normal(0, spread / a**0.5, (a, b)) for a, b in pairwise(widths)]
    moments = [np.zeros((2, *W.shape)) for W in weights]

    def forward(A, dropouts):
        inputs, slopes = [A], []
        for W, dropout in zip(weights, dropouts, strict=False):
            Z = inputs[-1] @ W
            kept = (rng.random(Z.shape) >= dropout) / (1 - dropout) if dropout else 1
            slopes.append(np.where(Z > 0, 1, leak) * kept)
            inputs.append(Z * slopes[-1])
        return inputs, slopes, log_softmax(inputs[-1] @ weights[-1], axis=1)

    for _ in range(ROUNDS):
        for rows in rng.permutation(len(X)).reshape(2, -1):
            inputs, slopes, log_odds = forward(X[rows], dropouts)
            error = (np.exp(log_odds) - np.eye(10)[y[rows]]) / len(rows)
            for i in reversed(range(len(weights))):
                gradient = inputs[i].T @ error + decay * weights[i]
                error = error @ weights[i].T * slopes[i - 1] if i else error
                weights[i] -= step(gradient, moments[i])
        log_odds = forward(X_valid, [0] * len(dropouts))[2]
        yield -log_odds[np.arange(len(y_valid)), y_valid].mean()


def network(trial: optuna.Trial) -> float:
    """A perceptron of 1 to 3 layers: 15 parameters, of which a trial has 9 to 13."""
    return _last_loss(trial, _trained(trial))


TASKS: dict[str, Callable[[optuna.Trial], float]] = {
    task.__name__: task for task in (svr, tree, sgd, svc, pipeline, boosting, network)
}
