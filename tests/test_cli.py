"""The commands that run comparisons."""

import pytest

from pymoo_sns import Comparison
from pymoo_sns.cli import main
from pymoo_sns.comparison.running.lookup import NAMES, find_algorithm


def test_compare_command(tmp_path, capsys):
    flags = ["--n-eval", "150", "--runs", "2", "--n-jobs", "1", "--out", str(tmp_path)]
    assert (
        main(["compare", "--algorithms", "sns, DE,CMAES", "--problem", "helpers:Logged", *flags])
        == 0
    )
    assert Comparison.load(tmp_path).runs["algorithm"].unique().tolist() == ["SNS", "DE", "CMAES"]
    assert main(["report", str(tmp_path), "--control", "DE"]) == 0
    assert (tmp_path / "tables" / "ranks.tex").exists()
    assert main(["bias", "--algorithms", "SOS", "--n-var", "2", *flags[:-2]]) == 0
    assert "ratio" in capsys.readouterr().out


def test_the_command_takes_names_and_numbers_as_people_write_them(tmp_path):
    words = "compare --algorithms FDB-SOS,1D-SOA --problem g4 --n-eval 1e2 --runs 1 --n-jobs 1"
    assert main([*words.split(), "--out", str(tmp_path)]) == 0
    runs = Comparison.load(tmp_path).runs[["algorithm", "problem", "n_eval"]]
    assert runs.to_numpy().tolist() == [["FDBSOS", "g4", 100], ["OneDSOA", "g4", 100]]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--algorithms", "SNS,CMEAS"], "Did you mean 'CMAES'"),
        (["--problem", "nowhere:thing"], "No module named 'nowhere'"),
        (["--problem", "helpers:ROOT"], "not a pymoo Problem"),
        (["--suite", "cec2017", "--n-var", "7"], "n_var"),
        (["--control", "PSO"], "--control"),
        (["--algorithms", "helpers:ROOT"], "Algorithm objects"),
        (["--algorithms", "DE", "--problem", "comparing:hill"], "only Optuna samplers"),
        (["--algorithms", "SLSQP", "--problem", "zdt1"], "2 objectives"),
        (["--problem", "comparing:hill", "--direction", "max"], "direction must be one of"),
        (["--runs", "1000000000"], "too many runs"),
        (["--n-eval", "inf"], "n_eval"),
        (["--n-eval", "2.5"], "n_eval"),
        (["--n-jobs", "100000"], "n_jobs"),
        (["--seed", str(10**30)], "seed"),
        (["--n-var", "1000000000"], "variables are too many"),
    ],
)
def test_bad_commands(tmp_path, capsys, flags, cause):
    assert main(["compare", *flags, "--out", str(tmp_path / "out")]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()


def run(words, out):
    assert main(["compare", *words.split(), "--runs", "1", "--n-jobs", "1", "--out", str(out)]) == 0
    assert (out / "report.html").exists()
    return Comparison.load(out).runs


def test_an_objective_runs_with_samplers_in_its_direction(tmp_path):
    runs = run("--problem comparing:hill --direction maximize --n-eval 20", tmp_path)
    assert runs["algorithm"].tolist() == ["AdaptiveSNSSampler", "TPE", "Random"]
    assert runs["value"].between(5, 10).all()


def test_a_problem_with_several_objectives_has_entrants_for_them(tmp_path):
    runs = run("--problem bnh --n-eval 200", tmp_path)
    assert runs["algorithm"].tolist() == ["AdaptiveSNS", "NSGA2", "SMSEMOA"]
    assert runs["hypervolume"].between(0.5, 1).all()


def test_an_objective_with_several_directions(tmp_path):
    words = "--algorithms nsga-ii --problem comparing:trade_off --direction maximize,minimize"
    assert run(f"{words} --n-eval 20", tmp_path)["hypervolume"].item() > 0


@pytest.mark.filterwarnings("ignore::optuna.exceptions.ExperimentalWarning")
def test_every_name_resolves_and_nelder_mead_is_told_apart():
    found = {
        name: type(find_algorithm(name.lower())[1]).__name__ for name in NAMES if "GP" not in name
    }
    assert found["NelderMead"] == "NelderMead" and found["Nelder-Mead"] == "ScipyEntrant"
    assert found["TPE"] == "TPESampler" and found["CMAES"] == "CMAES"
