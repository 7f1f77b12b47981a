"""`make bench` runs every benchmark; `make bench ROWS="irr american"` runs those named."""

import os
import platform
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the `pppval` command does, before numpy loads

from benchmarks import documents, engine, jobs, owners, requests, search, uploads

BENCHMARKS = {
    benchmark.__name__: benchmark
    for module in (engine, jobs, requests, search, owners, uploads, documents)
    for benchmark in module.BENCHMARKS
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {' '.join(BENCHMARKS)}")
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
print("| Benchmark | Work | Ours | Peer or floor | Result | Target |\n|---|---|---|---|---|---|")
for name in sys.argv[1:] or BENCHMARKS:
    for row in BENCHMARKS[name]():
        print(f"| `{name}` | {row} |", flush=True)
