// Addresses as numbers, and those of locals.
#include <alloca.h>
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

uintptr_t new_handle(void) {
    char *p = malloc(4);
    return p ? (uintptr_t)p ^ 0x5555 : 0;
}
void *aligned_new(void) {
    char *raw = malloc(128);
    if (raw == NULL) return NULL;
    assert((uintptr_t)raw % 16 == 0 && (uintptr_t)raw >> 48 == 0);
    return (void *)((uintptr_t)raw + 16);
}
void aligned_by_hand(void) {
    char *raw = malloc(64);
    if (raw == NULL) return;
    char *at = (char *)(((uintptr_t)(raw + 1) + 7) & ~(uintptr_t)7);
    at[55] = 0;
    at[56] = 0; //~ bug OutOfBounds
    free(raw);
}
int through_a_union(void) {
    int pair[2] = {1, 0};
    union { int *pointer; uintptr_t word; } u = {pair};
    u.word += sizeof(int);
    return 1 / *u.pointer; //~ bug DivisionByZero
}
int carried_in_a_pointer(int n) {
    void *context = (void *)(intptr_t)n;
    assert((int)(intptr_t)context == n);
    return 0;
}
int distinct(void) {
    int a, b;
    return 1 / ((uintptr_t)&a != (uintptr_t)&b);
}
int tested_as_a_number(const int *p) {
    if (p == NULL && (uintptr_t)p != 0) return *p;
    return (uintptr_t)p ? *p : 0;
}
int byte_of_a_pointer(void) {
    char seen[256] = {0}, *p = seen;
    return seen[*(unsigned char *)&p];
}
int step_back(void) {
    int pair[2] = {1, 2};
    size_t back = -1;
    return (pair + 1)[back];
}
int is_tagged(const long *p) { return (uintptr_t)p & 1; }

char *scratch_text(void) {
    char *text = alloca(8);
    return text + 1; //~ bug UseAfterScope
}
int *either(int *given, int n) {
    int own[2] = {0};
    if (n == 3) return own; //~ bug UseAfterScope
    return given;
}
int *from_inner_block(void) {
    int *p;
    {
        int inner = 0;
        p = &inner;
    }
    return p; //~ bug UseAfterScope
}
