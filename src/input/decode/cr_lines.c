/* Lines that end in CR alone, as old Macs wrote them. */
#include "input/decode/recode.h"
#include "input/decode/recoder.h"

struct cr_decoder {
    struct recoder recoder;
    bool after_cr;
};

static size_t decode_crs(struct recoder *recoder, struct slice in, bool ended)
{
    (void)ended;
    struct cr_decoder *decoder = (struct cr_decoder *)recoder;
    vec_reserve(&recoder->decoded, in.size);
    for (size_t i = 0; i < in.size; i++) {
        if (in.bytes[i] != '\n' || !decoder->after_cr)
            recoder->decoded.items[recoder->decoded.count++] = in.bytes[i] == '\r' ? '\n' : in.bytes[i];
        decoder->after_cr = in.bytes[i] == '\r';
    }
    return in.size;
}

struct source *recode_crs(struct source *inner)
{
    struct recoder *recoder = recoder_new(inner, sizeof(struct cr_decoder), decode_crs);
    recoder->source.name = "lines that end in CR";
    return &recoder->source;
}
