#include "base/gdal_curl.h"

#include <dlfcn.h>
#include <gdal.h>
#include <link.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* From libcurl's binary interface. An option's number gives its value's type. */
enum { CURL_PROTOCOLS = 181, CURL_PROXY = 10004, CURL_POINTERS = 10000, CURL_OFFSETS = 30000 };
enum { CURL_BLOBS = 40000 };

typedef int set_option_function(void *request, int option, ...);

static const char SET_OPTION[] = "curl_easy_setopt";

static set_option_function *curl_set_option;
static set_option_function **gdal_slot; /* where GDAL looks that function up */
static bool slot_is_read_only;

static int set_option(void *request, int option, ...)
{
    va_list values;
    va_start(values, option);
    int status;
    if (option < CURL_POINTERS) {
        status = curl_set_option(request, option, va_arg(values, long));
    } else if (option >= CURL_OFFSETS && option < CURL_BLOBS) {
        const int64_t offset = va_arg(values, int64_t);
        status = curl_set_option(request, option, offset);
    } else {
        const char *pointer = va_arg(values, const char *);
        if (option == CURL_PROXY && pointer && strcmp(pointer, CLOSED_PROXY) == 0)
            curl_set_option(request, CURL_PROTOCOLS, 0L);
        status = curl_set_option(request, option, pointer);
    }
    va_end(values);
    return status;
}

static uintptr_t dynamic_value(const struct link_map *library, int tag)
{
    for (const ElfW(Dyn) *entry = library->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* Some loaders have added the library's base to an address already. */
static void *loaded_at(const struct link_map *library, uintptr_t address)
{
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return (void *)(address < library->l_addr ? library->l_addr + address : address);
}

static set_option_function **find_slot(const struct link_map *library, int table_tag, int size_tag)
{
    const Elf64_Sym *symbols = loaded_at(library, dynamic_value(library, DT_SYMTAB));
    const char *names = loaded_at(library, dynamic_value(library, DT_STRTAB));
    const Elf64_Rela *table = loaded_at(library, dynamic_value(library, table_tag));
    for (size_t i = dynamic_value(library, size_tag) / sizeof *table; i-- > 0;) {
        const size_t symbol = ELF64_R_SYM(table[i].r_info);
        if (symbol && strcmp(names + symbols[symbol].st_name, SET_OPTION) == 0)
            return loaded_at(library, table[i].r_offset);
    }
    return NULL;
}

static char *page_of(void *address)
{
    return (char *)address - (uintptr_t)address % (uintptr_t)sysconf(_SC_PAGESIZE);
}

static bool is_read_only(const struct link_map *library, const Elf64_Ehdr *header,
                         const char *address)
{
    const Elf64_Phdr *segments = (const void *)((const char *)header + header->e_phoff);
    for (int i = 0; i < header->e_phnum; i++) {
        char *start = loaded_at(library, segments[i].p_vaddr);
        if (segments[i].p_type == PT_GNU_RELRO)
            return address >= page_of(start) && address < page_of(start + segments[i].p_memsz);
    }
    return false;
}

static void fill_slot(set_option_function *function)
{
    if (slot_is_read_only && mprotect(page_of(gdal_slot), 1, PROT_READ | PROT_WRITE) != 0)
        return;
    __atomic_store_n(gdal_slot, function, __ATOMIC_RELEASE);
    if (slot_is_read_only)
        mprotect(page_of(gdal_slot), 1, PROT_READ);
}

/* Until its first call, a slot may still lead to a stub in GDAL. */
static set_option_function *function_in_slot(const Dl_info *gdal)
{
    Dl_info target;
    if (dladdr((void *)*gdal_slot, &target) && target.dli_fbase != gdal->dli_fbase)
        return *gdal_slot;
    void *library = dlopen(gdal->dli_fname, RTLD_LAZY | RTLD_NOLOAD);
    if (!library)
        return NULL;
    void *function = dlsym(library, SET_OPTION);
    dlclose(library);
    return (set_option_function *)function;
}

static void take_slot(void)
{
    Dl_info gdal;
    struct link_map *library;
    const char *inside_gdal = GDALGetDataTypeName(GDT_Byte);
    if (sizeof(void *) != sizeof(Elf64_Addr) ||
        !dladdr1(inside_gdal, &gdal, (void **)&library, RTLD_DL_LINKMAP))
        return;
    gdal_slot = find_slot(library, DT_JMPREL, DT_PLTRELSZ);
    if (!gdal_slot)
        gdal_slot = find_slot(library, DT_RELA, DT_RELASZ);
    curl_set_option = gdal_slot ? function_in_slot(&gdal) : NULL;
    if (!curl_set_option)
        return;
    slot_is_read_only = is_read_only(library, gdal.dli_fbase, (char *)gdal_slot);
    fill_slot(set_option);
}

/* A program may unload us and keep GDAL. */
__attribute__((destructor)) static void give_slot_back(void)
{
    if (curl_set_option && *gdal_slot == set_option)
        fill_slot(curl_set_option);
}

void gdal_curl_watch(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, take_slot);
}
