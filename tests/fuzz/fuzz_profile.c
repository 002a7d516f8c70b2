#include "tests/fuzz/study_targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count)
{
    fuzz_profile(bytes, count);
    return 0;
}
