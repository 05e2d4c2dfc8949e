"""Sizes are refused before anything is built, whatever limits the memory."""

import sys

import pytest
from helpers import Logged, run_python
from pymoo.core.problem import Problem
from pymoo.core.variable import Choice

from pymoo_sns import ASBSO, BSO, MDBSO, SNS, OneDSOA
from pymoo_sns.problems import BBOB, Classic
from pymoo_sns.search import limits

GIB = 2**30


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: SNS().setup(Problem(n_var=10**12)), "variables are too many"),
        (lambda: SNS().setup(Problem(vars={"c": Choice(options=range(10**7))})), "choices"),
        (lambda: SNS(pop_size=10**6 + 1).setup(Logged(n_var=1)), "members"),
        (lambda: SNS(pop_size=10**400).setup(Logged()), "memory"),
        (lambda: OneDSOA().setup(Logged(n_var=10**6)), "memory"),
        (lambda: OneDSOA(probe_steps=10**10), "probe_steps"),
        (lambda: OneDSOA(probe_steps=10**4).setup(Logged(n_var=2000)), "memory"),
        (lambda: BSO(pop_size=10**5, n_clusters=50_000), "n_clusters"),
        (lambda: MDBSO(pop_size=10**5, n_clusters=10**4).setup(Logged()), "memory"),
        (lambda: ASBSO(memory=10**9), "memory must be"),
        (lambda: ASBSO(memory=10**6, k_values=range(1, 1000)).setup(Logged()), "memory"),
        (lambda: Classic("sphere", 10**10), "variables are too many"),
        (lambda: Classic("sphere", 10**5, rotated=True), "to rotate"),
        (lambda: BBOB(1, 10**5), "n_var"),
        (lambda: BBOB(1, instance=10**12), "instance"),
    ],
)
def test_too_large(call, cause, monkeypatch):
    monkeypatch.setattr(limits, "memory_limit", lambda: 8 * GIB)
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    ("line", "file"),
    [("0::/a/b", "a/memory.max"), ("4:cpu,memory:/a", "memory/memory.limit_in_bytes")],
)
def test_a_containers_limit_counts(line, file, tmp_path, monkeypatch):
    (tmp_path / "cgroup").write_text(f"9:pids:/a\n{line}\n")
    (tmp_path / "memory.max").write_text("max\n")
    (tmp_path / file).parent.mkdir()
    (tmp_path / file).write_text(f"{GIB // 4}\n")
    monkeypatch.setattr(limits, "PROCESS", tmp_path)
    monkeypatch.setattr(limits, "CGROUPS", tmp_path)
    with pytest.raises(ValueError, match=r"the limit on this machine is 0\.2 GiB"):
        SNS(pop_size=10**4).setup(Logged(n_var=1000))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_ulimit_counts():
    code = f"""
import resource
from pymoo_sns.search.limits import memory_limit
resource.setrlimit(resource.RLIMIT_AS, ({2 * GIB}, {2 * GIB}))
print(memory_limit())
"""
    assert 0 < int(run_python(code)) < 2 * GIB
