#include "concrete/wording.h"

#include "base/tuning.h"

#include <string.h>

static const char *shorten(const char *text, size_t length) {
  if (length <= QUOTED_BYTES) return format("%.*s", (int)length, text);
  length = QUOTED_BYTES;
  while (((unsigned char)text[length] & 0xC0) == 0x80) length--; // not within a character
  return format("%.*s…", (int)length, text);
}

const char *quote_span(Span span) {
  static const char keyword[] = "assert ";
  const char *text = span_text(span);
  if (!strncmp(text, keyword, strlen(keyword))) text += strlen(keyword);
  size_t length = strlen(text);
  return shorten(text, length && text[length - 1] == ';' ? length - 1 : length);
}

const char *quote_value(Value value) {
  if (value_size(value) > QUOTED_BYTES) return format("a large %s", type_name(value.type));
  const char *text = value_show(value);
  return shorten(text, strlen(text));
}

static const char *arguments(const ActionFault *fault) {
  Text text = {0};
  for (size_t i = 0; i < fault->model->actions[fault->action].arity; i++)
    text_printf(&text, "%s%s", i ? ", " : "it is given ", quote_value(fault->args[i]));
  return text.length ? text_string(&text) : NULL;
}

static const char *error_value(const ActionFault *fault) { return quote_value(fault->error); }

static const char OUTSIDE_LIST[] = "is outside its list";

static const FaultWording LANGUAGE_WORDINGS[] = {
    {"UseAfterFree", "uses memory that has been freed", "used here", NULL},
    {"DoubleFree", "frees memory that has been freed already", "freed again here", NULL},
    {"NullDereference", "is given null as an address", "null is used here", NULL},
    {"MissingResource", "misses a resource", "needed here", error_value},
    {"DivisionByZero", "divides by zero", "divided here", NULL},
    {"IndexOutOfRange", OUTSIDE_LIST, "indexed here", NULL},
    {"AssertionFailed", "is asserted, and is false", "asserted here", NULL},
    {"ExprEval", "cannot be evaluated", "evaluated here", NULL},
    {"Type", "meets a value of the wrong type", "used here", arguments},
    {"Fail", "is reached", "fails here", NULL},
    {"Leak", "allocates memory that is neither freed nor reachable at the return", "allocated here",
     NULL},
};

const FaultWording *fault_wording(const Model *model, const char *kind) {
  static const FaultWording neutral = {NULL, "fails", "fails here", error_value};
  for (size_t i = 0; i < model->wording_count; i++)
    if (!strcmp(model->wordings[i].kind, kind)) return &model->wordings[i];
  for (size_t i = 0; i < COUNT_OF(LANGUAGE_WORDINGS); i++)
    if (!strcmp(LANGUAGE_WORDINGS[i].kind, kind)) return &LANGUAGE_WORDINGS[i];
  return &neutral;
}

const char *action_fault_detail(const ActionFault *fault, const char *kind) {
  const FaultWording *wording = fault_wording(fault->model, kind);
  return wording->detail ? wording->detail(fault) : NULL;
}

const char *fault_sentence(Span command, const Decl *within, const char *says, const char *detail) {
  if (says == OUTSIDE_LIST && command.source && command.source->names_sets)
    says = "is outside its list or map";
  return format("`%s`%s %s%s", quote_span(command),
                within ? format(" in `%s`", decl_title(within)) : "", says,
                detail ? format(": %s", detail) : "");
}
