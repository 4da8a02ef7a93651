/* A .nc file in; out, whether the library can read its structure. NetCDF-4 has no checksum on the
 * lists of each variable's dimensions, and damage there makes the library crash or loop for ever.
 * So a child process reads them first. */
#ifndef COURANT_DRIVERS_FORMATS_SURVEY_H
#define COURANT_DRIVERS_FORMATS_SURVEY_H

#include "drivers/modules/netcdf.h"

/* True too if no child can be started or waited for. */
bool passes_survey(const netcdf_module_t *nc, const char *path);

#endif
