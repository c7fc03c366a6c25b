#include <stdlib.h>

struct node {
  int value;
  struct node *next;
};
struct list {
  struct node *head;
};

int pop(struct list *list) {
  struct node *top = list->head;
  list->head = top->next;
  free(top);
  return top->value;
}
