// Preloaded by tests, to make Linux behave as the system named in IMITATE does.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int imitating(const char *system) {
    const char *wanted = getenv("IMITATE");
    return wanted && !strcmp(wanted, system);
}

int flock(int file, int operation) {
    if (imitating("no-locks")) return errno = ENOLCK, -1;
    if (!imitating("nfs")) return REAL(flock)(file, operation);
    struct flock whole = {.l_type = operation & LOCK_UN ? F_UNLCK : F_WRLCK};
    return fcntl(file, operation & LOCK_NB ? F_SETLK : F_SETLKW, &whole);
}

int open64(const char *path, int flags, ...) {
    if (imitating("shared-offset") && !strcmp(path, "/dev/stdin")) return dup(0);
    va_list rest;
    va_start(rest, flags);
    int mode = va_arg(rest, int);
    va_end(rest);
    return REAL(open64)(path, flags, mode);
}

void *mmap64(void *at, size_t size, int access, int flags, int file, off64_t offset) {
    if (imitating("no-mapping") && file >= 0) return errno = ENODEV, MAP_FAILED;
    return REAL(mmap64)(at, size, access, flags, file, offset);
}
