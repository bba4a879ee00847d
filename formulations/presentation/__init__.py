"""Routes as people see them: schedules, maps and the plan's part of a report.

`view` is what `pareto` finds. It may import everything but `problem`.
"""
