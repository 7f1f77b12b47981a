"""The entry point of the `pppval` command."""

import gc
import os

from pppval._loading import claim_names


def main() -> None:
    # Workers are the unit of parallelism, and one BLAS thread keeps sums in one order.
    # The libraries read these as numpy loads.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")

    gc.set_threshold(20_000)  # at Python's default of 700, a tenth of start-up goes on looking for garbage

    claim_names()
    from app.cli import app

    app(prog_name="pppval")


if __name__ == "__main__":
    main()
