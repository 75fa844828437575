"""Intel's ISA-L, called directly. The tests use it as an oracle too."""

import ctypes
import ctypes.util
import importlib.util
from functools import cache, partial
from pathlib import Path

import numpy as np


@cache
def library():
    """The current ISA-L from inside the pyeclib wheel, or else the system's, or None."""
    pyeclib = importlib.util.find_spec("pyeclib")
    bundled = pyeclib and Path(pyeclib.origin).parent.parent.glob("pyeclib.libs/libisal*")
    path = next(iter(bundled or ()), None) or ctypes.util.find_library("isal")
    return ctypes.CDLL(str(path)) if path else None


def _pointer(array):
    return array.ctypes.data_as(ctypes.c_void_p)


def cauchy_matrix(k, m):
    """All k + m rows, with the identity on top."""
    matrix = np.empty((k + m, k), np.uint8)
    library().gf_gen_cauchy1_matrix(_pointer(matrix), k + m, k)
    return matrix


def inverse(matrix):
    scratch, result = matrix.copy(), np.empty_like(matrix)
    if library().gf_invert_matrix(_pointer(scratch), _pointer(result), len(matrix)):
        raise ValueError("the matrix is singular")
    return result


def product(matrix, sources, targets, only_avx2=False):
    """A call of ec_encode_data with its tables and pointers made ready. Keep the arrays alive."""
    rows, k = matrix.shape
    tables = ctypes.create_string_buffer(32 * rows * k)
    prepare = library().ec_init_tables_base if only_avx2 else library().ec_init_tables
    encode = library().ec_encode_data_avx2 if only_avx2 else library().ec_encode_data
    prepare(k, rows, _pointer(np.ascontiguousarray(matrix)), tables)
    inputs = (ctypes.c_void_p * k)(*(row.ctypes.data for row in sources))
    outputs = (ctypes.c_void_p * rows)(*(row.ctypes.data for row in targets))
    return partial(encode, len(sources[0]), k, rows, tables, inputs, outputs)
