/* Small text files of /proc and /sys, read without allocating. */
#ifndef REGSUM_MACHINE_SYSFILE_H
#define REGSUM_MACHINE_SYSFILE_H

#include <stdbool.h>
#include <stddef.h>

/* The first size - 1 bytes of folder/name, as a string. False if it is empty or unreadable. */
bool rs_sysfile_read(const char *folder, const char *name, char *text, size_t size);

/* The whole number that folder/name starts with, or 0. */
long long rs_sysfile_number(const char *folder, const char *name);

#endif
