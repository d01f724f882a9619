"""
Why was this recording flagged?
===============================

Score a simulated heart with the shipped murmur screener, and see where in time its evidence lies.
"""

import chestlab
from chestlab import datasets

screener = chestlab.load_model("chestlab:murmur")
recording = datasets.SimulatedHeart(subjects=1, prevalence=1, effect=2).read().recordings[0]

explanation = chestlab.explain(screener, recording.path)
print(explanation)
explanation.plot("A simulated murmur").savefig("evidence.png")

# %%
# The simulation puts its murmur in systole, and knows when that is. The table has the evidence in log-odds a
# second, so the two can be compared.

table = explanation.table()
middle = (table.start + table.end) / 2
for event in recording.annotations:
    table.loc[middle.between(event.start, event.end), "state"] = event.label
print(table.groupby("state").evidence.mean().round(2))

# %%
# The evidence shows what a model used, which need not be disease. :doc:`/docs/explaining` says how it is
# found for any model. As a command:
#
# .. code-block:: sh
#
#    chestlab explain --model chestlab:murmur --out why heart.wav
