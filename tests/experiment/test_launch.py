import os
import sys

import pytest

from chestlab.errors import InputError
from chestlab.experiment.config import launch, plan


def launched(jobs, *overrides):
    def job(config, _, number):
        jobs.append((number, config["seed"], config["model"]["name"]))
        return 0.0

    launch(job, plan(overrides, multirun=True))
    return jobs


def test_each_job_gets_its_config_and_the_process_is_left_as_it_was():
    before = list(sys.argv), dict(os.environ)
    jobs = launched([], "seed=1,2", "model=lda,logistic")
    assert jobs == [(0, 1, "lda"), (1, 1, "logistic"), (2, 2, "lda"), (3, 2, "logistic")]
    assert (sys.argv, os.environ) == before


def test_a_repeated_job_gets_its_own_number():
    assert launched([], "seed=1,1,2,1", "model=lda") == [(n, s, "lda") for n, s in enumerate([1, 1, 2, 1])]


def test_a_last_job_that_cannot_be_composed_is_refused_before_the_first_runs(workspace):
    (workspace / "conf/model").mkdir(parents=True)
    (workspace / "conf/model/broken.yaml").write_text("defaults: [absent]")
    with pytest.raises(InputError, match="no option 'absent'"):
        launched(jobs := [], "model=lda,broken")
    assert jobs == []
