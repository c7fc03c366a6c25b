#include "verify/suggestion.h"

#include "base/region.h"
#include "base/tuning.h"
#include "syntax/errors.h"
#include "syntax/load.h"

#include <string.h>

static const char *raw_text(Span span, uint32_t from, uint32_t to) {
  return format("%.*s", (int)(to - from), span.source->text + from);
}

static bool is_looser_than_star(const Expr *assertion) {
  return assertion->kind == EXPR_CASES || assertion->kind == EXPR_EXISTS;
}

// A loop with a contract that leaves out `requires` gets one just before its `ensures`.
static Span place_of_clause(const Expr *clause, const Stmt *loop) {
  Span at = clause->span;
  if (!loop || at.begin < at.end) return at;
  at.begin = loop->ensures->expr->span.begin;
  while (strncmp(at.source->text + at.begin, "ensures", strlen("ensures")) != 0) at.begin--;
  at.end = at.begin;
  return at;
}

// The text of the function, with the remedy as the last conjunct of its clause.
static const char *with_remedy(const Decl *function, Remedy remedy) {
  const Spec *spec = &function->specs.items[remedy.spec];
  const Expr *clause = remedy.loop ? remedy.loop->assertions->expr : spec->requires.expr;
  Span whole = function->span, at = place_of_clause(clause, remedy.loop);
  bool written = remedy.loop ? at.begin < at.end : spec->has_requires;
  const char *old = raw_text(at, at.begin, at.end);
  const char *new = !written                      ? format("requires %s ", remedy.fact)
                    : is_looser_than_star(clause) ? format("(%s) ** %s", old, remedy.fact)
                                                  : format("%s ** %s", old, remedy.fact);
  return format("%s%s%s", raw_text(whole, whole.begin, at.begin), new,
                raw_text(whole, at.end, whole.end));
}

// Replaces only the part in which the texts differ.
static const QuickFix *edit_to(Span whole, const char *text, const char *title) {
  const char *old = whole.source->text;
  size_t length = strlen(text);
  while (whole.begin < whole.end && old[whole.begin] == *text) whole.begin++, text++, length--;
  while (whole.begin < whole.end && old[whole.end - 1] == text[length - 1]) whole.end--, length--;
  return quick_fix(whole, format("%.*s", (int)length, text), title);
}

typedef VEC(Remedy) Remedies;

static const char *clause_of(Remedy remedy) {
  if (!remedy.loop) return "the precondition";
  return format("the %s of the loop on `%s`", remedy.loop->ensures ? "precondition" : "invariant",
                excerpt(remedy.loop->expr->span));
}

static const char *describe(Remedies added) {
  Words clauses = {0};
  Text facts = {0};
  for (size_t i = 0; i < added.count; i++) {
    const char *clause = clause_of(added.items[i]);
    text_printf(&facts, "%s%s", facts.length ? " ** " : "", added.items[i].fact);
    if (i + 1 < added.count && !strcmp(clause, clause_of(added.items[i + 1]))) continue;
    PUSH(&clauses, format("`%s` to %s", text_string(&facts), clause));
    facts = (Text){0};
  }
  return format("add %s", words_joined(clauses, "and"));
}

Suggestion suggest_facts(const Program *program, Verdicts *verdicts, const Engine *prototype,
                         const Decl *function, Remedy first) {
  Remedies added = {0};
  const Decl *copy = function;
  for (Remedy remedy = first; remedy.fact && added.count < SUGGESTED_FACTS;) {
    // No input was found against the specification, so it is not narrowed to suit an invariant.
    if (first.loop && !remedy.loop) break;
    const char *text = with_remedy(copy, remedy);
    PUSH(&added, remedy);
    copy = function_from_text(program, function, text, &(Diagnostics){0});
    if (!copy) break;
    logic_reset();
    Engine engine = *prototype;
    engine.functions = NEW(Table);
    engine.max_fuel = SUGGESTION_FUEL;
    Attempt attempt = attempt_with_lemmas(program, verdicts, &engine, copy, false).attempt;
    if (attempt.cut || attempt.warnings.count) break; // a warning is of a vacuous precondition
    if (!attempt.problems.count)
      return (Suggestion){edit_to(function->span, text, describe(added)), added.count};
    remedy = explain(&engine, attempt.problems.items).remedy;
  }
  return (Suggestion){0};
}
