"""What Hydra's Optuna sweeper leaves to us: a study that resumes, and stopping poor trials early."""

import statistics

from chestlab.experiment.config import Plan
from chestlab.metrics.statistic import objective
from chestlab.tracking import location, tags
from chestlab.tracking.runs import Run
from chestlab.tracking.store import lock

TRIALS_BEFORE_PRUNING = 4


class Pruned(Exception):
    def __init__(self, value: float) -> None:
        super().__init__(value)
        self.value = value


def is_search(plan: Plan) -> bool:
    return plan.multirun and "optuna" in plan.hydra["sweeper"]["_target_"].lower()


def judge_early(trial: Run, sweep: Run, select: str, value: float) -> None:
    """The median rule: end a trial that is behind half of the earlier ones on the same first folds."""
    name = f"early_{select}"
    earlier = [objective(select, run.metrics[name]) for run in sweep.children() if name in run.metrics]
    trial.log(metrics={name: value})
    if len(earlier) >= TRIALS_BEFORE_PRUNING and objective(select, value) < statistics.median(
        map(float, earlier)
    ):
        raise Pruned(value)


def study_overrides(plan: Plan, sweep: Run) -> list[str] | None:
    """Overrides that continue the sweep's stored study; None if it has no trial left to run.

    An interrupted search runs what remains of its trials. A complete one runs ``n_trials`` more.
    """
    import optuna

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    settings = plan.hydra["sweeper"]
    storage = settings["storage"] or location.sqlite_uri(location.store_folder() / "optuna.db")
    name = settings["study_name"] or sweep.id
    with lock("search"):
        study = optuna.create_study(
            storage=storage, study_name=name, direction="maximize", load_if_exists=True
        )
    for abandoned in study.get_trials(states=[optuna.trial.TrialState.RUNNING]):
        study.tell(abandoned.number, state=optuna.trial.TrialState.FAIL)
    done = len(study.get_trials(states=[optuna.trial.TrialState.COMPLETE]))
    goal = int(sweep.tags.get(tags.TRIAL_GOAL, 0))
    if sweep.tags[tags.COMPLETE] == "true" or not goal or (sweep.status == "FINISHED" and done >= goal):
        goal = done + settings["n_trials"]
    sweep.log(tags={tags.TRIAL_GOAL: str(goal)})
    if done >= goal:
        return None
    continued = {
        "storage": f"'{storage}'",
        "study_name": f"'{name}'",
        "direction": "maximize",
        "n_trials": goal - done,
    }
    if "seed" in settings["sampler"]:
        # A new seed on resuming, or the sampler would draw its first random trials again.
        continued["sampler.seed"] = (settings["sampler"]["seed"] or plan.first["seed"]) + len(study.trials)
    return [f"hydra.sweeper.{key}={value}" for key, value in continued.items()]
