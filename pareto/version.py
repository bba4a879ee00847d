"""The release. The build reads it here, so that a run need not load `importlib.metadata`."""

VERSION = "0.1.0"
