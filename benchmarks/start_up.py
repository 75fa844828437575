"""Times the import and the first code, each in a new process: python -m benchmarks.start_up"""

import os
import subprocess
import sys
import tempfile

PROGRAM = """
import time, numpy
marks = [time.perf_counter()]
import eccore
marks.append(time.perf_counter())
from eccore import ReedSolomon
marks.append(time.perf_counter())
ReedSolomon(255, 223)
marks.append(time.perf_counter())
print(*(after - before for before, after in zip(marks, marks[1:])))
"""
STEPS = ["import eccore, after NumPy", "loading ReedSolomon", "the first ReedSolomon(255, 223)"]

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:  # an installed package has its bytecode
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        command = [sys.executable, "-c", PROGRAM]
        runs = [subprocess.check_output(command, env=environment).split() for _ in range(8)]
    for step, seconds in zip(STEPS, zip(*runs, strict=True), strict=True):
        print(f"{min(map(float, seconds)) * 1e3:6.2f} ms  {step}")
