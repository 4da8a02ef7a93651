#include "compiler/support/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Of processor time, so a slow disk does not count. A sound file takes milliseconds. */
enum { MOST_SECONDS = 2 };

bool succeeds_in_child(bool (*job)(const void *context), const void *context) {
  pid_t child = fork();
  if (child == 0) {
    /* A crash must leave neither a message nor a core. */
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    signal(SIGSEGV, SIG_DFL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    setrlimit(RLIMIT_CPU, &(struct rlimit){MOST_SECONDS, MOST_SECONDS});
    _exit(!job(context));
  }
  int status = 0;
  while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return status == 0;
}
