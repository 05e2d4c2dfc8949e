"""Progress over evaluations."""

from pymoo_sns import SNS, compare
from pymoo_sns.comparison.analysis.curves import target_shares
from pymoo_sns.problems import Classic


def test_target_shares_rise_to_one_for_a_solved_problem():
    result = compare([SNS(pop_size=10)], Classic("sphere", 2), n_eval=1500, runs=3, progress=False)
    shares = target_shares(result.runs, result.curves, 1e-8).loc["SNS"]
    assert shares.is_monotonic_increasing and shares.iloc[0] < 0.1 and shares.iloc[-1] == 1
