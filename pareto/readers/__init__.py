"""Readers turn files and live gurobipy models into a `Model`."""
