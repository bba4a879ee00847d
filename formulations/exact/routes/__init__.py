"""For each kind of vehicle, every route worth driving."""
