"""Real tuning tasks on data sets that ship with scikit-learn. Each returns a validation loss."""

import warnings
from collections.abc import Callable
from functools import cache

import numpy as np
import optuna
from sklearn import config_context, datasets
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import LogisticRegression, SGDClassifier
from sklearn.model_selection import KFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.preprocessing import scale
from sklearn.svm import SVC, SVR
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor


@cache
def _data(name: str) -> tuple[np.ndarray, np.ndarray]:
    X, y = getattr(datasets, f"load_{name}")(return_X_y=True)
    return scale(X[:450]), scale(y) if name == "diabetes" else y[:450]


def _loss(model, name: str) -> float:
    """One less the accuracy or the R², over three folds."""
    X, y = _data(name)
    folds = KFold(3, shuffle=True, random_state=0).split(X)
    with warnings.catch_warnings(), config_context(skip_parameter_validation=True):
        warnings.simplefilter("ignore")
        return 1 - np.mean([model.fit(X[a], y[a]).score(X[b], y[b]) for a, b in folds])


def svr_diabetes(trial: optuna.Trial) -> float:
    model = SVR(
        C=trial.suggest_float("C", 1e-3, 1e2, log=True),
        gamma=trial.suggest_float("gamma", 1e-4, 10, log=True),
        epsilon=trial.suggest_float("epsilon", 0, 1.5),
        kernel=trial.suggest_categorical("kernel", ["rbf", "sigmoid"]),
        max_iter=3000,
    )
    return _loss(model, "diabetes")


def tree_diabetes(trial: optuna.Trial) -> float:
    model = DecisionTreeRegressor(
        max_depth=trial.suggest_int("depth", 1, 16),
        min_samples_leaf=trial.suggest_int("leaf", 1, 80, log=True),
        max_features=trial.suggest_float("features", 0.1, 1),
        ccp_alpha=trial.suggest_float("pruning", 1e-5, 0.3, log=True),
        splitter=trial.suggest_categorical("splitter", ["best", "random"]),
        random_state=0,
    )
    return _loss(model, "diabetes")


def sgd_cancer(trial: optuna.Trial) -> float:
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


def ridge_diabetes(trial: optuna.Trial) -> float:
    model = KernelRidge(
        alpha=trial.suggest_float("alpha", 1e-5, 1e3, log=True),
        gamma=trial.suggest_float("gamma", 1e-4, 10, log=True),
        kernel=trial.suggest_categorical("kernel", ["rbf", "laplacian", "cosine"]),
    )
    return _loss(model, "diabetes")


def conditional_digits(trial: optuna.Trial) -> float:
    kind = trial.suggest_categorical("model", ["svc", "neighbours", "tree", "logistic"])
    if kind == "svc":
        C = trial.suggest_float("svc_C", 1e-2, 1e3, log=True)
        model = SVC(C=C, gamma=trial.suggest_float("svc_gamma", 1e-5, 1, log=True))
    elif kind == "neighbours":
        weights = trial.suggest_categorical("weights", ["uniform", "distance"])
        model = KNeighborsClassifier(trial.suggest_int("k", 1, 50), weights=weights)
    elif kind == "tree":
        model = DecisionTreeClassifier(max_depth=trial.suggest_int("depth", 1, 20), random_state=0)
    else:
        model = LogisticRegression(C=trial.suggest_float("lr_C", 1e-4, 1e2, log=True), max_iter=20)
    return _loss(model, "digits")


TASKS: dict[str, Callable[[optuna.Trial], float]] = {
    task.__name__: task
    for task in (svr_diabetes, tree_diabetes, sgd_cancer, ridge_diabetes, conditional_digits)
}
