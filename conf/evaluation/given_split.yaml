# A column says train or test; a sweep scores only its winner on the test part
name: given_split
_target_: chestlab.evaluation.GivenSplit
column: split
overlap: refuse # a subject on both sides: or drop their training rows, or allow the leak
repeats: 1 # with so many seeds, to show how the figures vary
