#include "machine/identity.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#if defined(__x86_64__) || defined(__i386__)
#include <cpuid.h>
#endif
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

#include "kernels/isa.h"
#include "machine/limits.h"
#include "machine/sysfile.h"

/* Appends the words of one line of text, a space apart, as far as they fit. */
static void append_words(char *words, size_t size, const char *line) {
    size_t length = strlen(words);
    bool gap = true;
    for (; *line && *line != '\n' && length + 2 < size; line++) {
        const bool visible = *line > ' ' && *line <= '~';
        if (visible && gap && length > 0)
            words[length++] = ' ';
        if (visible)
            words[length++] = *line;
        gap = !visible;
    }
    words[length] = '\0';
}

static void append_brand_string(char *model, size_t size) {
    unsigned brand[13] = {0};
#if defined(__x86_64__) || defined(__i386__)
    for (size_t leaf = 0; leaf < 3; leaf++) {
        unsigned *part = brand + 4 * leaf;
        __get_cpuid(0x80000002 + leaf, part, part + 1, part + 2, part + 3);
    }
#elif defined(__APPLE__)
    size_t room = sizeof brand - 1;
    sysctlbyname("machdep.cpu.brand_string", brand, &room, NULL, 0);
#endif
    append_words(model, size, (const char *)brand);
}

/* ARM has no model name, but numbers for the maker and the part. */
static void append_cpuinfo(char *model, size_t size) {
    static const char *const fields[][2] = {{"\nmodel name", ""},
                                            {"\nCPU implementer", "implementer"},
                                            {"\nCPU part", "part"},
                                            {"\ncpu\t", ""},
                                            {"\nuarch", ""}};
    char text[4096];
    rs_sysfile_read("/proc", "cpuinfo", text, sizeof text);
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        const char *line = strstr(text, fields[i][0]);
        const char *colon = line ? strchr(line, ':') : NULL;
        if (colon) {
            append_words(model, size, fields[i][1]);
            append_words(model, size, colon + 1);
        }
    }
}

static pthread_once_t once = PTHREAD_ONCE_INIT;
static rs_identity here;

static void identify(void) {
    append_brand_string(here.cpu, sizeof here.cpu);
    if (!*here.cpu)
        append_cpuinfo(here.cpu, sizeof here.cpu);
    if (!*here.cpu)
        append_words(here.cpu, sizeof here.cpu, "unknown");
    const rs_isa *isa;
    for (size_t i = 0; (isa = rs_isa_at(i)); i++)
        if (isa->available())
            append_words(here.isas, sizeof here.isas, isa->name);
}

rs_identity rs_identity_here(void) {
    pthread_once(&once, identify);
    rs_identity identity = here;
    identity.cpus = rs_allowed_cpus();
    return identity;
}
