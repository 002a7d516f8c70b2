#include "src/report/text.h"

#include "models/base/common.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

struct short_text number_text(double number, int digits)
{
    struct short_text result;
    double size = fabs(number);
    if (size < 0x1p63 && (number == rint(number) || size >= pow(10, digits - 1)))
        snprintf(result.text, sizeof result.text, "%" PRId64, (int64_t)rint(number));
    else
        snprintf(result.text, sizeof result.text, "%.*g", digits, number);
    return result;
}

/* RFC 3629, section 3. */
size_t utf8_bytes(const char *text)
{
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;
    size_t count = 2 + (size_t)(bytes[0] >= 0xe0) + (size_t)(bytes[0] >= 0xf0);
    uint32_t code = bytes[0] & (0x7fU >> count);
    for (size_t i = 1; i < count; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < least_code[count] || code > 0x10ffff || surrogate ? 0 : count;
}

size_t printable_bytes(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    bool control = bytes[0] < ' ' || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0);
    return control ? 0 : utf8_bytes(text);
}

size_t text_length(const char *text)
{
    size_t length = 0;
    for (; *text; length++) {
        size_t bytes = utf8_bytes(text);
        text += MAX(bytes, 1);
    }
    return length;
}

void write_printable(const char *text, FILE *stream)
{
    while (*text) {
        size_t bytes = utf8_bytes(text);
        if (printable_bytes(text))
            fwrite(text, 1, bytes, stream);
        else
            fputc('?', stream);
        text += bytes ? bytes : 1;
    }
}
