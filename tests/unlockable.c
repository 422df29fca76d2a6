/* Preloaded, this makes file locks end as on a cluster's file system: with the error number in
   LOCK_ERRNO, or, if that is 0, with a success that no other process notices. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>

static int outcome(void) { return (errno = atoi(getenv("LOCK_ERRNO"))) ? -1 : 0; }

int flock(int descriptor, int operation) { return outcome(); }

int fcntl64(int descriptor, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (command == F_GETLK) ((struct flock *)argument)->l_type = F_UNLCK;
    if (command == F_GETLK || command == F_SETLK || command == F_SETLKW) return outcome();
    return ((int (*)(int, int, ...))dlsym(RTLD_NEXT, "fcntl64"))(descriptor, command, argument);
}

int fcntl(int, int, ...) __attribute__((alias("fcntl64")));
