"""Prints the seconds that NumPy takes for an m×k by k×n product, in its fastest batch of calls."""
import sys
import timeit

import numpy as np

m, k, n, calls, batches = map(int, sys.argv[1:])
rng = np.random.default_rng(1)
a, b, out = rng.standard_normal((m, k)), rng.standard_normal((k, n)), np.empty((m, n))
print(min(timeit.repeat(lambda: np.dot(a, b, out=out), number=calls, repeat=batches)) / calls)
