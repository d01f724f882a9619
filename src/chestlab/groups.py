"""The config groups."""

PIPELINE_GROUPS = ("segmenter", "representation", "balancer", "selector", "model")
RUN_GROUPS = ("dataset", *PIPELINE_GROUPS, "evaluation")
GROUPS = (*RUN_GROUPS, "experiment", "search")
