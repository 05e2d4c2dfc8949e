"""How large a comparison may be. Up to these sizes, its tables cost time in proportion."""

MOST_ALGORITHMS = 500
MOST_PROBLEMS = 10_000
MOST_PAIRS = 50_000
MOST_RUNS = 2_000_000


def check_size(n_algorithms: int, n_problems: int, n_runs: int) -> None:
    """Refuse a comparison past a limit. `n_runs` counts the runs of all on all."""
    sizes = (
        ("algorithms", n_algorithms, MOST_ALGORITHMS),
        ("problems", n_problems, MOST_PROBLEMS),
        ("pairs of an algorithm and a problem", n_algorithms * n_problems, MOST_PAIRS),
        ("runs in all", n_runs, MOST_RUNS),
    )
    for what, size, most in sizes:
        if size > most:
            raise ValueError(
                f"too many {what}: the limit of a comparison is {most:,}, and this one reaches "
                f"{size:,}; split it into several"
            )
