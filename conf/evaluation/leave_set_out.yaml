# Each of CinC 2016's sets is the test in turn
name: leave_set_out
_target_: chestlab.evaluation.LeaveGroupOut
column: set
overlap: refuse
repeats: 1
