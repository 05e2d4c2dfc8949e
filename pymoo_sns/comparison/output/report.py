"""The HTML report: one page with no script and nothing to fetch."""

import base64
import io
import warnings
from html import escape
from importlib.resources import files
from typing import TYPE_CHECKING

import matplotlib
from matplotlib.figure import Figure

from pymoo_sns.comparison.output.export import to_html

if TYPE_CHECKING:
    from pymoo_sns.comparison.result import Comparison

CAPTIONS = {
    "ranks": ("Ranks", "Each problem ranks the algorithms by their median. Lower is better."),
    "wins": ("Wins, ties and losses of {}", "Problems by the rank-sum test at the 5% level."),
    "signed_ranks": ("Signed-rank test of {}", "Over the problems' medians; r plus favours it."),
    "omnibus": ("Do any algorithms differ?", "A p below 0.05 says that some do."),
    "post_hoc": ("Friedman ranks against {}", "A positive z favours it."),
    "summary": (
        "Results by problem",
        "Errors above the stated optimum, or values where none is stated, of the feasible runs.",
    ),
    "rank_sums": ("Rank-sum tests of {} by problem", "The outcome uses the unadjusted p."),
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


def _opening(comparison: "Comparison") -> str:
    notes = "".join(f"<li>{escape(note)}</li>" for note in comparison.notes)
    runs, settings = comparison.summary["runs"], comparison._settings
    counts = f"{runs.min()}" if runs.min() == runs.max() else f"{runs.min()} to {runs.max()}"
    facts = (
        f"Algorithms: {len(comparison.ranks)}. Problems: {comparison.runs['problem'].nunique()}."
    )
    facts += f" Runs of each: {counts}."
    if settings:
        seeds = comparison.runs["seed"]
        facts += f" Seeds: {seeds.min()} to {seeds.max()}. Evaluations: {settings.n_eval:,}."
        facts += f" Success: an error of at most {settings.target:g}."
    return f'<p class="verdict">{escape(comparison.verdict)}</p><p class="caption">{facts}</p>' + (
        f'<ul class="notes">{notes}</ul>' if notes else ""
    )


def _style(*, whole_page: bool) -> str:
    rules = files(__package__).joinpath("report.css").read_text("utf-8").splitlines()
    return "<style>" + "\n".join(r for r in rules if whole_page or r.startswith(".")) + "</style>"


def notebook_view(comparison: "Comparison") -> str:
    content = _opening(comparison) + to_html(comparison.ranks)
    # The two classes keep MathJax from reading dollar signs in names.
    classes = "pymoo-sns tex2jax_ignore mathjax_ignore"
    return f'{_style(whole_page=False)}<div class="{classes}">{content}</div>'


def page(comparison: "Comparison", control: str) -> str:
    tables = {
        name: f'<div class="scroll">{to_html(table)}</div>'
        for name, table in comparison.tables(control).items()
    }
    figures = [
        ("Convergence", "The median run, and the middle half shaded.", comparison.plot_convergence),
        (
            "Final results",
            "Range, quartiles and median of the feasible runs.",
            comparison.plot_boxes,
        ),
        (
            "Targets reached",
            "Over all problems and runs. Higher is better.",
            comparison.plot_targets,
        ),
    ]
    caption = CAPTIONS["ranks"][1] + " A black bar joins ranks that Nemenyi's test cannot separate."
    diagram = _image(comparison.plot_ranks(), "Critical-difference diagram")
    parts = [_opening(comparison), _section("Ranks", caption, diagram + tables.pop("ranks"))]
    for title, caption, plot in figures if comparison._settings else figures[1:2]:
        parts.append(_section(title, caption, _image(plot(), title)))
    parts.append("<h2>Tables</h2>")
    for name, table in tables.items():
        parts.append(_section(CAPTIONS[name][0].format(control), CAPTIONS[name][1], table, 3))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>Comparison of optimisers</title>{_style(whole_page=True)}</head>"
        '<body><main class="pymoo-sns"><h1>Comparison of optimisers</h1>\n'
        + "\n".join(parts)
        + "</main></body></html>\n"
    )
