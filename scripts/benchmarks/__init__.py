"""The parts of `bench.py`. Each is a function from a `Bench` to rows of the tables."""
