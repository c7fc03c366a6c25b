// Functions with no body, unknown function pointers, allocator hooks and static functions.
#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct request { int *status; char *body; int size; };

void fetch(struct request *r);
void send_request(const struct request *r);
void note(int code);
int level(void);
int next_id(int *counter);
struct request *find_request(int id);
struct request blank_request(void);
_Noreturn void give_up(void);
void __attribute__((noreturn)) stop_all();

// It may write what its pointers reach, at any depth, but not through one to `const`.
int fetched_size(void) {
    struct request r;
    fetch(&r);
    return r.size > 0;
}
int sent_status(void) {
    int status;
    struct request r = {&status, NULL, 0};
    send_request(&r);
    return status > 0;
}
int sent_body(void) {
    struct request r = {NULL, NULL, 0};
    send_request(&r);
    return r.body[0]; //~ bug NullDereference
}
int unpassed(void) {
    int size;
    note(1);
    return size > 0; //~ bug Uninitialized
}

// It may keep what they reach, also if the program then lets go of that.
void body_handed_over(void) {
    struct request r = {NULL, malloc(4), 4};
    send_request(&r);
}
void body_added_later(void) {
    struct request *r = calloc(1, sizeof *r);
    if (r == NULL) return;
    fetch(r);
    r->body = malloc(4);
}
void body_not_passed(void) {
    struct request r = {NULL, malloc(4), 4}; //~ bug Leak
    note(r.size);
}

// What it gives is an input.
int found_size(int id) { return find_request(id)->size; } //~ latent NullDereference
int blank_share(void) { return 100 / blank_request().size; } //~ latent DivisionByZero
int at_level(void) {
    int table[4] = {0}, i = level();
    return i >= 0 && i <= 4 ? table[i] : 0; //~ bug OutOfBounds
}
int at_random_level(void) {
    int table[4] = {0};
    return table[rand() % 2 + level()]; //~ latent OutOfBounds
}

// Asked the same thing twice, it may well say the same.
int asked_twice(void) {
    int n;
    if (level()) n = 1;
    if (level()) return n + 1; //~ latent Uninitialized
    return 0;
}
int counted_twice(int *counter) {
    int n;
    if (next_id(counter)) n = 1;
    if (next_id(counter) && n > 0) return 1; //~ bug Uninitialized
    return 0;
}

int after_giving_up(int *p) {
    if (p == NULL) give_up();
    return *p;
}
int after_stopping(int *p) {
    if (p == NULL) stop_all();
    return *p;
}

// It may write a global, unless that is static.
int shared_count;
static int own_count;
int by_shared_count(void) {
    shared_count = 0;
    note(1);
    return 100 / shared_count; //~ latent DivisionByZero
}
int by_own_count(void) {
    own_count = 0;
    note(1);
    return 100 / own_count; //~ bug DivisionByZero
}

// A failed call sets `errno`.
int checked_by_errno(void) {
    errno = 0;
    char *p = malloc(1);
    if (errno != 0) return -1;
    *p = 0;
    free(p);
    return 0;
}

// Hooks, set in an initialiser, by assignment, and from another hook.
struct allocator { void *(*take)(size_t); void (*give)(void *); };
struct pool { void (*put_back)(void *); void (*visit)(void *); };
struct allocator standard = {.give = free, .take = malloc};
void pool_init(struct pool *p, const struct allocator *a) { p->put_back = a->give; }

void hooked(struct allocator *a) { a->give(a->take(8)); }
void hooked_leak(struct allocator *a) { a->take(8); } //~ bug Leak
void hooked_twice(struct pool *p) {
    void *block = malloc(8);
    p->put_back(block);
    p->put_back(block); //~ bug DoubleFree
}
void visited_twice(struct pool *p) {
    void *block = malloc(8);
    p->visit(block);
    p->visit(block);
}

// A function that is cast is still found behind its pointer.
static void drop_request(struct request *r) { free(r); }
void dropped_through_cast(void) {
    void (*drop)(void *) = (void (*)(void *))drop_request;
    void *r = malloc(sizeof(struct request));
    drop(r);
    free(r); //~ bug DoubleFree
}

// The callers of a static function judge what needs a particular input.
static int scale(int unit) {
    int factor;
    if (unit == 1) factor = 1000;
    if (factor > 1) return 1; //~ latent Uninitialized
    return 0;
}
int known_unit(void) { return scale(1); }
int odd_unit(void) { return scale(2); } //~ bug Uninitialized

static int always_null(int verbose) {
    int *p = NULL;
    if (verbose) note(1);
    return *p; //~ bug NullDereference
}
int calls_always_null(void) { return always_null(0); }

static char *unchecked(int n) {
    if (n <= 0) return NULL;
    char *p = malloc(n);
    p[0] = 0; //~ bug UncheckedAllocation
    return p;
}
char *calls_unchecked(void) { return unchecked(3); }

static int escaping(int *p) { return p == NULL ? *p : 0; } //~ bug NullDereference
int (*escaped)(int *) = escaping;

// That a callee accepts an input is no sign that its caller expects it.
static int weigh(const struct request *r) { return r->body == NULL ? 0 : 1; }
int first_byte(const struct request *r) {
    weigh(r);
    return r->body[0]; //~ latent NullDereference
}
static int is_usable(int n) {
    if (n == 0) note(0);
    return 1;
}
static int share_among(int n) { return 100 / n; }
int usable_share(int n) {
    is_usable(n);
    return share_among(n); //~ latent DivisionByZero
}

// To compare two pointers is not to test either for null.
int if_same(int *a, int *b) { return a == b ? *a : 0; } //~ latent NullDereference
int if_before(int *a, int *end) { return a <= end ? *a : 0; } //~ latent NullDereference
