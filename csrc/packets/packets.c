#include "packets/packets.h"

#include "packets/copy.h"

void packet_unmask(const uint8_t *key, const uint8_t *from, size_t size, uint8_t *to) {
    copy_masked(to, from, size, key + PACKET_MASK_AT, to);
}

/* Writes the key and the index. */
static void name_packet(packet_series series, size_t place, uint8_t *header) {
    const uint32_t index = series.first + (uint32_t)place * series.step;
    memcpy(header, series.key, PACKET_KEY_SIZE);
    for (unsigned i = 0; i < 4; i++)
        header[PACKET_KEY_SIZE + i] = (uint8_t)(index >> (24 - 8 * i));
}

static bool has_name(packet_series series, size_t place, const uint8_t *header) {
    uint8_t name[PACKET_CHECKSUM_AT];
    name_packet(series, place, name);
    return memcmp(name, header, sizeof name) == 0;
}

bool packets_write(const rs_code *code, packet_series series, const uint8_t *payloads, size_t size,
                   size_t payload_size, const uint8_t *checksums, uint8_t *out, size_t stride) {
    size_t count = 0;
    for (size_t done = 0; done < size; done += payload_size, count++) {
        uint8_t *header = out + count * stride;
        name_packet(series, count, header);
        memcpy(header + PACKET_CHECKSUM_AT, checksums + count * PACKET_CHECKSUM_SIZE,
               PACKET_CHECKSUM_SIZE);
        const uint8_t *next = size - done >= 2 * payload_size ? header + stride : header;
        copy_masked(header + PACKET_HEADER_SIZE, payloads + done, ec_min(payload_size, size - done),
                    series.key + PACKET_MASK_AT, next);
    }
    const rs_frames headers = {.count = count,
                               .depth = 1,
                               .width = PACKET_FIELDS_SIZE,
                               .data = {out, stride},
                               .parity_out = {out + PACKET_FIELDS_SIZE, stride}};
    return rs_run(code, RS_ENCODE, &headers) == RS_DONE;
}

/* Returns the number of bytes corrected, or -1. */
static int correct_header(const rs_code *code, const uint8_t *header, uint8_t *fields_out) {
    int32_t errors = -1;
    const rs_frames word = {.count = 1,
                            .depth = 1,
                            .width = PACKET_FIELDS_SIZE,
                            .data = {(uint8_t *)header, 0},
                            .parity = {(uint8_t *)header + PACKET_FIELDS_SIZE, 0},
                            .data_out = {fields_out, 0},
                            .max_errors = PACKET_HEADER_SIZE - PACKET_FIELDS_SIZE,
                            .errors_out = &errors};
    /* A single word is decoded on the stack, so memory cannot run out. */
    rs_run(code, RS_CORRECT, &word);
    return errors;
}

int packet_read_checksum(const rs_code *code, packet_series series, size_t place,
                         const uint8_t *header, uint8_t *checksum_out) {
    uint8_t fields[PACKET_FIELDS_SIZE];
    const int errors = correct_header(code, header, fields);
    if (errors < 0 || !has_name(series, place, fields))
        return -1;
    memcpy(checksum_out, fields + PACKET_CHECKSUM_AT, PACKET_CHECKSUM_SIZE);
    return errors;
}

size_t packets_follow(const rs_code *code, packet_series series, const uint8_t *headers,
                      size_t stride, size_t most) {
    uint8_t checksum[PACKET_CHECKSUM_SIZE];
    for (size_t place = 0; place < most; place++) {
        const uint8_t *header = headers + place * stride;
        if (place + 8 < most)
            ec_prefetch(header + 8 * stride);
        if (!has_name(series, place, header) &&
            packet_read_checksum(code, series, place, header, checksum) < 0)
            return place;
    }
    return most;
}

/* Whether three of the four bytes match. A sum of the comparisons would be plainer, but GCC 12.2
 * with -fwrapv vectorises it with the wrong sign. */
static inline uint8_t resembles(const uint8_t *magic, const uint8_t *at) {
    const int a = at[0] == magic[0], b = at[1] == magic[1];
    const int c = at[2] == magic[2], d = at[3] == magic[3];
    return (uint8_t)((a & b & (c | d)) | (c & d & (a | b)));
}

size_t packet_find(const rs_code *code, const uint8_t *magic, const uint8_t *bytes, size_t count,
                   uint8_t *fields_out) {
    for (size_t start = 0; start < count; start += 128) {
        const size_t stop = ec_min(count, start + 128);
        /* This loop has no exit, so that compilers turn it into vector code. */
        uint8_t any = 0;
        for (size_t at = start; at < stop; at++)
            any |= resembles(magic, bytes + at);
        for (size_t at = start; any && at < stop; at++)
            if (resembles(magic, bytes + at) && correct_header(code, bytes + at, fields_out) >= 0 &&
                memcmp(fields_out, magic, PACKET_MAGIC_SIZE) == 0)
                return at;
    }
    return count;
}
