"""One file for each way to trace a front. Methods only minimise, and only through `Search`."""
