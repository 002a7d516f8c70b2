/* Replays lines such as "0x1f40 W" from standard input, and says what the reference Banshee did.
 * A simulator would make the same calls beside its own controller, and compare. */
#include <banshee_dse.h>
#include <inttypes.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    char message[256], op;
    const char *design = argc > 1 ? argv[1] : "cache.size=64MiB cache.ways=4 run.seed=1";
    struct banshee_dse_cache *cache = banshee_dse_create(design, message, sizeof message);
    if (!cache)
        return fprintf(stderr, "%s\n", message), 2;
    uint64_t address, victim;
    while (scanf("%" SCNx64 " %c", &address, &op) == 2) {
        int kind = op == 'W' ? BANSHEE_DSE_WRITE : BANSHEE_DSE_READ;
        int did = banshee_dse_access(cache, address, kind, &victim);
        if (did < 0)
            return fputs("out of memory\n", stderr), 3;
        printf("0x%" PRIx64 " %s%s", address, did & BANSHEE_DSE_HIT ? "hit" : "miss",
               did & BANSHEE_DSE_FILL ? " fill" : "");
        if (did & BANSHEE_DSE_EVICTION)
            printf(" evicts 0x%" PRIx64, victim);
        puts(did & BANSHEE_DSE_DIRTY_EVICTION ? " dirty" : "");
    }
    printf("%" PRId64 " fills, %" PRId64 " bytes off-package\n", banshee_dse_count(cache, "fills"),
           banshee_dse_count(cache, "off_bytes"));
    banshee_dse_destroy(cache);
    return 0;
}
