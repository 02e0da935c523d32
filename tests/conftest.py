import gc
import os

# On a busy machine, BLAS threads that wait for each other make small problems 50 times as slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# SymPy's caches hold millions of objects, which each full collection walks through.
gc.set_threshold(50_000, 20, 100)
