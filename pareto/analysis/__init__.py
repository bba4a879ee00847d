"""What is worked out from finished fronts: indicators, comparisons and the spread over seeds."""
