"""The points of the `stored` front, and names that a spreadsheet or a browser might run."""

POINTS = [(1, 9), (4, 7.5), (5, 1)]


FORMULA, MARKUP = "=1+1", "</script><b>'\""
