from typing import Any

import numpy as np
from numpy.typing import NDArray

from eccore._native.field import Field

def product(
    field: Field, a: NDArray[Any], b: NDArray[Any], out: NDArray[Any], columns: int
) -> None: ...
def reduce(
    field: Field, array: NDArray[Any], columns: int, column_limit: int, pivots: NDArray[np.uintp]
) -> int: ...
