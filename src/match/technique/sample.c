#include "match/technique/sample.h"

#include "base/ascii.h"

enum { LARGEST_SAMPLE = 16 << 10, USUAL_TOTAL = 2000 };

/* How often a byte turns up in about USUAL_TOTAL bytes of a log. */
static float usual_count(unsigned byte)
{
    if (byte == ' ')
        return 200;
    if (ascii_is_digit(byte) || ascii_among(byte, "etaoinsr.:"))
        return 60;
    if (ascii_is_letter(byte))
        return byte >= 'a' ? 20 : 5;
    return byte > ' ' && byte < 0x7f ? 4 : 0.001F;
}

void sample_init(struct sample *sample, struct slice text)
{
    text.size = size_min(text.size, LARGEST_SAMPLE);
    sample->text = text;
    uint32_t counts[256] = {0};
    for (size_t i = 0; i < text.size; i++)
        counts[text.bytes[i]]++;
    for (unsigned byte = 0; byte < 256; byte++)
        sample->frequency[byte] =
            ((float)counts[byte] + usual_count(byte)) / (float)(text.size + USUAL_TOTAL);
}

float sample_share(const struct sample *sample, const struct byteset *set)
{
    float share = 0;
    for (unsigned byte = byteset_next(set, 0); byte < 256; byte = byteset_next(set, byte + 1))
        share += sample->frequency[byte];
    return share;
}
