"""What the words in headings and labels mean."""

import re
from enum import Enum
from functools import lru_cache

from pymoo_sns.comparison.reading.cells import folded


class Role(Enum):
    """What a column holds."""

    ALGORITHM = "algorithm"
    PROBLEM = "problem"
    SETTING = "setting"  # tells problems of one name apart, as a dimension does
    RUN = "run"
    MEASURE = "measure"  # says what the numbers of its row are: means, deviations, times
    VALUE = "value"
    DIRECTION = "direction"
    PROGRESS = "progress"
    ASIDE = "aside"  # known, and no result
    UNKNOWN = "unknown"


def _set(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


HEADINGS = {
    Role.ALGORITHM: _set(
        "algorithm, algo, alg, method, optimizer, optimiser, solver, sampler, approach, technique,"
        "variant, metaheuristic, heuristic"
    ),
    Role.PROBLEM: _set(
        "problem, prob, function, func, fun, fn, fid, benchmark, dataset, data set, test function,"
        "test problem, test case, benchmark function, benchmark problem, objective function"
    ),
    Role.SETTING: _set("dimension, dim, d, n var, nvar, n dim, variable, suite, budget, n obj"),
    Role.RUN: _set("run, seed, random seed, trial, rep, repeat, repetition, replicate, fold"),
    Role.MEASURE: _set("metric, measure, statistic, stat, indicator"),
    Role.DIRECTION: _set("direction"),
    Role.PROGRESS: _set("iteration, iter, generation, gen, epoch, step"),
    Role.ASIDE: _set(
        "no, nr, id, index, unnamed 0, name, type, category, class, group, note, comment, remark,"
        "description, date, status, state,"
        " range, bound, optimum, optimal, optimal value, optimum value,"
        "global optimum, global minimum, known optimum, best known, bks, opt, fopt, f opt, fmin,"
        "f min, bias, time, runtime, cpu time, second, evaluation, eval, n eval, nfe, nfev, fe,"
        "winner, best algorithm, best method, sig, significance, p"
    ),
}
# These name problems where no other column does, and a problem's runs otherwise.
INSTANCES = _set("instance, task, case")
MEANS = _set("mean, average, avg, ave, aver, mittelwert, moyenne, media, média, promedio, 平均")
SPREADS = _set("std, stdev, stddev, sd, dev, deviation, variance, var, iqr, sem, worst")
TALLIES = _set(
    "total, sum, subtotal, overall, count, rank, ranking, friedman, wilcoxon, pvalue, win, tie,"
    "wtl, better, worse, similar, geomean, summe, gesamt, somme, suma, 合计, 合計, итого"
)
EXTREMES = _set("best, min, minimum, max, maximum")
STATISTICS = MEANS | SPREADS | TALLIES | EXTREMES | {"median"}
HIGHER_IS_BETTER = _set("accuracy, acc, auc, hypervolume, hv, reward, profit")
QUANTITIES = HIGHER_IS_BETTER | _set(
    "value, fitness, error, err, objective, obj, cost, loss, result, score, regret, gap, igd, rmse,"
    "mse, mae, f, fx, fval, fbest"
)
FILLERS = _set(
    "of, the, all, over, no, number, final, found, so, far, standard, st, grand, geometric, test,"
    "validation, function, problem, run, time, place, absolute, abs, solution, optimal"
)
TALLY = re.compile(
    r"(?:[-+=~≈\u2212wtldbes] ?[/|] ?){2}[-+=~≈\u2212wtldbes]|w-[td]-l|p[- _]?values?|[-+=≈\u2212]"
    r"|wins?\W+(?:ties?|draws?|loss(?:es)?|lose)\b.*"
)
NUMBERED_RUN = re.compile(r"(?:run|trial|seed|rep|fold)[ _#.-]*\d+", re.IGNORECASE)
STATEMENTS = {
    direction: re.compile(
        rf"\b(?:{words})(?: [\w-]+)?(?: is| are| =|,? the)? better|{arrow}", re.IGNORECASE
    )
    for direction, words, arrow in (
        ("maximize", "higher|larger|greater|bigger", "↑"),
        ("minimize", "lower|smaller|less", "↓"),
    )
}


def words(text: str) -> list[str]:
    """The words of a heading in the singular, without what it has in brackets."""
    text = re.sub(r"[(\[][^()\[\]]*[)\]]", " ", text)
    text = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))  # BestFitness
    return [re.sub(r"(?<=[a-z][a-rtv-z])s$", "", word) for word in re.findall(r"[^\W_]+", text)]


def _made_of(text: str, needed: frozenset[str]) -> bool:
    found = set(words(text))
    return bool(found & needed) and found <= STATISTICS | QUANTITIES | FILLERS


@lru_cache(maxsize=2**10)
def is_summary(text: str) -> bool:
    """Whether a label is like "Mean", "Average rank" or "w/t/l"."""
    return _made_of(text, STATISTICS) or bool(TALLY.fullmatch(folded(text).split("(")[0].strip()))


def is_footer(label: str) -> bool:
    """Whether a row is about other rows: a summary, also of a range as in "Mean F1-F10"."""
    label = re.sub(r"\b[a-z]?\d+\W+[a-z]?\d+\b", "", folded(label))
    return is_summary(label) or words(label) in (["all"], ["score"], ["time"])


def is_spread(name: str) -> bool:
    """Whether a name ends as "F1 std" does."""
    return name.lower().rstrip(".)").endswith((" std", "_std", "(std", " sd", "_sd", "(sd"))


def is_measure(text: str) -> bool:
    """Whether a label says what kind of number it stands for."""
    return is_summary(text) or _made_of(text, QUANTITIES) or words(text) in (["time"], ["p"])


def is_mean(text: str) -> bool:
    found = set(words(text))
    return bool(found & MEANS) and not found & (SPREADS | TALLIES | {"time"})


def is_median(text: str) -> bool:
    return "median" in words(text) and "time" not in words(text)


def is_of_one_run(text: str) -> bool:
    """Whether a measure can be what one run ends with, as "best fitness" can."""
    others = MEANS | SPREADS | TALLIES | {"median", "time"}
    return not set(words(text)) & others or "total cost" in folded(text)


def role(heading: str) -> Role:
    """What a column holds, as far as its heading tells."""
    found = words(heading)
    if len(found) > 1 and found[-1] in ("name", "id", "no", "number", "index"):
        found.pop()
    name = " ".join(found)
    if name in INSTANCES:
        return Role.RUN
    if folded(heading) in ("#", "runs") or re.fullmatch(
        r"f\w?(\*|\(x\*\))|x_?\d+", folded(heading)
    ):
        return Role.ASIDE
    for kind, names in HEADINGS.items():
        if name in names:
            return kind
    return Role.VALUE if is_measure(heading) else Role.UNKNOWN


def stated_directions(text: str) -> set[str]:
    """The directions that a title or a heading states in so many words."""
    return {direction for direction, phrase in STATEMENTS.items() if phrase.search(text)}
