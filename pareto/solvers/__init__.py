"""Solvers answer one question: minimise w.f subject to f <= u."""
