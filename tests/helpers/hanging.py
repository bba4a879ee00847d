"""A stand-in for the differential test's worker. Its process imports it, so it stays light."""

import threading


def serve_and_hang(pipe):
    pipe.send(f"case {pipe.recv()}")
    threading.Event().wait()
