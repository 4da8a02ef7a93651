#include "drivers/verify/claims.h"
verdict_t old_judge(bench_t *bench, const claim_t *claim);
