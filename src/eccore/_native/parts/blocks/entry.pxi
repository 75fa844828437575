# A block code's methods, from the user's arguments to the result. The layouts are layout.py's.

cdef enum:
    # Beyond these many symbols, `calls` does as well: it converts with NumPy, and never holds a
    # whole mask.
    MOST_CONVERTED = 1 << 14
    MOST_ERASED = 1 << 23
    # A report on more bytes than this puts off its codewords, and works in batches of this size.
    REPORT_BYTES = 1 << 16

cdef enum Want:
    CODEWORDS, PARITY, DATA, REPORT, VERDICT


cdef struct Call:
    Job job
    Buffer source, parity, erasures, first_result, second_result
    Py_buffer errors
    # What is to be freed.
    uint8_t *mask
    uint8_t *scratch
    # The form of the results, and the symbols in each of their bytes or elements.
    ec_form form
    size_t packing
    # The distances between rows as results have them and positions count them, with any padding.
    size_t message_stride, word_stride, parity_stride
    # For one Python integer: it, and the results.
    bint scalar
    uint64_t numbers[3]
    int32_t one_count


cdef class Entry:
    """Takes the usual forms of input, and returns None for all else, every mistake included.

    `fast` is the code's native kernel or None, and `general` its BundleKernel for symbols. `hooks`
    has the parts that are written in Python; see `_codes/block/entry.py`.
    """

    cdef Kernel fast, general
    cdef object hooks, report
    cdef size_t message, parity, depth, n, size, symbols_per_call
    cdef uint64_t order
    cdef bint systematic, whole
    cdef ec_form bits
    cdef uint8_t padding

    def __cinit__(
        self, Kernel fast, general, layout, size_t depth, uint64_t order, bint little,
        uint8_t padding, size_t symbols_per_call, hooks,
    ):
        self.message, self.parity = layout.message, layout.parity
        self.systematic, self.whole = layout.systematic, layout.whole
        self.depth, self.order, self.padding = depth, order, padding
        self.n = (self.message * self.systematic + self.parity) // depth
        self.size = 1 if order <= 1 << 8 else 2 if order <= 1 << 16 else 4
        self.bits = EC_BITS_LITTLE if little else EC_BITS_BIG
        self.symbols_per_call, self.hooks, self.report = symbols_per_call, hooks, hooks.report
        if isinstance(general, Kernel):
            self.general = general
        else:
            self.general = PythonKernel(general, self.message, self.parity, depth, self.size)
        self.fast = self.general if fast is None else fast
        cdef Kernel kernel
        for kernel in (self.fast, self.general):
            require((kernel.message, kernel.parity) == (self.message, self.parity))
            require(kernel.depth == depth and kernel.size == self.size)
            require(kernel.rows == SYMBOLS or (order == 2 and self.systematic))

    # With the stable ABI, a method of one argument is much cheaper to call than any other.

    def encode(self, data, /):
        return self.enter(CODEWORDS, False, data, None, None, None, None, True)

    def encode_into(self, data, out):
        return self.enter(CODEWORDS, False, data, None, None, None, out, True)

    def parity_of(self, data, /):
        return self.enter(PARITY, False, data, None, None, None, None, True)

    def decode(self, received, /):
        return self.enter(DATA, False, received, None, None, None, None, True)

    def decode_with(self, received, erasures, parity, max_errors, out):
        return self.enter(DATA, False, received, erasures, parity, max_errors, out, True)

    def repair(self, received, erasures, parity, max_errors, bint suspicious):
        return self.enter(REPORT, False, received, erasures, parity, max_errors, None, suspicious)

    def check(self, received, parity):
        return self.enter(VERDICT, False, received, None, parity, None, None, True)

    def encode_int(self, messages, /):
        return self.enter(CODEWORDS, True, messages, None, None, None, None, False)

    def decode_int(self, words, max_errors):
        return self.enter(DATA, True, words, None, None, max_errors, None, False)

    def repair_int(self, words, max_errors):
        return self.enter(REPORT, True, words, None, None, max_errors, None, False)

    cdef object enter(
        self, Want want, bint integers, source, erasures, parity, max_errors, out, bint suspicious
    ):
        cdef Call c
        cdef bint encoding = want == CODEWORDS or want == PARITY
        if not (self.message and self.parity):
            return None
        if (want == PARITY or parity is not None) and not self.systematic:
            return None
        memset(&c, 0, sizeof(c))
        c.job.task = ENCODE if encoding else CHECK if want == VERDICT else CORRECT
        c.job.parity, c.job.depth, c.job.systematic = self.parity, self.depth, self.systematic
        c.job.max_errors = self.n
        if max_errors is not None:
            if type(max_errors) is not int or max_errors < 0:
                return None
            if max_errors < self.n:
                c.job.max_errors = max_errors
        try:
            if integers:
                if not self.read_integers(&c, source, self.message if encoding else self.n):
                    return None
            elif not self.read_blocks(&c, source, encoding or parity is not None):
                return None
            if parity is not None and not self.read_parity(&c, parity):
                return None
            if erasures is not None and not self.read_erasures(&c, erasures):
                return None
            suspicious = suspicious and not encoding and self.could_be_whole(&c)
            if suspicious and (parity is not None or erasures is not None):
                return None
            if suspicious:
                return self.finish(&c, want, out, source)
            return self.finish(&c, want, out, None)
        finally:
            release(&c.source)
            release(&c.parity)
            release(&c.erasures)
            release(&c.first_result)
            if want == REPORT:
                release(&c.second_result)
                PyBuffer_Release(&c.errors)
            if c.mask != NULL or c.scratch != NULL:
                free(c.mask)
                free(c.scratch)

    cdef bint read_symbols(self, Buffer *buffer, value) except -1:
        if self.size == 1 and type(value) is list:
            if not read_byte_values(buffer, value):
                return False
        elif not read_buffer(buffer, value):
            return False
        if not buffer.is_bytes:
            return all_at_most(buffer, self.order - 1)
        if self.order == 2:
            buffer.place.form, buffer.place.width = self.bits, 8 * buffer.place.width
            return True
        return self.order == 256 or (self.order < 256 and all_at_most(buffer, self.order - 1))

    cdef bint read_integers(self, Call *c, value, size_t bits) except -1:
        cdef Buffer *source = &c.source
        if self.order != 2 or self.n > 64:
            return False
        if type(value) is int:
            try:
                c.numbers[0] = value
            except OverflowError:
                return False
            c.scalar = True
            lay_flat(source, c.numbers, 1, sizeof(uint64_t))
        elif not read_buffer(source, value) or source.is_bytes or not source.is_flat:
            return False
        if not all_at_most(source, UINT64_MAX >> (64 - bits)):
            return False
        c.form, c.packing, c.word_stride = EC_INTEGERS, 1, self.n
        c.job.count, c.job.width, c.job.source = source.place.width, self.message, source.place
        c.job.source.form, c.job.source.first = EC_INTEGERS, 64 - bits
        return True

    cdef void set_strides(self, Call *c, size_t width) noexcept:
        cdef size_t length = head_of(&c.job, width) + self.parity
        c.job.width = c.message_stride = width
        c.word_stride, c.parity_stride = length, self.parity
        if c.packing == 8 and (self.whole or width % 8 == 0):
            c.message_stride, c.word_stride = 8 * whole_bytes(width), 8 * whole_bytes(length)
            c.parity_stride = 8 * whole_bytes(self.parity)

    cdef size_t flat_length(self, const Call *c, size_t stride, size_t tail) noexcept:
        """The bytes or elements that full rows and a tail of this length take."""
        cdef size_t length = c.job.count * stride + (tail if c.job.tail else 0)
        return whole_bytes(length) if c.packing == 8 else length

    cdef bint read_blocks(self, Call *c, value, bint are_messages) except -1:
        """Read the messages or the words, and find the bundles in them."""
        cdef Job *job = &c.job
        if not self.read_symbols(&c.source, value):
            return False
        job.source, c.form = c.source.place, c.source.place.form
        c.packing = 1 if c.form == EC_ELEMENTS else 8
        cdef size_t length = job.source.width, size, rest
        cdef bint shortens = self.systematic and not self.whole
        if not c.source.is_flat:
            job.count = c.source.rows
            if not are_messages:
                if length < self.parity or (length > self.parity) != self.systematic:
                    return False
                length = length - self.parity if self.systematic else self.message
            self.set_strides(c, length)
            # A column may be one message, which `calls` warns of.
            return length == self.message or (shortens and 1 < length < self.message)

        self.set_strides(c, self.message)
        job.source.stride = c.message_stride if are_messages else c.word_stride
        job.count, rest = length // job.source.stride, length % job.source.stride
        if self.whole and c.packing == 8:
            return rest == 0 and (job.task != ENCODE or self.padding_is_zero(job))
        if are_messages:
            job.tail = rest
        elif rest or c.packing == 8:
            # Only one reading of the padding gives a whole number of data bytes.
            size = job.count * self.message
            if self.systematic and rest > c.parity_stride:
                size += rest - c.parity_stride
            size -= size % c.packing
            job.count, job.tail = size // self.message, size % self.message
            if self.flat_length(c, c.word_stride, job.tail + c.parity_stride) * c.packing != length:
                return False
        return shortens or not job.tail

    cdef bint padding_is_zero(self, const Job *job) noexcept:
        cdef size_t used = self.message % 8, size = whole_bytes(self.message), i
        cdef uint8_t last = 0
        for i in range(job.count if used else 0):
            last |= job.source.start[i * size + size - 1]
        return not (last >> used if self.bits == EC_BITS_LITTLE else last & 0xFF >> used)

    cdef bint read_parity(self, Call *c, value) except -1:
        cdef Buffer *parity = &c.parity
        if not self.read_symbols(parity, value) or parity.place.form != c.form:
            return False
        c.job.source_parity = parity.place
        if not parity.is_flat:
            if parity.rows != c.job.count + (c.job.tail > 0):
                return False
            return parity.place.width == self.parity
        c.job.source_parity.stride = c.parity_stride
        return parity.place.width == c.packing * self.flat_length(
            c, c.parity_stride, c.parity_stride)

    cdef bint read_erasures(self, Call *c, value) except -1:
        cdef Buffer *given = &c.erasures
        cdef size_t data_size = c.source.rows * c.source.place.width
        cdef size_t size = data_size + c.parity.rows * c.parity.place.width
        cdef bint apart = c.job.source_parity.start != NULL
        cdef uint8_t *flags
        cdef object kind = type(value)
        if kind is tuple or kind is set or kind is RANGE:
            if kind is RANGE and value[size:]:
                return False
            value = list(value)
        if type(value) is list and not value:
            return True
        if not read_buffer(given, value):
            return False
        if given.is_mask:
            if given.rows * given.place.width != size or given.place.stride != given.place.width:
                return False
            if not (given.is_flat if apart else (given.is_flat, given.rows) == (
                c.source.is_flat, c.source.rows
            )):
                return False
            if self.general is not self.fast or type(self.general) is PythonKernel:
                if all_at_most(given, 0):  # their decoders are quicker without a mask
                    return True
            flags = given.place.start
        else:
            if size > MOST_ERASED or not given.is_flat or not all_at_most(given, size - 1):
                return False
            if given.place.width > 2 and all_at_most(given, 1):  # perhaps meant as a mask
                return False
            flags = c.mask = <uint8_t *>calloc(size, 1)
            if flags == NULL:
                raise MemoryError
            ec_mark(flags, size, given.place)
        c.job.erased = ec_place(
            flags, flags + size, EC_ELEMENTS, 1, 0, c.message_stride if apart else c.word_stride, 0)
        if apart:
            c.job.erased_parity = ec_place(
                flags, flags + size, EC_ELEMENTS, 1, data_size, c.parity_stride, 0)
        return True

    cdef bint could_be_whole(self, const Call *c) noexcept:
        """Whether `misreading` has another reading of these bytes to weigh."""
        if c.packing == 1 or self.whole or self.message % 8 == 0:
            return False
        cdef size_t length = c.source.place.width // 8
        if c.job.source_parity.start != NULL:
            return length % whole_bytes(self.message) == 0
        return length % whole_bytes(self.n) == 0 and c.job.count * self.n != 8 * length

    cdef bint ends_in_zeros(self, const Call *c) noexcept:
        """Whether the padding after words that follow each other bit by bit is as written."""
        cdef size_t used = c.job.count * self.n + (c.job.tail + self.parity if c.job.tail else 0)
        cdef uint8_t last = (c.source.place.end - 1)[0]
        if used % 8 == 0:
            return True
        return not (last >> used % 8 if self.bits == EC_BITS_LITTLE else last & 0xFF >> used % 8)

    cdef Kernel choose_kernel(self, Call *c, Want want):
        """Return None where the work is large, and `calls` would do it as well or better."""
        cdef Job *job = &c.job
        cdef Kernel kernel = self.fast if job.erased.start == NULL else self.general
        cdef size_t symbols = (job.count + (job.tail > 0)) * self.n * self.depth
        if kernel.rows == SYMBOLS:
            job.direct = c.form == EC_ELEMENTS and job.source.size == self.size and (
                job.source_parity.start == NULL or job.source_parity.size == self.size)
        else:
            job.direct = kernel.rows == PACKED and c.packing == 8 and self.message % 8 == 0
        if type(kernel) is PythonKernel:
            return kernel if symbols <= min(<size_t>MOST_CONVERTED, self.symbols_per_call) else None
        if job.direct:
            job.skips_clean = (
                want == REPORT and c.source.is_bytes and symbols > REPORT_BYTES * c.packing)
            return kernel
        if symbols <= MOST_CONVERTED or c.form == EC_INTEGERS:
            return kernel
        return kernel if c.packing == 8 and self.message % 8 else None

    cdef int make_room(self, Call *c, Kernel kernel, bint keeps_errors) except -1:
        """Choose the batches, and allocate the stages and any counts that `c` lacks."""
        cdef Job *job = &c.job
        cdef size_t bundles = job.count + (job.tail > 0), row_bytes = 0, stage_bytes, counts = 0
        if bundles * self.depth == 1 and job.direct:
            job.batch, job.keeps_errors = 1, True
            if job.errors == NULL:
                job.errors = &c.one_count
            return 0
        if job.direct:
            reports = job.messages.start != NULL and job.words.start != NULL
            job.batch = <size_t>REPORT_BYTES if reports else self.symbols_per_call
            job.batch = job.batch * c.packing // (self.n * self.depth)
        else:
            row_bytes = stage_row_bytes(kernel, job.width)
            job.batch = bundles if kernel.rows == SYMBOLS else STAGE_BYTES // row_bytes
        job.batch = max(<size_t>1, min(job.batch, bundles))
        job.keeps_errors = keeps_errors or job.batch >= job.count
        if job.task == CORRECT and job.errors == NULL:
            counts = self.depth * (bundles if job.keeps_errors else job.batch)
        stage_bytes = (job.batch * row_bytes + 7) // 8 * 8
        if not (stage_bytes or counts):
            return 0
        c.scratch = <uint8_t *>malloc(2 * stage_bytes + counts * sizeof(int32_t))
        if c.scratch == NULL:
            raise MemoryError
        if counts:
            job.errors = <int32_t *>(c.scratch + 2 * stage_bytes)
        if stage_bytes:
            memset(c.scratch, 0, 2 * stage_bytes)
            job.stage = new_stage(kernel, self.bits, c.scratch, job.batch, row_bytes)
            job.stage_out = new_stage(
                kernel, self.bits, c.scratch + stage_bytes, job.batch, row_bytes)
        return 0

    cdef object new_result(
        self, Call *c, Buffer *result, size_t width, size_t stride, size_t tail, out
    ):
        """Make a result in the input's form, or take `out`; None if that will not do."""
        cdef size_t length, size = self.size
        if c.form == EC_INTEGERS:
            size = 1 if width <= 8 else 2 if width <= 16 else 4 if width <= 32 else 8
            length = c.job.count
        else:
            length = self.flat_length(c, stride, tail)
        if out is not None:
            if type(out) is list or type(out) is bytes or not read_buffer(result, out):
                return None
            if result.view.readonly:
                return None
            if result.is_signed or result.is_mask or result.place.size != size:
                return None
            if result.rows * result.place.width != length:
                return None
            if result.place.stride != result.place.width or overlap(result, &c.source):
                return None
            if overlap(result, &c.parity) or overlap(result, &c.erasures):
                return None
            lay_flat(result, result.view.buf, length, size)
        elif c.scalar:
            out = True
            lay_flat(result, &c.numbers[1 if result == &c.first_result else 2], 1, sizeof(uint64_t))
        elif c.source.is_bytes:
            out = new_bytes(length)
            lay_flat(result, PyBytes_AsString(out), length, 1)
        else:
            load_numpy()
            if c.source.is_flat:
                out = new_array(&result.view, length, UNSIGNED[size])
            else:
                out = new_array(&result.view, (c.job.count, stride), UNSIGNED[size])
            lay_flat(result, result.view.buf, length, size)
        result.place.form, result.place.stride = c.form, stride
        if c.form == EC_INTEGERS:
            result.place.first = 64 - width
        return out

    cdef object finish(self, Call *c, Want want, out, suspect):
        """Do the work. `suspect` is the input, if it may have been meant as whole blocks."""
        cdef Job *job = &c.job
        cdef Kernel kernel = self.choose_kernel(c, want)
        cdef bint passed
        if kernel is None:
            return None
        if want == REPORT:
            return self.finish_report(c, kernel, suspect)
        if want == VERDICT:
            passed = self.work(c, kernel, False)
            self.doubt(c, suspect, passed)
            return passed
        if want == CODEWORDS:
            result = self.new_words(c, &c.first_result, out)
        elif want == PARITY:
            result = self.new_result(c, &c.first_result, 0, c.parity_stride, c.parity_stride, None)
            job.words_parity = c.first_result.place
        else:
            result = self.new_messages(c, out)
        if result is None:
            return None
        self.work(c, kernel, False)
        if job.any_count < 0:
            return self.fail(job, suspect)
        self.doubt(c, suspect, True)
        if c.scalar:
            return c.numbers[1]
        return result

    cdef inline object new_messages(self, Call *c, out):
        out = self.new_result(c, &c.first_result, self.message, c.message_stride, c.job.tail, out)
        c.job.messages = c.first_result.place
        return out

    cdef inline object new_words(self, Call *c, Buffer *result, out):
        out = self.new_result(c, result, self.n, c.word_stride, c.job.tail + c.parity_stride, out)
        c.job.words = result.place
        return out

    cdef bint work(self, Call *c, Kernel kernel, bint keeps_errors) except -1:
        cdef Job *job = &c.job
        cdef ec_call call = start_call()
        cdef size_t symbols = (job.count + (job.tail > 0)) * self.depth * self.n
        cdef bint passed
        self.make_room(c, kernel, keeps_errors)
        if symbols < GIL_BYTES * c.packing or type(kernel) is PythonKernel:
            passed = run_job(kernel, job, &call)
        else:
            with nogil:
                passed = run_job(kernel, job, &call)
        finish_call(call)
        if self.padding and c.packing == 8 and (job.task == ENCODE or job.words.start != NULL):
            fill_padding(job, self.padding)
        return passed

    cdef inline int doubt(self, const Call *c, suspect, bint passed) except -1:
        if suspect is not None and (c.job.any_count or not passed or not self.ends_in_zeros(c)):
            self.hooks.warn_if_misread(suspect)
        return 0

    cdef object fail(self, const Job *job, suspect):
        """Raise the error, or leave it to `calls` if the counts were not kept."""
        cdef size_t i
        if not job.keeps_errors:
            return None
        failed = []
        for i in range((job.count + (job.tail > 0)) * self.depth):
            if job.errors[i] < 0:
                failed.append(i)
        raise self.hooks.failure(failed, suspect)

    cdef object finish_report(self, Call *c, Kernel kernel, suspect):
        cdef Job *job = &c.job
        load_numpy()
        data, codewords = self.new_messages(c, None), self.new_words(c, &c.second_result, None)
        errors = new_array(&c.errors, (job.count + (job.tail > 0)) * self.depth, COUNT)
        job.errors = <int32_t *>c.errors.buf
        self.work(c, kernel, True)
        self.doubt(c, suspect, True)
        # This reads the memory of `codewords`, so it comes before that name lets go of it.
        changes = []
        if job.any_count:
            changes.append(changes_of(
                job, c.word_stride if job.source_parity.start == NULL else c.message_stride,
                c.parity_stride, c.source.rows * c.source.place.width))
        if c.scalar:
            data, codewords = c.numbers[1], c.numbers[2]
        elif job.skips_clean:
            codewords = self.hooks.later(data, codewords if job.any_count < 0 else None, errors)
        return self.report(data, codewords, errors, changes)
