#include "drivers/interrupt.h"

#include <glib.h>
#include <signal.h>

static volatile sig_atomic_t noted;

static void note(int number) { noted = number; }

void defer_interrupts(void) {
  const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
  for (size_t k = 0; k < G_N_ELEMENTS(numbers); k++) {
    struct sigaction action = {.sa_handler = note, .sa_flags = SA_RESTART}, before;
    if (sigaction(numbers[k], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
      sigaction(numbers[k], &action, NULL);
  }
}

bool interrupt_is_noted(void) { return noted != 0; }

void share_interrupt(const courant_team *team) {
  double number = noted;
  if (team) team->take_largest(&number, 1);
  if (number > 0) noted = (int)number;
}

void end_if_interrupted(void) {
  if (!noted) return;
  signal(noted, SIG_DFL);
  raise(noted);
}
