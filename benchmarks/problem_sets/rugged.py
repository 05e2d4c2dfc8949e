"""The two standard suites of continuous functions."""

from pymoo.core.problem import Problem

from pymoo_sns.problems import BBOB, suite


def bbob(n_var: int = 10, instance: int = 15) -> dict[str, Problem]:
    return {f"bbob-f{f}": BBOB(f, n_var, instance=instance) for f in range(1, 25)}


def cec2017(n_var: int = 10) -> dict[str, Problem]:
    return suite("cec2017", n_var)
