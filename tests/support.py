"""Small studies, pipelines and commands that tests share."""

import os
import subprocess
import sys
from pathlib import Path

from sklearn.linear_model import LogisticRegression

from chestlab import Pipeline
from chestlab.datasets import SimulatedCough
from chestlab.evaluation import GroupedKFold
from chestlab.evaluation.evaluate import evaluate_pipeline
from chestlab.evaluation.study import Study
from chestlab.representations import Spectral
from chestlab.screener.cache import Cache

ROOT = Path(__file__).parents[1]

# Overrides for a run that takes about a second.
QUICK = (
    "dataset.subjects=24",
    "representation=mfcc",
    "model=logistic",
    "evaluation.folds=3",
    "metrics.bootstrap=100",
    "jobs=1",
)


def quick(*overrides):
    """QUICK, with these overrides in place of its own."""
    return list({override.partition("=")[0]: override for override in (*QUICK, *overrides)}.values())


def simulated_study(scheme=None, **settings):
    return Study.prepare(SimulatedCough(**settings), scheme or GroupedKFold(), Cache.of_workspace())


def pipeline(**parts):
    return Pipeline(**{"representation": Spectral(), "model": LogisticRegression(C=0.1)} | parts)


def evaluate(study, pipeline, **metrics):
    return evaluate_pipeline(study, pipeline, "test", {"metrics": {"bootstrap": 100} | metrics})


def segments_of(study, pipeline):
    return study.segments(pipeline.extractor, pipeline.kind)


def simulated_file():
    return min(Path(".chestlab/simulated").glob("*/*.wav")).absolute()


def environment(**extra):
    """As if the virtual environment were activated, with a git identity for commits."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    git = {f"GIT_{role}_{field}": "test" for role in ("AUTHOR", "COMMITTER") for field in ("NAME", "EMAIL")}
    return {**os.environ, **git, "PATH": path, **extra}


def shell(*command, cwd=None, **extra):
    """Run a command in a new process, and return what it printed. It must succeed."""
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment(**extra), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
