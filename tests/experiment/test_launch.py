import pytest
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra.core.hydra_config import HydraConfig

from chestlab.errors import InputError
from chestlab.experiment.config import launch, plan


def launched(jobs, *overrides):
    def job(config, _):
        jobs.append((HydraConfig.get().job.num, config["seed"], config["model"]["name"]))
        return 0.0

    launch(job, plan(overrides, multirun=True))
    return jobs


def test_each_job_is_composed_once(monkeypatch):
    load, composed = ConfigLoaderImpl.load_sweep_config, []

    def counted(loader, master_config, sweep_overrides):
        composed.append(sweep_overrides)
        return load(loader, master_config, sweep_overrides)

    monkeypatch.setattr(ConfigLoaderImpl, "load_sweep_config", counted)
    jobs = launched([], "seed=1,2", "model=lda,logistic")
    assert jobs == [(0, 1, "lda"), (1, 1, "logistic"), (2, 2, "lda"), (3, 2, "logistic")]
    assert len(composed) == 4


def test_a_repeated_job_gets_its_own_number():
    assert launched([], "seed=1,1,2,1", "model=lda") == [(n, s, "lda") for n, s in enumerate([1, 1, 2, 1])]


def test_a_last_job_that_cannot_be_composed_is_refused_before_the_first_runs(workspace):
    (workspace / "conf/model").mkdir(parents=True)
    (workspace / "conf/model/broken.yaml").write_text("defaults: [absent]")
    with pytest.raises(InputError, match="no option 'absent'"):
        launched(jobs := [], "model=lda,broken")
    assert jobs == []
