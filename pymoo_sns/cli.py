"""The `pymoo-sns` command."""

import argparse
import sys
import warnings
from collections.abc import Callable, Collection, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pymoo.core.problem import Problem

from pymoo_sns.comparison.bias import centre_bias
from pymoo_sns.comparison.compare import compare
from pymoo_sns.comparison.running.lookup import NAMES, find_algorithm, find_problem
from pymoo_sns.problems import SUITE_NAMES, suite

if TYPE_CHECKING:
    from pymoo_sns.comparison.result import Comparison

DEFAULT_OUT = "pymoo-sns-results"
DEFAULT_ALGORITHMS = "AdaptiveSNS,SNS,DE"
FOR_FRONTS = "AdaptiveSNS,NSGA2,SMSEMOA"
FOR_OBJECTIVES = "AdaptiveSNSSampler,TPE,Random"


def _add_run_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--algorithms",
        help=f"comma-separated: {', '.join(NAMES)}, or module:object (default: "
        f"{DEFAULT_ALGORITHMS}; for several objectives {FOR_FRONTS}; "
        f"for an Optuna objective {FOR_OBJECTIVES})",
    )
    add("--n-var", type=int, help="number of variables of the built-in problems")
    add("--n-eval", type=float, default=5000, help="evaluations a run (default: %(default)s)")
    add("--runs", type=int, default=7, help="runs of each on each problem (default: %(default)s)")
    add("--seed", type=int, default=1, help="the first seed (default: %(default)s)")
    add("--n-jobs", type=int, default=-1, help="worker processes (default: all cores)")
    add("--time-limit", type=float, help="seconds after which a run counts as failed")
    add("--retry-failed", action="store_true", help="run stored failures again")


def _add_report_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", help="a CSV or .xlsx file of results, long or wide, or a compare folder")
    add("--out", help="folder to fill (default: beside the source)")
    add("--encoding", help="the CSV's code page, such as cp1251")
    add("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ','")
    add("--value", metavar="HEADING", help="which results to compare, of several kinds")
    add("--sheet", action="append", help="a workbook's sheet, or '*' for all; may be repeated")
    direction = parser.add_mutually_exclusive_group().add_argument
    direction("--direction", choices=("minimize", "maximize"), help="default: minimize")
    direction(
        "--higher-is-better",
        action="store_const",
        dest="direction",
        const="maximize",
        help="the same as --direction maximize",
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pymoo-sns", description="Compare optimisers fairly.")
    parser.add_argument("--version", action="version", version=version("pymoo-sns"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("compare", help="run algorithms side by side and write a report")
    _add_run_options(run)
    run.add_argument("--suite", choices=SUITE_NAMES, help="built-in problems (default: quick)")
    run.add_argument(
        "--problem",
        action="append",
        default=[],
        metavar="MODULE:OBJECT",
        help="your pymoo problem, its class, or a function that returns it; an Optuna objective; "
        "or the name of one of pymoo's problems, such as g4; may be repeated",
    )
    run.add_argument(
        "--direction",
        help="minimize (default) or maximize for an Optuna objective; comma-separated for several",
    )
    run.add_argument("--target", type=float, default=1e-8, help="the error that counts as success")
    run.add_argument("--out", default=DEFAULT_OUT, help="folder to fill (default: %(default)s)")
    run.set_defaults(command=_compare)

    report = commands.add_parser("report", help="write a report on results that exist")
    _add_report_options(report)
    report.set_defaults(command=_report)
    for command in (run, report):
        command.add_argument("--control", help="algorithm to test the rest against (default: best)")

    bias = commands.add_parser("bias", help="check algorithms for a pull toward the centre")
    _add_run_options(bias)
    bias.add_argument("--out", help="folder that stores the runs")
    bias.set_defaults(command=_bias, n_var=30)
    return parser


def _found(words: Sequence[str], find: Callable[[str], tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for word in filter(None, map(str.strip, words)):
        name, thing = find(word)
        if name in found:
            raise ValueError(f"{name!r} is given twice")
        found[name] = thing
    return found


def _default_algorithms(problems: Collection[object]) -> str:
    if not all(isinstance(problem, Problem) for problem in problems):
        return FOR_OBJECTIVES
    several = any(getattr(problem, "n_obj", 1) > 1 for problem in problems)
    return FOR_FRONTS if several else DEFAULT_ALGORITHMS


def _run_options(args: argparse.Namespace, problems: Collection[object] = ()) -> dict[str, Any]:
    names = ("n_eval", "runs", "seed", "n_jobs", "time_limit", "retry_failed", "out")
    words = _default_algorithms(problems) if args.algorithms is None else args.algorithms
    algorithms = _found(words.split(","), find_algorithm)
    return {name: getattr(args, name) for name in names} | {"algorithms": algorithms}


def _publish(comparison: "Comparison", folder: Path, control: str | None) -> int:
    comparison.to_html(folder / "report.html", control=control)
    comparison.export(folder / "tables", control=control)
    print(f"{comparison!r}\n\nReport: {folder / 'report.html'}\nTables: {folder / 'tables'}")
    return 0 if (comparison.summary["failed"] < comparison.summary["runs"]).any() else 1


def _compare(args: argparse.Namespace) -> int:
    problems = _found(args.problem, find_problem)
    options = _run_options(args, problems.values())
    if args.control not in (None, *options["algorithms"]):
        raise ValueError(f"--control must be one of {', '.join(options['algorithms'])}")
    if args.suite or not problems:
        problems = suite(args.suite or "quick", args.n_var) | problems
    elif args.n_var is not None:
        raise ValueError("--n-var goes with --suite; your problem has its own n_var")
    if args.direction is not None:
        options["direction"] = [word.strip() for word in args.direction.split(",")]
    comparison = compare(problems=problems, target=args.target, **options)
    return _publish(comparison, Path(args.out), args.control)


def _report(args: argparse.Namespace) -> int:
    from pymoo_sns.comparison.reading.files import read_results  # pandas would slow --help down

    source = Path(args.source)
    names = ("encoding", "decimal", "direction", "value", "sheet")
    options = {name: value for name in names if (value := getattr(args, name)) is not None}
    folder, reading = Path(args.out or source), None
    if source.is_dir():
        if options.keys() & {"direction", "value", "sheet"}:
            raise ValueError("--direction, --value and --sheet go with a file, not with a folder")
    else:
        folder = Path(args.out or source.with_name(f"{source.stem}-report"))
        if source.resolve().parent == (folder / "tables").resolve():
            raise ValueError(f"the tables could overwrite {source}; choose another --out")
        reading = read_results(source, **options)

    from pymoo_sns.comparison.result import Comparison  # takes a second, which no refusal waits for

    comparison = Comparison._from_reading(reading) if reading else Comparison.load(source)
    return _publish(comparison, folder, args.control)


def _bias(args: argparse.Namespace) -> int:
    table = centre_bias(n_var=args.n_var, **_run_options(args))
    print("Error with the optimum moved, over error with it centred. Near 1 there is no bias.\n")
    print(table.to_string(float_format="{:.3g}".format))
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    args = _parser().parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the console's page
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)
            return args.command(args)
    except (ValueError, TypeError, ImportError, OSError) as error:
        print(f"pymoo-sns: error: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("pymoo-sns: error: there is not enough memory for this", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        kept = getattr(args, "out", None) and args.command is not _report
        print("\nStopped." + (" The same command resumes." if kept else ""), file=sys.stderr)
        return 130
