"""The routing problem as typed data: instances, vehicles and their rules, plans and objectives.

A new rule for vehicles begins as a field in `vehicle.py`, and a new drive as a file in `energy`.
It imports nothing else of `formulations`.
"""
