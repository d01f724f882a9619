"""The tags that chestlab reads back from runs. Stores hold them, so their names never change."""

PARENT = "mlflow.parentRunId"
DESCRIPTION = "mlflow.note.content"
FORMAT = "chestlab.format_version"
VERSION = "chestlab.version"
COMMIT = "mlflow.source.git.commit"
DIRTY = "chestlab.git_dirty"
UNTRACKED = "chestlab.git_untracked"  # the configs and modules that the commit lacks
USER = "mlflow.user"
ERROR = "chestlab.error"
BAD_INPUT = "chestlab.bad_input"
ORIGINAL_KEY = "chestlab.key."  # a prefix, with one tag for each key that MLflow would refuse

# On a sweep.
KIND = "chestlab.kind"
KEY = "chestlab.sweep_key"
OWNER = "chestlab.owner"  # the lock that its process holds while it lives
COMPLETE = "chestlab.complete"
COMMAND = "chestlab.command"
WINNER = "chestlab.winner"
SKIPPED = "chestlab.skipped."  # a prefix, with one tag for each job
TRIAL_GOAL = "chestlab.trial_goal"
SLURM_NAME = "chestlab.slurm_name"  # of its jobs in the queue

# On a job.
JOB = "chestlab.job_key"
DATA = "chestlab.data_digest"
FOLDS = "chestlab.folds_digest"
LEAKY = "chestlab.leaky"
SIMULATED = "chestlab.simulated"
PRUNED = "chestlab.pruned"
VALIDATION = "chestlab.validation_of"  # the data digest of the study whose test part is sealed
TEST_OF = "chestlab.test_of"  # the run that won inside the training part
TEST_SET = "chestlab.test_digest"
TESTED_MODEL = "chestlab.tested_model"

# On the experiment.
SAVED_VIEW = "mlflow.sharedViewState."  # a prefix, with one tag for each view

# On a logged model.
VERSIONS = "mlflow.modelVersions"

# On a registered version.
RULE = "chestlab.rule"
BEATS_SHORTCUT = "chestlab.beats_shortcut"
VERDICT = "chestlab.verdict"
TESTED_ON = "chestlab.tested_on."  # a prefix, with one tag for each dataset

# On a registered version whose source is its run.
MODEL_COPY = "chestlab.model_copy"  # the id of the logged model that outlives the run
