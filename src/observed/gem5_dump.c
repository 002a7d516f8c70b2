#include "src/observed/gem5_dump.h"

#include <stdlib.h>

#define NAME(text, stat)                                                                           \
    {                                                                                              \
        text, sizeof(text) - 1, GEM5_##stat                                                        \
    }

/* How a statistic's name ends, from gem5 19 to 24. `bytesRead` is what the DRAM moved, and
 * `bytesRead::total` what was asked of it. */
static const struct spelling {
    const char *ending;
    size_t length;
    enum gem5_stat stat;
} spellings[] = {
    NAME("simTicks", TICKS),
    NAME("sim_ticks", TICKS),
    NAME("finalTick", FINAL_TICK),
    NAME("final_tick", FINAL_TICK),
    NAME("simFreq", TICK_RATE),
    NAME("sim_freq", TICK_RATE),
    NAME("simInsts", INSTRUCTIONS),
    NAME("sim_insts", INSTRUCTIONS),
    NAME("numCycles", CYCLES),
    NAME("committedInsts", COMMITTED),
    NAME("commitStats0.numInsts", COMMITTED),
    NAME("exec_context.thread_0.numInsts", COMMITTED),
    NAME("clock", CLOCK),
    NAME("bytesRead::total", REQUESTED_READ_BYTES),
    NAME("bytes_read::total", REQUESTED_READ_BYTES),
    NAME("bytesWritten::total", REQUESTED_WRITE_BYTES),
    NAME("bytes_written::total", REQUESTED_WRITE_BYTES),
    NAME("numReads::total", NUM_READS),
    NAME("num_reads::total", NUM_READS),
    NAME("numWrites::total", NUM_WRITES),
    NAME("num_writes::total", NUM_WRITES),
    NAME("bytesReadDRAM", MOVED_READ_BYTES),
    NAME("bytesRead", MOVED_READ_BYTES),
    NAME("dramBytesRead", MOVED_READ_BYTES),
    NAME("nvmBytesRead", MOVED_READ_BYTES),
    NAME("bytesWritten", MOVED_WRITE_BYTES),
    NAME("dramBytesWritten", MOVED_WRITE_BYTES),
    NAME("nvmBytesWritten", MOVED_WRITE_BYTES),
    NAME("readBursts", READ_BURSTS),
    NAME("writeBursts", WRITE_BURSTS),
    NAME("servicedByWrQ", FORWARDED_READS),
    NAME("mergedWrBursts", MERGED_WRITES),
    NAME("totMemAccLat", READ_TICKS),
    NAME("totBusLat", BUS_TICKS),
    NAME("readRowHits", READ_ROW_HITS),
    NAME("writeRowHits", WRITE_ROW_HITS),
    NAME("peakBW", PEAK),
    NAME("totGap", GAP_TICKS),
    NAME("readReqs", READ_REQUESTS),
    NAME("writeReqs", WRITE_REQUESTS),
    NAME("numTotHits", HITS),
    NAME("numTotMisses", MISSES),
    NAME("numColdMisses", COLD_MISSES),
    NAME("numHotMisses", HOT_MISSES),
    NAME("numRdHit", READ_HITS),
    NAME("numWrHit", WRITE_HITS),
    NAME("numRdMissClean", CLEAN_READ_MISSES),
    NAME("numRdMissDirty", DIRTY_READ_MISSES),
    NAME("numWrMissClean", CLEAN_WRITE_MISSES),
    NAME("numWrMissDirty", DIRTY_WRITE_MISSES),
    NAME("numWrBacks", WRITEBACKS),
    NAME("sentLocRdPort", LOCAL_READS),
    NAME("sentLocWrPort", LOCAL_WRITES),
    NAME("sentFarRdPort", FAR_READS),
    NAME("sentFarWrPort", FAR_WRITES),
};

static const struct spelling *find_spelling(const char *name, size_t length)
{
    for (const struct spelling *known = spellings; known < spellings + LENGTH(spellings); known++) {
        if (known->length > length)
            continue;
        size_t start = length - known->length;
        if ((!start || name[start - 1] == '.') &&
            !memcmp(name + start, known->ending, known->length))
            return known;
    }
    return NULL;
}

static struct gem5_object *find_object(struct reading *reading, struct arena *arena,
                                       struct gem5_dump *dump, const char *name, size_t length)
{
    for (size_t i = dump->count; i-- > 0;)
        if (!strncmp(dump->objects[i].name, name, length) && !dump->objects[i].name[length])
            return &dump->objects[i];
    if (dump->count == GEM5_MAX_OBJECTS) {
        (void)FAIL_INPUT(reading->err, reading_at(reading, reading->lines.line),
                         "the dump has more than %d cores, clocks and memories; leave some out",
                         GEM5_MAX_OBJECTS);
        return NULL;
    }
    struct gem5_object object = {.name = arena_text(arena, name, length)};
    for (int stat = 0; stat < GEM5_STATS; stat++)
        object.of[stat] = UNKNOWN;
    dump->objects = arena_grow(arena, dump->objects, dump->count, sizeof object);
    if (!object.name || !dump->objects) {
        (void)FAIL_MEMORY(reading->err);
        return NULL;
    }
    dump->objects[dump->count] = object;
    return &dump->objects[dump->count++];
}

static bool read_stat(struct reading *reading, struct arena *arena, struct gem5_dump *dump,
                      const char *text)
{
    const double most = 1e30; /* Products of a few figures stay finite. */
    struct origin at = reading_at(reading, reading->lines.line);
    size_t length = strcspn(text, " \t");
    const struct spelling *known = find_spelling(text, length);
    if (!known)
        return true;
    char *end;
    double value = strtod(text + length, &end);
    const char *rest = end + strspn(end, " \t");
    /* Only a vector's part or a unit may follow the value. */
    bool has_more = *rest && !strchr("#(", *rest) && (rest == end || !strchr(rest, '%'));
    if (end == text + length || has_more || value < 0 || (value > most && isfinite(value)))
        return FAIL_INPUT(reading->err, at,
                          "%.*s has no number of 0 or more; give stats.txt as gem5 wrote it",
                          (int)MIN(length, 200), text);
    struct gem5_object *object =
        find_object(reading, arena, dump, text, length - MIN(known->length + 1, length));
    if (!object)
        return false;
    if (object->spelling[known->stat] == known->ending)
        return FAIL_INPUT(reading->err, at,
                          "%.*s is in this dump twice; check whether two runs wrote to one file",
                          (int)MIN(length, 200), text);
    object->spelling[known->stat] = known->ending;
    object->of[known->stat] = isfinite(value) ? value : UNKNOWN;
    return true;
}

static bool fail_cut(const struct reading *reading, const struct gem5_dump *dump)
{
    return FAIL_INPUT(reading->err, reading_at(reading, reading->lines.line),
                      "the dump that begins on line %zu is cut short, with no 'End Simulation "
                      "Statistics'; copy the file again, or remove that dump",
                      dump->line ? dump->line : reading->lines.line);
}

bool gem5_dump_read(struct reading *reading, struct arena *arena, struct gem5_dump *dump)
{
    struct line_reader *lines = &reading->lines;
    *dump = (struct gem5_dump){0};
    while (line_reader_next(lines, reading->err)) {
        if (!lines->text)
            return !dump->line || fail_cut(reading, dump);
        const char *text = text_trim(lines->text);
        bool is_rule = *text == '-';
        if (!*text || *text == '#')
            continue;
        if (is_rule && dump->line && strstr(text, "End Simulation Statistics"))
            return true;
        bool begins = is_rule && strstr(text, "Begin Simulation Statistics");
        if (!lines->has_newline || (begins && dump->line))
            return fail_cut(reading, dump);
        if (begins)
            dump->line = lines->line;
        else if (!dump->line)
            return FAIL_INPUT(reading->err, reading_at(reading, lines->line),
                              "expected 'Begin Simulation Statistics'; give stats.txt whole, as "
                              "gem5 wrote it");
        else if (!read_stat(reading, arena, dump, text))
            return false;
    }
    return false;
}
