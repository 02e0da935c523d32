import os

# On a busy machine, BLAS threads that wait for each other make small problems 50 times as slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
