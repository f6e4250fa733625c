"""Seyir's matrices are small, so a second BLAS thread would only spin and burn a core.

These variables count only if they are set before numpy is imported.
"""

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
