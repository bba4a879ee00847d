"""Routes as people see them: schedules, maps and the plan's part of a report.

It may import `readers`, `evaluation` and `model`.
"""
