// The lemmas that one proof may use, and those that it has wished for. A proof starts with none.
// Where it misses something, the library picks the conjectures that might supply it; its owner has
// them proved between attempts. It holds no term but the advisor's needs.
#pragma once

#include "engine/assertions/advice.h"
#include "induction/conjecture.h"

typedef struct {
  Topic topic; // with no subject if it is about values
  Conjecture conjecture;
  Decls proved;
} Shelf;

typedef struct {
  Advisor advisor;
  const Program *program;
  const Decl *decl;   // that is being proved
  unsigned level;     // it takes only topics below this
  Phrases inductions; // over its parameters
  Table shapes;       // by predicate
  VEC(Shelf *) shelves;
  size_t settled; // the shelves before this one hold all that could be proved
  bool closed;    // it makes no more wishes
  bool wanting;   // it would have made one since
} Library;

Library *library_new(const Program *program, const Decl *decl, unsigned level);

// Checks each conjecture that was wished for as source text, and keeps it if `proves` says so. Its
// proof may use the topics below `level`.
typedef bool Proves(void *context, const Decl *lemma, unsigned level);
void library_settle(Library *library, Proves *proves, void *context);

// For suggest.c. The first is NULL if the predicate has no shape. The second wishes for the topic
// if it is new, and is NULL if its level is too high.
const Shape *library_shape(Library *library, const Decl *predicate);
const Shelf *library_shelf(Library *library, Topic topic);

// suggest.c: the advisor's two functions.
void suggest_moves(Advisor *advisor, Engine *engine, const Need *need, Advices *out);
void suggest_folds(Advisor *advisor, Engine *engine, const Need *need, Advices *out);
