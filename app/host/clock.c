#include "host/clock.h"

#include <time.h>

static const double nanoseconds_per_second = 1e9;

static double read_clock(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / nanoseconds_per_second;
}

double host_seconds(void) {
    return read_clock(CLOCK_MONOTONIC);
}

double host_cpu_seconds(void) {
    return read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

void host_sleep(double seconds) {
    time_t whole = (time_t)seconds;
    struct timespec time = {whole, (long)((seconds - (double)whole) * nanoseconds_per_second)};
    nanosleep(&time, NULL);
}
