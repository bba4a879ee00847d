"""Heuristic fronts by pymoo's algorithms. Each kind of problem brings its own encoding."""
