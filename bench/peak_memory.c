/* Runs a command, and prints its peak resident set in bytes after its own output.
 * Python cannot measure this itself: a child's peak starts from the size of its parent. */
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>

extern char **environ;

int main(int argc, char **argv) {
  if (argc < 2) {
    fputs("usage: peak_memory COMMAND...\n", stderr);
    return 2;
  }
  pid_t child = 0;
  int status = 0, error = posix_spawnp(&child, argv[1], NULL, NULL, argv + 1, environ);
  if (error) {
    fprintf(stderr, "%s: %s\n", argv[1], strerror(error));
    return 1;
  }
  struct rusage usage;
  if (waitpid(child, &status, 0) < 0 || status != 0 || getrusage(RUSAGE_CHILDREN, &usage)) return 1;
  printf("%ld\n", 1024 * usage.ru_maxrss);
  return 0;
}
