from typing import Any, TypeAlias

from numpy.typing import NDArray

from eccore._native.field import Field

_Array: TypeAlias = NDArray[Any]

def fill_erasures(
    field: Field, columns: _Array, words: _Array, erased: _Array, solved: _Array
) -> None: ...
def fill_erased_bits(
    columns: _Array, r: int, words: _Array, erased: _Array, solved: _Array
) -> None: ...
def find_supports(
    field: Field, columns: _Array, syndromes: _Array, radii: _Array, marks: _Array, added: _Array
) -> None: ...
def cyclic_parities(field: Field, low: _Array, rows: _Array) -> None: ...

class Table:
    found: int
    def __init__(
        self,
        field: Field,
        columns: _Array,
        column_indices: _Array,
        levels: _Array,
        entries: _Array,
        radius: int,
    ) -> None: ...
    def correct(self, indices: _Array, radius: int, words: _Array, errors: _Array) -> None: ...
    def correct_bits(
        self, to_index: _Array, leaders: _Array | None, radius: int, words: _Array, errors: _Array
    ) -> None: ...

class ByteCode:
    def __init__(self, table: Table, sums: _Array) -> None: ...
    def encode(self, data: _Array, parity_out: _Array, data_out: _Array | None) -> None: ...
    def check(self, data: _Array, parity: _Array) -> bool: ...
    def correct(
        self,
        data: _Array,
        parity: _Array,
        radius: int,
        data_out: _Array,
        parity_out: _Array | None,
        errors: _Array,
    ) -> None: ...
