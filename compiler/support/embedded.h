/* Files that the build copies into the program (cmake/embed.cmake), so that it needs none on
 * disk. */
#ifndef COURANT_SUPPORT_EMBEDDED_H
#define COURANT_SUPPORT_EMBEDDED_H

/* A table of these ends with a NULL path. */
typedef struct {
  const char *path; /* from the top of the source tree */
  const char *text;
} embedded_file_t;

extern const embedded_file_t embedded_catalogue[];
extern const embedded_file_t embedded_runtime[];

#endif
