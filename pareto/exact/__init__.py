"""Proven fronts of models.

`driver` chooses one of the `methods`. A method asks a `Search` for solves, and the search records
in a `KnownFront` what they find and prove. It may import `solvers` and everything below it, but not
`evolution`.
"""
