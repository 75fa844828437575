#include "packets/rows.h"

#include "gf/field.h"

rows_code rows_code_new(ec_backend backend, unsigned n, unsigned k) {
    rows_code code = {NULL, n, k};
    ec_field *field = ec_field_new(2, 8, 0x11D, 2, backend);
    if (field) {
        uint8_t powers[255];
        for (size_t i = 0; i < sizeof powers; i++)
            powers[i] = (uint8_t)field->exp[i];
        code.code = rs_code_new(backend, 8, powers, n, k, 0, 1);
        ec_field_free(field);
    }
    return code;
}

static rs_frames one_frame(const rows_code *code, const uint8_t *rows, size_t width) {
    return (rs_frames){
        .count = 1, .depth = width, .width = code->k * width, .data = {(uint8_t *)rows, 0}};
}

bool rows_encode(const rows_code *code, uint8_t *rows, size_t width) {
    rs_frames frame = one_frame(code, rows, width);
    frame.parity_out.start = rows + frame.width;
    return rs_run(code->code, RS_ENCODE, &frame) == RS_DONE;
}

ptrdiff_t rows_correct(const rows_code *code, const uint8_t *rows, size_t width,
                       const uint8_t *erased, uint8_t *out) {
    const bool any_erased = rows_count_differences(erased, (const uint8_t[255]){0}, code->n) > 0;
    int32_t *errors = malloc(width * (sizeof *errors + (any_erased ? code->n : 0)));
    if (!errors)
        return -1;
    rs_frames frame = one_frame(code, rows, width);
    frame.parity.start = frame.data.start + frame.width;
    frame.data_out.start = out;
    frame.parity_out.start = out + frame.width;
    frame.max_errors = (unsigned)(code->n - code->k);
    frame.errors_out = errors;
    if (any_erased) {
        uint8_t *mask = (uint8_t *)(errors + width);
        for (size_t row = 0; row < code->n; row++)
            memset(mask + row * width, erased[row] != 0, width);
        frame.data_erased.start = mask;
        frame.parity_erased.start = mask + frame.width;
    }
    ptrdiff_t failed = rs_run(code->code, RS_CORRECT, &frame) == RS_NO_MEMORY ? -1 : 0;
    for (size_t column = 0; failed >= 0 && column < width; column++)
        failed += errors[column] < 0;
    free(errors);
    return failed;
}

static size_t part_inside(size_t start, size_t width, size_t size) {
    return start < size ? ec_min(width, size - start) : 0;
}

void rows_gather(uint8_t *rows, size_t width, size_t count, const uint8_t *from, size_t size,
                 size_t stride) {
    for (size_t i = 0; i < count; i++, rows += width) {
        const size_t inside = part_inside(i * stride, width, size);
        if (inside)
            memcpy(rows, from + i * stride, inside);
        memset(rows + inside, 0, width - inside);
    }
}

void rows_scatter(const uint8_t *rows, size_t width, size_t count, uint8_t *to, size_t size,
                  size_t stride) {
    for (size_t i = 0; i < count && i * stride < size; i++)
        memcpy(to + i * stride, rows + i * width, part_inside(i * stride, width, size));
}

size_t rows_count_differences(const uint8_t *a, const uint8_t *b, size_t size) {
    size_t count = 0;
    for (size_t i = 0; i < size; i++)
        count += a[i] != b[i];
    return count;
}
