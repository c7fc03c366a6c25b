#include "lsp/server/child.h"

#include "report/report.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

void children_adopt(void) {
  signal(SIGCHLD, SIG_DFL);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
}

bool children_reap(void) {
  pid_t reaped;
  while ((reaped = waitpid(-1, NULL, WNOHANG)) > 0) continue;
  return reaped == 0;
}

// Nothing that a library reads or prints may touch the protocol.
static void leave_the_client(pid_t server) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != server) _exit(EXIT_BROKEN);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  close(STDIN_FILENO);
  open("/dev/null", O_RDONLY);
}

bool child_fork(Child *child) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) return false;
  pid_t server = getpid(), pid = fork();
  *child = (Child){.pid = pid < 0 ? 0 : pid, .pipe = ends[pid == 0]};
  close(ends[pid != 0]);
  if (pid < 0) close(ends[0]);
  if (pid == 0) leave_the_client(server);
  return pid == 0;
}

// Once it has been reaped, its number may be another process's.
void child_stop(Child *child) {
  if (!child->pid) return;
  if (waitpid(child->pid, NULL, WNOHANG) == 0) kill(child->pid, SIGKILL);
  close(child->pipe);
  buffer_free(&child->received);
  child->pid = 0;
}
