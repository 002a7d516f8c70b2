#include "tests/fuzz/observed_targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    fuzz_zsim_config(bytes, count);
    return 0;
}
