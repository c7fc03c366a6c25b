#include "induction/library.h"

#include "base/region.h"
#include "induction/values.h"
#include "syntax/load.h"

const Shape *library_shape(Library *library, const Decl *predicate) {
  static const Shape none;
  if (!predicate->ins) return NULL;
  const Shape *shape = table_get(&library->shapes, predicate->index);
  if (!shape) {
    shape = shape_of(library->program, predicate);
    table_put(&library->shapes, predicate->index, shape ? shape : &none);
  }
  return shape == &none ? NULL : shape;
}

const Shelf *library_shelf(Library *library, Topic topic) {
  if (topic.subject && topic_level(topic) >= library->level) return NULL;
  EACH (each, library->shelves) {
    Topic other = (*each)->topic;
    if (other.scheme == topic.scheme && other.subject == topic.subject &&
        other.target == topic.target && other.back == topic.back)
      return *each;
  }
  Shelf *shelf =
      BOX(Shelf, .topic = topic, .conjecture = {.lemmas = library->inductions, .first_only = true});
  if (topic.subject) shelf->conjecture = conjecture(library->program, topic);
  PUSH(&library->shelves, shelf);
  library->wanting |= library->closed && shelf->conjecture.lemmas.count;
  library->advisor.has_wishes |= !library->closed && shelf->conjecture.lemmas.count;
  return shelf;
}

Library *library_new(const Program *program, const Decl *decl, unsigned level) {
  Phrases inductions = value_inductions(program, decl);
  Advisor advisor = {.advise = suggest_moves, .derive = suggest_folds};
  return BOX(Library, advisor, program, decl, level, .inductions = inductions);
}

void library_settle(Library *library, Proves *proves, void *context) {
  library->advisor.has_wishes = false;
  for (; library->settled < library->shelves.count; library->settled++) {
    Shelf *shelf = library->shelves.items[library->settled];
    unsigned level = shelf->topic.subject ? topic_level(shelf->topic) : 0;
    EACH (text, shelf->conjecture.lemmas) {
      if (shelf->conjecture.first_only && shelf->proved.count) break;
      const Decl *lemma = lemma_from_text(library->program, *text, &(Diagnostics){0});
      if (lemma && proves(context, lemma, level)) PUSH(&shelf->proved, lemma);
    }
    library->advisor.has_lemmas |= shelf->proved.count > 0;
  }
}
