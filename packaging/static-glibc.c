/* Linked into the static binary only, in place of two things for which glibc needs its dynamic loader. */
#include <nss.h>
#include <string.h>
#include <sys/random.h>

/* It would load the host's modules that /etc/nsswitch.conf names, which were built for another glibc and can crash it.
   These two sources are built in since glibc 2.34. */
__attribute__((constructor)) static void use_built_in_name_sources(void) {
  __nss_configure_lookup("hosts", "files dns");
  __nss_configure_lookup("passwd", "files");
}

/* The getrandom crate looks its function up by name, and without it needs /dev/urandom. */
void *__wrap_dlsym(void *handle, const char *name) {
  return strcmp(name, "getrandom") == 0 ? (void *)getrandom : NULL;
}
