#include "models/analytic/rivals/rivals.h"

bool replacement_course(const struct replacement *cache, const struct demand *demand,
                        double horizon_requests, struct course *course)
{
    if (!demand->is_measured || cache->fill_chance < 1 || cache->open_share < 1)
        return course_from_classes(cache, demand, horizon_requests, course);
    course_from_reuse(cache, demand, course);
    return true;
}
