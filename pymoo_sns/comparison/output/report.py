"""The HTML report: one page with no script and nothing to fetch."""

import base64
import io
import warnings
from collections.abc import Iterable
from html import escape
from importlib.resources import files

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from pymoo_sns.comparison.analysis.runs import first_runs, has_fronts
from pymoo_sns.comparison.analysis.wording import listed
from pymoo_sns.comparison.output.export import to_html

MOST_ROWS = 2_000  # of one table; a browser crawls through more
FIGURES = {
    "ranks": (
        "Ranks",
        "Each problem ranks the algorithms by their median. A black bar joins algorithms that the "
        "verdict's test cannot tell apart; grey dots mark any others that it cannot tell from the "
        "first.",
    ),
    "fronts": ("Median fronts", "Of each algorithm, the run with the median hypervolume."),
    "convergence": ("Convergence", "The median run, and the middle half shaded."),
    "boxes": ("Final results", "Range, quartiles and median of the feasible runs."),
    "targets": ("Targets reached", "Over all problems and runs. Higher is better."),
}
TABLES = {
    "wins": ("Wins, ties and losses of {}", "Problems by the rank-sum test at the 5% level."),
    "signed_ranks": ("Signed-rank test of {}", "Over the problems' medians; r plus favours it."),
    "omnibus": ("Do any algorithms differ?", "A p below 0.05 says that some do."),
    "post_hoc": ("Friedman ranks against {}", "A positive z favours it."),
    "summary": (
        "Results by problem",
        "Of the feasible runs: distances from the stated optimum, or values where none is stated.",
    ),
    "rank_sums": ("Rank-sum tests of {} by problem", "The outcome uses the unadjusted p."),
    "reference_points": (
        "Reference points",
        "A run's value is its hypervolume: the share of the box between these two points that its "
        "front dominates. IGD+ is measured in the same box, and there lower is better.",
    ),
}


def _image(figure: Figure, description: str) -> str:
    """As an image, an SVG cannot run anything, and its ids cannot clash with another's."""
    svg = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    data = base64.b64encode(svg.getvalue()).decode()
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{data}">'


def _section(title: str, caption: str, content: str, level: int = 2) -> str:
    return f'<h{level}>{escape(title)}</h{level}><p class="caption">{caption}</p>{content}'


def _table(table: pd.DataFrame) -> str:
    shown = f'<div class="scroll">{to_html(table.head(MOST_ROWS))}</div>'
    if len(table) > MOST_ROWS:
        shown += f'<p class="caption">The first {MOST_ROWS:,} rows of {len(table):,}. '
        shown += "The exported tables have them all.</p>"
    return shown


def _direction(runs: pd.DataFrame) -> str:
    problems = first_runs(runs)
    several, maximised = has_fronts(problems), problems["direction"] == "maximize"
    if several.all():
        return "Values are normalised hypervolumes, and higher is better."
    if maximised.all() or not maximised.any():
        sentence = f"{'Higher' if maximised.any() else 'Lower'} values are better."
    else:
        sentence = f"Higher values are better on {listed(problems.index[maximised])}, else lower."
    if several.any():
        sentence += f" Those on {listed(problems.index[several])} are normalised hypervolumes."
    return sentence


def facts(runs: pd.DataFrame, counts: pd.Series, n_eval: int | None, target: float) -> str:
    """What was compared. `counts` has the number of runs of each algorithm on each problem."""
    each = (
        f"{counts.min()}" if counts.min() == counts.max() else f"{counts.min()} to {counts.max()}"
    )
    sentences = [
        f"Algorithms: {runs['algorithm'].nunique()}.",
        f"Problems: {runs['problem'].nunique()}.",
        f"Runs of each: {each}.",
    ]
    if n_eval is not None:
        sentences.append(f"Seeds: {runs['seed'].min()} to {runs['seed'].max()}.")
        sentences.append(f"Evaluations: {n_eval:,}.")
    if runs["optimum"].notna().any():
        sentences.append(f"Success: an error of at most {target:g}.")
    return " ".join([*sentences, _direction(runs)])


def opening(verdict: str, facts: str, notes: Iterable[str]) -> str:
    """The HTML that both the page and a notebook's view begin with."""
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    text = f'<p class="verdict">{escape(verdict)}</p><p class="caption">{escape(facts)}</p>'
    return text + (f'<ul class="notes">{items}</ul>' if items else "")


def _style(*, whole_page: bool) -> str:
    rules = files(__package__).joinpath("report.css").read_text("utf-8").splitlines()
    return "<style>" + "\n".join(r for r in rules if whole_page or r.startswith(".")) + "</style>"


def notebook_view(opening: str, ranks: pd.DataFrame) -> str:
    # The two classes keep MathJax from reading dollar signs in names.
    classes = "pymoo-sns tex2jax_ignore mathjax_ignore"
    return f'{_style(whole_page=False)}<div class="{classes}">{opening}{to_html(ranks)}</div>'


def page(
    opening: str,
    figures: Iterable[tuple[str, Figure]],
    tables: dict[str, pd.DataFrame],
    control: str,
) -> str:
    """The report. `figures` and `tables` go by the names in FIGURES and TABLES."""
    parts = [opening]
    for name, figure in figures:
        title, caption = FIGURES[name]
        beneath = _table(tables["ranks"]) if name == "ranks" else ""
        parts.append(_section(title, caption, _image(figure, title) + beneath))
    parts.append("<h2>Tables</h2>")
    for name, (title, caption) in TABLES.items():
        if name in tables:
            parts.append(_section(title.format(control), caption, _table(tables[name]), level=3))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>Comparison of optimisers</title>{_style(whole_page=True)}</head>"
        '<body><main class="pymoo-sns"><h1>Comparison of optimisers</h1>\n'
        + "\n".join(parts)
        + "</main></body></html>\n"
    )
