/* Preloaded into a node. After SIGUSR2 it kills the node at the worst moment: while it holds a
   lock that other processes share. It needs glibc. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

#define PROCESS_SHARED_BIT 128

static volatile sig_atomic_t doomed;

static void doom(int number) { doomed = number; }

__attribute__((constructor)) static void listen(void) { signal(SIGUSR2, doom); }

int pthread_mutex_unlock(pthread_mutex_t *mutex) {
  static int (*unlock)(pthread_mutex_t *);
  if (doomed && (mutex->__data.__kind & PROCESS_SHARED_BIT)) kill(getpid(), SIGKILL);
  if (!unlock) unlock = dlsym(RTLD_NEXT, "pthread_mutex_unlock");
  return unlock(mutex);
}
