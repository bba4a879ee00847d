"""One run, from whatever the user hands over to a stored front: `sweep` and `evolve`.

It loads the input as a `Problem`, hands that to `exact` or `evolution`, and saves as it goes. It
may import `presentation` and everything below it.
"""
