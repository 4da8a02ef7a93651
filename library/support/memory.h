/* What the system has of memory, and how it gives it. */
#ifndef COURANT_LIBRARY_SUPPORT_MEMORY_H
#define COURANT_LIBRARY_SUPPORT_MEMORY_H

#include <stddef.h>

/* In bytes: the machine's, or less in a container or a batch job that has a limit. /proc and /sys
 * are sought below `root`. */
double memory_at_hand(const char *root);

/* They spare the walks of the page table. */
void ask_for_large_pages(void *memory, size_t bytes);

#endif
