"""The compiled part of the pricing. Sets of stops and of cuts are rows of 64-bit words."""
