"""A job's key must differ whenever its result may, and must not differ between processes."""

import os
import subprocess
import sys
import weakref
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nysapp as ny
from nysapp.compute import jobs, keys
from nysapp.compute.job import Job
from nysapp.compute.sealed import run_sealed, seal, unseal

EXAMPLES = Path(__file__).parents[2] / "examples"
ATOMS = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-2, 2),
    st.sampled_from([0.0, -0.0, 1.0, 0.1, 1j, 1 + 0j, 2**53 + 1, 2.0**53, np.inf, np.float64(0.1)]),
    st.sampled_from(["", "1", "0x1", "None", "a\nb", b"1", b""]),
)
VALUES = st.recursive(ATOMS, lambda inner: st.lists(inner, max_size=3).map(tuple), max_leaves=4)


def digest(job):
    return keys._lasting_key.__wrapped__(job).digest  # past the memo, which goes by equality


@given(st.lists(VALUES, min_size=20, max_size=20))
def test_jobs_have_equal_keys_exactly_when_they_are_equal(values):
    work = [Job(str, (value,)) for value in values]
    assert len({(job, digest(job)) for job in work}) == len(set(work))
    assert len(set(map(digest, work))) == len(set(work))


def test_every_part_of_a_job_counts_and_its_cost_does_not():
    kite, kress = ny.curves.kite(), ny.SCHEMES["kress"]
    problem = ny.Scattering(kite, 5)
    problems = [
        problem,
        ny.PointSources(kite, 5),
        ny.Scattering(kite, np.nextafter(5, 6)),
        ny.Scattering(kite, 5, angle=1),
        ny.Scattering(kite, 5, material=ny.Hard()),
        ny.Scattering(kite, 5, material=ny.Penetrable(1.5)),
        ny.Scattering(kite, 5, material=ny.Penetrable(1.5 + 1e-9j)),
        ny.Scattering(replace(kite, coefficients=tuple(2 * c for c in kite.coefficients)), 5),
    ]
    work = [jobs.solution(each, kress, 40) for each in problems]
    work += [jobs.solution(problem, each, 80) for each in ny.SCHEMES.values()]
    work += [jobs.solution(problem, ny.TableRule("own", [1], [w], 1), 40) for w in (0.5, 0.6)]
    work += [jobs.accuracy(problem, kress, 40), jobs.quantities(problem, kress, 40)]
    assert len(set(map(digest, work))) == len(work)
    assert digest(replace(work[0], cost=9, urgent=False)) == digest(work[0])


@pytest.mark.parametrize("part", ["code_fingerprint", "metadata.version"])
def test_the_versions_of_the_code_and_the_libraries_count(part, monkeypatch):
    before = digest(Job(abs, (1,)))
    monkeypatch.setattr(f"nysapp.compute.keys.{part}", lambda *_: "later")
    monkeypatch.setattr(keys, "_environment", keys._environment.__wrapped__)
    assert digest(Job(abs, (1,))) != before


PLUGIN = """
import os
from dataclasses import dataclass, field
import numpy as np
import nysapp as ny
import neighbour

SCALE = np.array([float(os.environ["SCALE"])])

@dataclass(frozen=True)
class Scaled(ny.Scheme):
    name = "scaled"
    weights: np.ndarray = field(compare=False)

    def reweighting(self, kernel, mesh):
        diagonal = np.arange(mesh.n)
        return ny.Correction(diagonal, diagonal, SCALE * neighbour.weight() * self.weights + {})

ny.register(Scaled(np.array([float(os.environ["WEIGHT"])])))
"""
PRINT_KEYS = """
import sys
import nysapp as ny
from nysapp.compute import jobs
from nysapp.compute.keys import key_for
from nysapp.problems.catalog import BY_NAME

for path in sys.argv[1:]:
    ny.load_plugin(path)
ours, theirs = ny.Scattering(ny.curves.square(), 5), BY_NAME["line-source"](ny.curves.kite(), 5)
for problem, scheme in (ours, "kress"), (theirs, "kress"), (ours, "scaled"):
    print(key_for(jobs.accuracy(problem, ny.SCHEMES[scheme], 40)).digest)
"""


def test_a_plug_ins_code_and_data_count_and_the_process_does_not(tmp_path):
    def keys_with(shift=0, neighbour=1, **variables):
        (tmp_path / "plugin.py").write_text(PLUGIN.format(shift))
        (tmp_path / "neighbour.py").write_text(f"def weight():\n    return {neighbour}\n")
        plugins = tmp_path / "plugin.py", EXAMPLES / "own_problem.py"
        usual = {"SCALE": "1", "WEIGHT": "1", "PYTHONHASHSEED": "1", "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-c", PRINT_KEYS, *plugins]
        return subprocess.check_output(command, env=os.environ | usual | variables).split()

    first = keys_with()
    assert keys_with(PYTHONHASHSEED="2") == first
    for change in ({"shift": 1}, {"neighbour": 2}, {"SCALE": "2"}, {"WEIGHT": "2"}):
        built_in, _, scaled = keys_with(**change)
        assert (built_in == first[0], scaled == first[2]) == (True, False), change


def test_a_result_comes_back_with_the_classes_of_whoever_asks():
    def make_job():
        class Own:
            pass

        return Job(lambda kind: kind(), (Own,))

    theirs, ours = make_job(), make_job()
    assert digest(theirs) == digest(ours)
    stored = run_sealed(seal(keys.key_for(theirs), theirs.function, theirs.arguments))
    assert type(unseal(keys.key_for(ours), stored)) is ours.arguments[0]


def test_a_job_that_cannot_be_described_is_not_for_keeping():
    loop = []
    loop.append(loop)
    assert not keys.key_for(Job(lambda: len(loop), ())).lasting


def test_a_worker_with_newer_code_does_not_answer_under_the_old_key():
    call = replace(seal(keys.key_for(Job(abs, (1,))), abs, (1,)), code="earlier")
    with pytest.raises(ny.InputError, match="restart it"):
        run_sealed(call)


def test_a_key_does_not_keep_its_job_alive():
    job = Job(len, (b"a large upload",))
    keys.key_for(job)
    watch = weakref.ref(job)
    del job
    assert watch() is None
