# Each site, device or corpus is the test in turn
name: leave_group_out
_target_: chestlab.evaluation.LeaveGroupOut
column: site
overlap: refuse # a subject in several groups: or drop their training rows, or allow the leak
repeats: 1 # with so many seeds, to show how the figures vary
