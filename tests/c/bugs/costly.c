// A plain bug is reported though what follows it is too costly to search.
#include <stdlib.h>
#include <string.h>
struct pool { size_t next; char taken[512]; char slots[512][64]; };
struct note { long place; int count; char *name, *text; };
static void *take(struct pool *pool, size_t size) {
    if (size > 64) return malloc(size);
    size_t first = pool->next;
    do {
        size_t at = pool->next;
        pool->next = (at + 1) % 512;
        if (!pool->taken[at]) return pool->taken[at] = 1, pool->slots[at];
    } while (pool->next != first);
    return malloc(size);
}
// A plainer witness would also give the rest of the function what it needs.
void copy_names(struct pool *pool, struct note **notes, int count) {
    int *copied = malloc(sizeof *copied);
    *copied = 0; //~ bug UncheckedAllocation
    free(copied);
    struct note *to = take(pool, sizeof *to);
    if (!to) abort();
    for (int i = 0; i < 4; i++) {
        to->place = notes[i]->place;
        to->name = take(pool, strlen(notes[i]->name) + 1);
        if (!to->name) abort();
        strcpy(to->name, notes[i]->name);
        notes[i]->text = to->name;
    }
    notes[0] = to;
}

void fill_in(char *text);
// Each search starts where an earlier one may have ended, in a term that holds all of those.
int has_marks(char *text, size_t room, size_t used) {
    if (room == 0) return (int)(used / room); //~ bug DivisionByZero
    fill_in(text);
    char *comma = strchr(text, ',');
    if (comma) *comma = '.';
    if (!strchr(text, '.') && !strchr(text, 'e') && used + 3 < room) {
        text[used] = '.';
        text[used + 1] = '0';
        text[used + 2] = 0;
    }
    return strchr(text, 'e') != NULL;
}
