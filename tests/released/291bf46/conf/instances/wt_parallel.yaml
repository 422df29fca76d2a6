# 150 of OR-Library's weighted tardiness instances, on 2 or 4 machines.
name: wt_parallel
