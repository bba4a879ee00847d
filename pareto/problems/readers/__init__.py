"""Readers turn files, and the models of other libraries, into a `Model`.

To add a file format, write a parser that fills a `Draft`, and name it in `model_file.py`. They may
import `model`, `objective`, `preparation`, `files` and `runtime`.
"""
