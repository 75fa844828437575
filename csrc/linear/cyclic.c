#include "linear/cyclic.h"

void ec_cyclic_parities(const ec_field *f, const uint32_t *low, size_t r, size_t k,
                        uint32_t *rows) {
    if (!r || !k)
        return;
    memcpy(rows + (k - 1) * r, low, r * sizeof *rows);
    for (size_t i = k - 1; i--;) {
        uint32_t *row = rows + i * r;
        const uint32_t *below = row + r;
        memcpy(row, below + 1, (r - 1) * sizeof *row);
        row[r - 1] = 0;
        ec_row_axpy(f, row, ec_gf_neg(f, below[0]), low, r);
    }
}
