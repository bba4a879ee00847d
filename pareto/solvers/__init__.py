"""Solvers answer one question: minimise w.f subject to f <= u.

`base` states that question. `gurobi`, `highs`, `branch_and_bound` and a cluster in `remote` all
answer it, and `choice` opens Gurobi or HiGHS. `timed_highs`, `blocks` and `assistance` make HiGHS
faster. `checked` verifies what the solvers say, with `certificates` and `plain_branch_and_bound`.
It may import `fronts`, `problems`, `files` and `runtime`.
"""
