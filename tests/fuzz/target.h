/* What the fuzz targets share. scripts/fuzz builds and runs them. */
#ifndef COURANT_TESTS_FUZZ_TARGET_H
#define COURANT_TESTS_FUZZ_TARGET_H

#include "compiler/check/check.h"
#include "compiler/lower/lower.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif
