/* The host's time. */
#ifndef HOST_CLOCK_H
#define HOST_CLOCK_H

/* Seconds since some fixed moment. */
double host_seconds(void);
/* Processor time that this process has used. */
double host_cpu_seconds(void);
void host_sleep(double seconds);

#endif
