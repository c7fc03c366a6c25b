// The names that may stand at a point. The client narrows them by what has been typed.
#include "lsp/answers/answers.h"
#include "lsp/answers/binding.h"
#include "report/tree.h"
#include "syntax/parsing/decode.h"
#include "syntax/resolution/names.h"

#include <string.h>

typedef enum {
  OFFER_FUNCTION = 3,
  OFFER_FIELD = 5,
  OFFER_VARIABLE = 6,
  OFFER_TYPE = 7,
  OFFER_PREDICATE = 8,
  OFFER_MODEL = 9,
  OFFER_KEYWORD = 14,
  OFFER_CONSTANT = 21,
  OFFER_STRUCT = 22,
} OfferKind;

typedef struct {
  View view;
  Tokens tokens;
  Span word;     // what has been typed of the name
  json_t *range; // of that
  json_t *offers;
  Table seen;
} Completer;

// Each has an edit, as a client's own idea of a word may leave out the `#`.
static void offer(Completer *completer, const char *name, OfferKind kind, const char *detail) {
  Symbol symbol = intern(name);
  if (table_get(&completer->seen, (uintptr_t)symbol)) return;
  table_put(&completer->seen, (uintptr_t)symbol, symbol);
  tree_append(completer->offers,
              json_pack("{sssiss* s{sOss}}", "label", name, "kind", kind, "detail", detail,
                        "textEdit", "range", completer->range, "newText", name));
}

static void offer_item(Completer *completer, const Item *item) {
  static const OfferKind kinds[] = {[ITEM_DECL] = OFFER_FUNCTION,
                                    [ITEM_CONSTANT] = OFFER_CONSTANT,
                                    [ITEM_STRUCT] = OFFER_STRUCT,
                                    [ITEM_FIELD] = OFFER_FIELD};
  bool predicate = item->decl && item->decl->kind == DECL_PREDICATE;
  offer(completer, item->name, predicate ? OFFER_PREDICATE : kinds[item->kind],
        excerpt(item_header(item)));
}

static void offer_decls(Completer *completer, DeclKind kind) {
  EACH (item, completer->view.items)
    if ((*item)->decl && (*item)->decl->kind == kind) offer_item(completer, *item);
}

// The declaration that is being typed. The parser may have lost it, and then it is all that lies
// between its neighbours.
static Span extent_of_declaration(const Completer *completer) {
  Span word = completer->word, extent = {word.source, 0, word.source->length};
  EACH (item, completer->view.items) {
    Span span = (*item)->span;
    if (span.source != word.source || (*item)->record) continue;
    if (span_holds(span, word)) return span;
    if (span.end <= word.begin) extent.begin = span.end;
    if (span.begin >= word.end && span.begin < extent.end) extent.end = span.begin;
  }
  return extent;
}

static bool is_being_typed(const Completer *completer, const Token *token) {
  return token->span.begin == completer->word.begin;
}

static bool follows(Tokens tokens, const Token *token, const char *word) {
  return token > tokens.items && strcmp(token[-1].text, word) == 0;
}

static void offer_variables(Completer *completer, bool only_logical) {
  Span extent = extent_of_declaration(completer);
  EACH (token, completer->tokens) {
    bool logical = *token->text == '#';
    if (!span_holds(extent, token->span) || is_being_typed(completer, token)) continue;
    if (logical ? token->text[1] != '\0'
                : !only_logical && token->before != '.' && token->after != '(' &&
                      !is_keyword(token->text) && !follows(completer->tokens, token, "is"))
      offer(completer, token->text, OFFER_VARIABLE, NULL);
  }
}

// Under a model whose fields need no declaration, they are those that the file names.
static void offer_fields(Completer *completer) {
  EACH (item, completer->view.items)
    if ((*item)->record) offer_item(completer, *item);
  EACH (token, completer->tokens)
    if (token->before == '.' && !is_being_typed(completer, token))
      offer(completer, token->text, OFFER_FIELD, NULL);
}

static void offer_types(Completer *completer) {
  for (Type type = TYPE_NULL; type <= TYPE_ANY; type++)
    offer(completer, type_name(type), OFFER_TYPE, NULL);
  offer(completer, "Nat", OFFER_TYPE, NULL);
}

static void offer_all(Completer *completer) {
  const Program *program = completer->view.draft.program;
  EACH (item, completer->view.items)
    if (!(*item)->record) offer_item(completer, *item);
  offer_variables(completer, false);
  Words names = program->index ? meaningful_names(program) : (Words){0};
  EACH (name, names) {
    const Meaning *meaning = meaning_of(program, *name);
    offer(completer, *name, meaning->kind == MEANS_RESOURCE ? OFFER_PREDICATE : OFFER_FUNCTION,
          meaning_noun(meaning));
  }
  Words keywords = grammar_keywords();
  EACH (keyword, keywords) offer(completer, *keyword, OFFER_KEYWORD, NULL);
}

// The word that only blanks part from the one being typed; or "".
static const char *word_before(const Completer *completer) {
  const char *text = completer->view.source->text;
  uint32_t at = completer->word.begin;
  while (at && strchr(" \t\n", text[at - 1])) at--;
  const Token *token = at < completer->word.begin ? token_at(completer->tokens, at) : NULL;
  return token ? token->text : "";
}

static void offer_what_fits(Completer *completer) {
  const char *text = completer->view.source->text, *before = word_before(completer);
  uint32_t at = completer->word.begin;
  if (at < completer->word.end && text[at] == '#')
    offer_variables(completer, true);
  else if (at > 1 && text[at - 1] == '.' && text[at - 2] != '.')
    offer_fields(completer);
  else if (strcmp(before, "is") == 0)
    offer_types(completer);
  else if (strcmp(before, "fold") == 0 || strcmp(before, "unfold") == 0)
    offer_decls(completer, DECL_PREDICATE);
  else if (strcmp(before, "apply") == 0)
    offer_decls(completer, DECL_LEMMA);
  else if (strcmp(before, "model") == 0)
    for (const Model *const *model = compiled_models; *model; model++)
      offer(completer, (*model)->name, OFFER_MODEL, (*model)->summary);
  else
    offer_all(completer);
}

static bool is_in_comment_or_string(const Source *source, uint32_t offset) {
  const char *at = source->text, *point = at + offset;
  for (const char *end; at < point; at = end) {
    end = skip_piece(at);
    if (end > point || (end == point && at[0] == '/' && at[1] == '/')) return true;
  }
  return false;
}

json_t *answer_completion(const Question *question) {
  Completer completer = {.offers = json_array()};
  if (!view_open(&completer.view, question->workspace, question->document->path.bytes)) return NULL;
  const Source *source = completer.view.source;
  Shown shown = shown_source(question->workspace, source);
  uint32_t offset = shown_offset(shown, question->point);
  if (is_in_comment_or_string(source, offset)) return completer.offers;
  completer.tokens = view_tokens(&completer.view, source);
  const Token *token = token_at(completer.tokens, offset);
  completer.word = (Span){source, token ? token->span.begin : offset, offset};
  completer.range = shown_range(shown, completer.word);
  offer_what_fits(&completer);
  return completer.offers;
}
