#include "drivers/survey/survey.h"

remark_t survey_symmetry(lab_t *lab, const wider_model_t *model) {
  (void)lab;
  (void)model;
  return (remark_t){0};
}
