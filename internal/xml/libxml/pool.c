/* An allocator for the libraries' small blocks. They allocate and free several
 * for each node and each XPath step, which costs malloc a quarter of their time,
 * and a large document's page faults as much again. docs/code.md has more.
 *
 * Blocks of one size are cut from slabs, in one range of addresses on huge
 * pages. Each thread keeps two lists of free blocks for each size, and trades
 * whole lists with the others, since a goroutine may free on one thread what it
 * allocated on another. All that does not fit goes to malloc. */
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "glue.h"

/* The first sizes go up in steps, and the others double, up to a slab. */
enum { STEP = 16, STEPS = 16, CLASSES = STEPS + 6, SLAB = 16 << 10, HUGE_PAGE = 2 << 20 };

#if defined(__SANITIZE_ADDRESS__) || UINTPTR_MAX <= 0xffffffff
static const size_t RANGE = 0; /* the sanitizer must see each block; 32 bits leave no room */
#else
static const size_t RANGE = (size_t)2048 * HUGE_PAGE;
#endif

typedef struct block {
    struct block *next;
    struct block *next_list; /* in the depot */
} block;

typedef struct {
    block *list;
    block *spare; /* a full list, or NULL */
    size_t room;  /* how many bytes list may still take; a full one is a slab's worth */
} cache;

static __thread cache caches[CLASSES];

static char *range;
static unsigned char *class_of_slab;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* guards the next two */
static block *depot[CLASSES];
static size_t used;

static size_t size_of(int class) { return class < STEPS ? (class + 1) * STEP : STEP * STEPS << (class + 1 - STEPS); }
static int is_pooled(const void *memory) { return (uintptr_t)memory - (uintptr_t)range < RANGE; }
static int class_of(const void *memory) { return class_of_slab[((const char *)memory - range) / SLAB]; }

static block *cut_slab(int class) {
    char *slab = range + used;
    if (used == RANGE || (used % HUGE_PAGE == 0 && mprotect(slab, HUGE_PAGE, PROT_READ | PROT_WRITE) != 0))
        return NULL;
    class_of_slab[used / SLAB] = class;
    used += SLAB;
    block *list = NULL;
    for (size_t n = SLAB / size_of(class); n-- > 0;) {
        block *b = (block *)(slab + n * size_of(class));
        b->next = list;
        list = b;
    }
    return list;
}

/* Rare, and kept out of line so that the common case saves no registers. */
__attribute__((noinline)) static block *full_list(int class) {
    pthread_mutex_lock(&lock);
    block *list = depot[class];
    if (list != NULL)
        depot[class] = list->next_list;
    else
        list = cut_slab(class);
    pthread_mutex_unlock(&lock);
    return list;
}

static void *pool_malloc(size_t size) {
    if (size == 0 || size > SLAB)
        return malloc(size);
    int class = (size - 1) / STEP;
    if (class >= STEPS)
        for (class = STEPS; size_of(class) < size;)
            class++;
    cache *c = &caches[class];
    if (c->list == NULL) {
        c->list = c->spare ? c->spare : full_list(class);
        c->spare = NULL;
        c->room = 0;
        if (c->list == NULL)
            return malloc(size);
    }
    block *b = c->list;
    c->list = b->next;
    __builtin_prefetch(c->list, 1);
    c->room += size_of(class);
    return b;
}

static void pool_free(void *memory) {
    if (!is_pooled(memory)) {
        free(memory);
        return;
    }
    int class = class_of(memory);
    cache *c = &caches[class];
    if (c->room < size_of(class)) {
        if (c->spare != NULL) {
            pthread_mutex_lock(&lock);
            c->spare->next_list = depot[class];
            depot[class] = c->spare;
            pthread_mutex_unlock(&lock);
        }
        *c = (cache){.spare = c->list, .room = SLAB - SLAB % size_of(class)};
    }
    block *b = memory;
    b->next = c->list;
    c->list = b;
    c->room -= size_of(class);
}

static void *pool_realloc(void *memory, size_t size) {
    if (memory == NULL)
        return pool_malloc(size);
    if (!is_pooled(memory))
        return realloc(memory, size);
    size_t had = size_of(class_of(memory));
    if (size <= had)
        return memory;
    void *grown = pool_malloc(size);
    if (grown != NULL) {
        memcpy(grown, memory, had);
        pool_free(memory);
    }
    return grown;
}

static char *pool_strdup(const char *text) {
    size_t size = strlen(text) + 1;
    char *copy = pool_malloc(size);
    return copy ? memcpy(copy, text, size) : NULL;
}

static int addresses_are_limited(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

#ifdef __GLIBC__
/* glibc reserves 64 MiB for each thread that the Go runtime starts, which under
 * "ulimit -v" leaves nothing for the work. This must run before those threads do. */
__attribute__((constructor)) static void spare_addresses(void) {
    if (addresses_are_limited())
        mallopt(M_ARENA_MAX, 1);
}
#endif

/* Blocks that malloc gave out before this call are still freed rightly. */
void sx_use_pool(void) {
    if (RANGE == 0 || addresses_are_limited())
        return;
    char *reserved = mmap(NULL, RANGE + HUGE_PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (reserved == MAP_FAILED || (class_of_slab = calloc(RANGE / SLAB, 1)) == NULL)
        return;
    range = reserved + HUGE_PAGE - (uintptr_t)reserved % HUGE_PAGE;
#ifdef MADV_HUGEPAGE
    madvise(range, RANGE, MADV_HUGEPAGE);
#endif
    xmlMemSetup(pool_free, pool_malloc, pool_realloc, pool_strdup);
}
