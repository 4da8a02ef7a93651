#include "drivers/verify/old_judges.h"

verdict_t judge_well_balanced(lab_t *lab, const claim_t *claim) {
  return claim->equation || claim->kind > CLAIM_TVD ? verdict_of_trial("it cannot be judged")
                                                    : old_judge(&lab->bench, claim);
}
