#include "drivers/survey/survey.h"

remark_t survey_units(lab_t *lab, const wider_model_t *model) {
  (void)lab;
  (void)model;
  return (remark_t){0};
}
