#include "c/wording/phrasing.h"

#include "base/tuning.h"
#include "logic/variables.h"

#include <limits.h>
#include <string.h>

Term plain_term(Term term) {
  term = without_twins(term);
  return term->kind == TERM_AS ? term->args[0] : term;
}

const Meaning *meaning_in_c(const Phrasing *phrasing, Term term) {
  term = plain_term(term);
  EACH (meaning, phrasing->meanings)
    if (meaning->variable == term) return meaning;
  return NULL;
}

Map with_named_variables(const Phrasing *phrasing, Map variables) {
  EACH (meaning, phrasing->meanings) variables = origin_variables(meaning->variable, variables);
  return variables;
}

const char *meaning_text(const Phrasing *phrasing, const Meaning *meaning) {
  return phrasing->after && meaning->in_memory ? format("old(%s)", meaning->text) : meaning->text;
}

// Whether it is arithmetic on values that have names; it binds those. `*budget` counts nodes down.
static bool bind_numbers(const Phrasing *phrasing, Names *names, Term term, size_t *budget) {
  const Meaning *meaning = meaning_in_c(phrasing, term);
  if (meaning && meaning->role != MEANS_BLOCK) {
    const char *text = meaning_text(phrasing, meaning);
    names_bind(names, term,
               meaning->role == MEANS_OFFSET   ? format("offset(%s)", text)
               : meaning->role == MEANS_LETTER ? format("%s[0]", postfix_operand(text))
                                               : text);
    return true;
  }
  if (term->kind == TERM_CONSTANT) return term->type == TYPE_INT;
  bool arithmetic = (term->kind >= TERM_AS && term->kind <= TERM_MOD) ||
                    term->kind == TERM_BIT_AND || term->kind == TERM_POWER;
  if (!arithmetic || !*budget) return false;
  --*budget;
  for (uint32_t i = 0; i < term->count; i++)
    if (!bind_numbers(phrasing, names, term->args[i], budget)) return false;
  return true;
}

const char *number_in_c(const Phrasing *phrasing, Term term) {
  Names names = {0};
  bool sayable = bind_numbers(phrasing, &names, term, &(size_t){SHOWN_TERM_BYTES});
  return sayable ? term_show(&names, term) : NULL;
}

// Whether `number <= limit`, or with `!truth` its negation, holds of every value of the type.
static bool follows_from_type(const Meaning *meaning, Value limit, bool truth) {
  const Shape *shape = meaning->shape;
  if (meaning->role == MEANS_LETTER)
    return value_compare(limit, value_int(truth ? SCHAR_MAX : 0)) == 0;
  bool is_offset = meaning->role == MEANS_OFFSET;
  int64_t size = shape ? shape->size : meaning->cast_size;
  if (!is_offset && (!size || size > (int64_t)sizeof(int64_t))) return false;
  bool is_signed = !is_offset && (!shape || shape->is_signed);
  uint32_t bits = is_offset ? 32 : 8 * (uint32_t)size - is_signed;
  Value beyond = value_shift_left(value_int(1), bits);
  // Through a cast the program may have read an unsigned value, which a higher limit can bound.
  if (truth && !is_offset && !shape && !value_equal(value_add(limit, value_int(1)), beyond))
    beyond = value_shift_left(beyond, 1);
  if (truth) return value_compare(value_add(limit, value_int(1)), beyond) >= 0;
  return value_compare(limit, is_signed ? value_neg(beyond) : value_int(0)) < 0;
}

static const char *type_test(const Phrasing *phrasing, Term test, bool truth) {
  const Meaning *meaning = meaning_in_c(phrasing, test->args[0]);
  if (test->tested != TYPE_NULL) return truth ? "" : NULL;
  if (!meaning) return truth ? NULL : "";
  const char *text = meaning_text(phrasing, meaning);
  if (meaning->role == MEANS_BLOCK) return format("%s %s NULL", text, truth ? "==" : "!=");
  return truth ? format("unwritten(%s)", text) : "";
}

static const char *block_in_c(const Phrasing *phrasing, Term block) {
  const Meaning *meaning = meaning_in_c(phrasing, block);
  if (meaning) return meaning->role == MEANS_BLOCK ? meaning_text(phrasing, meaning) : NULL;
  if (block->kind != TERM_CONSTANT) return NULL;
  const Named *named = block->type == TYPE_STR
                           ? named_lowered(phrasing->catalogue, block->value.string)
                           : named_block(phrasing->catalogue, block->value);
  return named ? format("&%s", named->spelling) : NULL;
}

static const char *fact_in_c(const Phrasing *phrasing, Term fact, bool truth);

static const char *junction(const Phrasing *phrasing, Term fact, bool truth) {
  bool all = (fact->kind == TERM_AND) == truth;
  Words parts = {0};
  for (uint32_t i = 0; i < fact->count; i++) {
    const char *part = fact_in_c(phrasing, fact->args[i], truth);
    if (!part && !all && fact->args[i]->kind == TERM_IS) continue; // a case that C does not have
    if (!part || (!*part && !all)) return part;
    if (*part) PUSH(&parts, part);
  }
  if (all || parts.count == 1) return conjunction(parts, "");
  Text text = {0};
  EACH (part, parts) text_printf(&text, "%s%s", text.length ? " || " : "", *part);
  return parts.count ? format("(%s)", text_string(&text)) : NULL;
}

// "" if it goes without saying, and NULL if C cannot say it.
static const char *fact_in_c(const Phrasing *phrasing, Term fact, bool truth) {
  if (fact->kind == TERM_NOT) return fact_in_c(phrasing, fact->args[0], !truth);
  if (fact->kind == TERM_AND || fact->kind == TERM_OR) return junction(phrasing, fact, truth);
  if (fact->kind == TERM_IS) return type_test(phrasing, fact, truth);
  if (fact->kind != TERM_EQ && fact->kind != TERM_LE) return NULL;
  Term left = fact->args[0], right = fact->args[1];
  const Meaning *meaning = meaning_in_c(phrasing, left->kind == TERM_ITE ? left->args[2] : left);
  if (left->kind == TERM_ITE && meaning && meaning->role == MEANS_LETTER && right == term_int(0) &&
      left->args[1] == term_int(0))
    return fact_in_c(phrasing, left->args[0], truth); // no letter is zero
  if (left->kind == TERM_ITE) meaning = NULL;
  if (fact->kind == TERM_LE && meaning && right->kind == TERM_CONSTANT &&
      (meaning->role == MEANS_BLOCK || follows_from_type(meaning, right->value, truth)))
    return "";
  if (left->kind == TERM_SUM && left->count == 2 && right == term_int(0) &&
      block_in_c(phrasing, left->args[0])) {
    right = term_neg(left->args[1]);
    left = left->args[0];
  }
  const char *first = block_in_c(phrasing, left), *second = block_in_c(phrasing, right);
  if (fact->kind == TERM_EQ && first && second)
    return truth ? format("same_block(%s, %s)", first, second) : "";
  if (fact->kind == TERM_EQ && meaning && meaning->role == MEANS_BLOCK && !truth) return "";
  if (fact->kind == TERM_EQ &&
      (left->type == TYPE_LIST || right->type == TYPE_LIST || left->kind == TERM_LEN))
    return ""; // how a value lies in its bytes
  return number_in_c(phrasing, truth ? fact : term_not(fact));
}

const char *conjunction(Words parts, const char *empty) {
  Text text = {0};
  Table seen = {0};
  EACH (part, parts) {
    Symbol once = intern(*part);
    if (!table_get(&seen, (uintptr_t)once))
      text_printf(&text, "%s%s", text.length ? " && " : "", once);
    table_put(&seen, (uintptr_t)once, once);
  }
  return text.length ? text_string(&text) : empty;
}

static bool mentions_named(const Phrasing *phrasing, Term fact) {
  MapEntries variables = map_entries(term_variables(fact, NULL));
  EACH (variable, variables)
    if (meaning_in_c(phrasing, variable->value)) return true;
  return false;
}

const char *facts_in_c(Phrasing *phrasing, Terms facts) {
  Words parts = {0};
  bool complete = true;
  EACH (fact, facts) {
    const char *text = fact_in_c(phrasing, without_twins(*fact), true);
    complete &= text || !mentions_named(phrasing, *fact);
    if (text && *text) PUSH(&parts, text);
  }
  if (!complete) PUSH(&parts, "…");
  return conjunction(parts, "true");
}
