"""One file for each way to trace a front.

Methods only minimise, and only through a `Search`. To add one, write a function of a search and a
`MethodResult`, and name it in `exact/driver.py`. They may import `search` and what it rests on,
but not `driver`.
"""
