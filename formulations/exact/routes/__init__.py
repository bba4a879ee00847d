"""For each kind of vehicle, every route worth driving.

A `Finder` lists them: `plain` where the legs and the windows are all that matters, and otherwise
`ruled`. `skips` offers the optional stops' absence in the same form.
It may import `budget` and what `exact` may, but not `plans`.
"""
