"""Users' buffers and arrays, checked and seen as NumPy arrays without being copied."""

import mmap
from math import prod
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from eccore._array_arguments import as_array
from eccore._fields import GF
from eccore._native.memory import BytesBuilder

BitOrder: TypeAlias = Literal["big", "little"]
Symbols: TypeAlias = NDArray[np.unsignedinteger[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Counts: TypeAlias = NDArray[np.int32]


class Input(NamedTuple):
    #: One or two dimensions, of any integer type and stride.
    array: NDArray[Any]
    is_bytes: bool


def read_input(name: str, value: Any, field: GF) -> Input:
    """Check that `value` holds symbols of `field`, or packed bits of GF(2)."""
    array = byte_view(value)
    is_bytes = array is not None
    if array is None:
        array = _integer_array(name, value, field)
    elif field.order > 256:
        raise TypeError(
            f"{name} is bytes, but symbols of GF({field.order}) do not fit in a byte; pass an "
            f"integer array such as np.frombuffer({name}, '>u2'), or see eccore.bytes_to_symbols"
        )
    if not (is_bytes and field.order in (2, 256)):
        _check_range(name, array, field.order)
    return Input(array, is_bytes)


def byte_view(value: Any) -> NDArray[np.uint8] | None:
    if isinstance(value, bytes | bytearray | mmap.mmap):
        return np.frombuffer(value, np.uint8)
    if isinstance(value, memoryview) and value.ndim == 1 and value.format[-1] in "Bbc":
        return np.asarray(value).view(np.uint8)
    return None


def _integer_array(name: str, value: Any, field: GF) -> NDArray[Any]:
    if isinstance(value, str):
        raise TypeError(f"{name} is a str; turn it into bytes first, with {name}.encode()")
    array = as_array(name, value)
    if array.ndim == 0:
        raise TypeError(
            f"{name} must be bytes, a list of integers or an integer array, "
            f"got {type(value).__name__}"
        )
    if array.ndim > 2:
        raise ValueError(f"{name} has shape {array.shape}; reshape it to one block per row")
    if array.size == 0:
        return array.astype(field.dtype)
    if array.dtype.kind in "biu":
        return array.view(np.uint8) if array.dtype.kind == "b" else array
    if not isinstance(value, np.ndarray) or array.dtype.kind == "O":
        # NumPy reads a list with an integer past 64 bits as floats or objects.
        items = np.array(value, dtype=object)
        if all(isinstance(item, int | np.integer) for item in items.flat):
            _check_range(name, items, field.order)
            return items.astype(field.dtype)
    fix = f"{name}.astype(np.{np.dtype(field.dtype).name}) if they are whole numbers"
    if array.dtype.kind in "fc":
        fix += f", or {name}.tobytes() to protect their raw bytes"
    raise TypeError(f"{name} holds {array.dtype} values, not integers; pass {fix}")


def _check_range(name: str, array: NDArray[Any], order: int) -> None:
    unsigned = array.dtype.kind == "u"
    if array.size == 0 or (unsigned and 256**array.itemsize <= order):
        return
    if int(array.max()) < order and (unsigned or int(array.min()) >= 0):
        return
    index = np.unravel_index(np.argmax((array < 0) | (array >= order)), array.shape)
    raise ValueError(
        f"{name}[{', '.join(map(str, index))}] is {array[index]}, "
        f"but symbols of GF({order}) are 0 to {order - 1}"
    )


class Output(NamedTuple):
    #: What the kernels fill.
    array: NDArray[Any]
    #: What the caller gets.
    result: Any


def new_output(shape: tuple[int, ...], dtype: Any, is_bytes: bool) -> Output:
    if is_bytes:
        builder = BytesBuilder(shape[0])
        return Output(np.frombuffer(builder, np.uint8), builder.result)
    array = np.empty(shape, dtype)
    return Output(array, array)


def given_output(out: Any, shape: tuple[int, ...], dtype: Any, *inputs: NDArray[Any]) -> Output:
    """Check the caller's `out=` against the result's shape and the inputs."""
    dtype = np.dtype(dtype)
    try:
        view = memoryview(out)
    except (TypeError, ValueError):
        raise TypeError(
            f"out must be a writable buffer such as a bytearray, got {type(out).__name__}"
        ) from None
    if view.readonly:
        raise TypeError("out is read-only; pass a bytearray or a writable array")
    if not view.c_contiguous:
        raise ValueError("out is not contiguous; pass np.empty(...) or a bytearray")
    if (isinstance(out, np.ndarray) or view.itemsize > 1) and np.asarray(view).dtype != dtype:
        raise TypeError(f"out holds {np.asarray(view).dtype} values, but the result is {dtype}")
    size = prod(shape) * dtype.itemsize
    if view.nbytes != size:
        raise ValueError(f"out has {view.nbytes} bytes, but the result has exactly {size}")
    array = np.frombuffer(view, dtype).reshape(shape) if size else np.empty(shape, dtype)
    if not array.flags.aligned:
        raise ValueError(f"out does not start on a multiple of {dtype.itemsize} bytes; align it")
    if any(np.may_share_memory(array, source) for source in inputs):
        raise ValueError("out overlaps the input, which is never changed; pass another buffer")
    return Output(array, out)
