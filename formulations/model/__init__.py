"""The routing problem as typed data: instances, vehicles and their rules, plans and objectives.

It imports nothing else of `formulations`.
"""
