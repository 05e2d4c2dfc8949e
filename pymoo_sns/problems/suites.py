"""Sets of problems by name."""

from pymoo_sns.problems.base import Benchmark
from pymoo_sns.problems.classic import ENTRIES, Classic
from pymoo_sns.problems.external import BBOB, BBOB_FUNCTIONS, CEC, CEC_FUNCTIONS
from pymoo_sns.search.checks import check_choice, check_int

QUICK = ("sphere", "elliptic", "zakharov", "rosenbrock", "ackley", "rastrigin", "griewank", "levy")
_FDB_REACH = {  # Table 1 of the FDB paper: half the width of each box, where it is not the usual
    100: ("ackley", "alpine", "hyper_ellipsoid", "offset_sphere", "rastrigin", "sphere"),
    10: ("exponential", "quartic", "rosenbrock", "schwefel222", "sum_power"),
    None: (
        *("cigar", "cosine_mixture", "dixon_price", "elliptic", "griewank", "levy", "michalewicz"),
        *("penalized1", "penalized2", "powell", "salomon", "schaffer", "schwefel", "schwefel220"),
        *("schwefel221", "styblinski_tang", "sum_squares", "weierstrass", "zakharov"),
    ),
}
FDB_BOUNDS = {name: r and (-r, r) for r, names in _FDB_REACH.items() for name in names}
SUITE_NAMES = ("quick", "classic", "fdb", "bbob", *(f"cec{year}" for year in CEC_FUNCTIONS))


def suite(name: str, n_var: int | None = None) -> dict[str, Benchmark]:
    """The problems of a suite, by their names.

    Args:
        name: "quick" is eight classic functions, shifted and rotated. "classic" is all that exist
            at this size, and "fdb" the FDB paper's thirty on its boxes. Then "bbob", "cec2005",
            "cec2011", "cec2013", "cec2014", "cec2017" (without the withdrawn F2) and "cec2022".
        n_var: Number of variables; 10 if None. Leave it out for "cec2011".
    """
    check_choice("suite", name, SUITE_NAMES)
    size = 10 if n_var is None else n_var
    check_int("n_var", size, 1)
    problems: list[Benchmark]
    if name == "quick":
        problems = [Classic(f, size, shifted=True, rotated=True) for f in QUICK]
    elif name == "classic":
        problems = [
            Classic(f, size) for f, e in ENTRIES.items() if e.n_var[0] <= size <= e.n_var[1]
        ]
    elif name == "fdb":
        problems = [Classic(f, size, bounds=FDB_BOUNDS[f] or None) for f in sorted(FDB_BOUNDS)]
    elif name == "bbob":
        problems = [BBOB(f, size) for f in range(1, BBOB_FUNCTIONS + 1)]
    else:
        year = int(name[3:])
        functions = (f for f in range(1, CEC_FUNCTIONS[year] + 1) if (year, f) != (2017, 2))
        problems = [CEC(year, f, n_var) for f in functions]
    return {problem.name(): problem for problem in problems}
