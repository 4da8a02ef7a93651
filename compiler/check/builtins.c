#include "compiler/check/builtins.h"

#define BUILTIN_ROW(name, ...) [BUILTIN_##name] = {__VA_ARGS__},

const builtin_info_t builtin_info[BUILTIN_COUNT] = {BUILTINS(BUILTIN_ROW)};
