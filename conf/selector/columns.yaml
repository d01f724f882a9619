# The features that you name
name: columns
_target_: chestlab.selectors.Columns
names: ["*"] # names, patterns such as hilbert_*, or positions from 1
representation: ${representation}
