"""For each kind of vehicle, every route worth driving.

A `Finder` lists them: `plain` where there is no tank to watch, and otherwise `refuelling`. It may
import `budget` and what `exact` may, but not `plans`.
"""
