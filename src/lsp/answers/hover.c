// On a name, its contract; on a statement, the states before it.
#include "base/tuning.h"
#include "lsp/answers/answers.h"
#include "lsp/answers/binding.h"
#include "lsp/answers/inference.h"
#include "report/tree.h"
#include "syntax/resolution/names.h"

#include <string.h>

typedef struct {
  Text text;
  bool markdown;
} Hover;

// A sentence may quote the program, which must stay text.
static void add_sentence(Hover *hover, const char *sentence) {
  for (const char *at = sentence; *at; at++) {
    if (hover->markdown && strchr("\\`*_[]<>&#|~!", *at)) text_add(&hover->text, "\\");
    text_add_bytes(&hover->text, at, 1);
  }
}

// Longer than any run of backticks in the code.
static const char *fence_for(const char *code) {
  const char *fence = "```";
  while (strstr(code, fence)) fence = format("%s%s", fence, fence);
  return fence;
}

static void add_code(Hover *hover, const char *code) {
  const char *end = code;
  for (size_t lines = 0; *end && lines < HOVER_LINES; lines++) end = strchrnul(end + 1, '\n');
  bool cut = *end && end[1];
  if (end > code && end[-1] == '\n') end--;
  code = format("%.*s%s", (int)(end - code), code, cut ? "\n// and more" : "");
  if (hover->markdown)
    text_printf(&hover->text, "%scse\n%s\n%s", fence_for(code), code, fence_for(code));
  else
    text_add(&hover->text, code);
}

static void add_section(Hover *hover, Section section) {
  if (!section.sentence && !section.code) return;
  if (hover->text.length) text_add(&hover->text, "\n\n");
  if (section.sentence) add_sentence(hover, section.sentence);
  if (section.sentence && section.code) text_add(&hover->text, "\n");
  if (section.code) add_code(hover, section.code);
}

// With the lines of `//` comments that stand just above it.
static const char *commented_text(Span span) {
  const Source *source = span.source;
  Position start = source_position(source, span.begin);
  for (uint32_t line = start.line; start.column == 1 && line > 1; line--) {
    if (strncmp(source->text + source->line_starts[line - 2], "//", 2) != 0) break;
    span.begin = source->line_starts[line - 2];
  }
  return format("%.*s", (int)(span.end - span.begin), source->text + span.begin);
}

static void describe_item(Hover *hover, const Workspace *workspace, const View *view,
                          const Item *item) {
  const Decl *decl = item->decl;
  add_section(hover, (Section){.code = commented_text(item_header(item))});
  if (view->draft.sound && decl && decl->kind == DECL_FUNCTION && !decl->specs.count)
    add_section(hover, inferred_specification(workspace, view->draft.program, decl));
}

// A name of the language or of the model.
static Section describe_given(const Program *program, const Token *token) {
  if (!program->index || token->after != '(') return (Section){0};
  const Meaning *meaning = meaning_of(program, token->text);
  if (meaning->kind == MEANS_NOTHING || meaning->decl) return (Section){0};
  bool of_model = meaning->kind == MEANS_ACTION || meaning->kind == MEANS_RESOURCE;
  return (Section){.sentence =
                       format("%s is %s%s, and takes %s%s.", token->text, meaning_noun(meaning),
                              of_model ? format(" of the %s model", program->model->name) : "",
                              meaning->variadic ? "at least " : "",
                              counted(meaning->ins + meaning->outs, "argument"))};
}

// The shortest that holds the offset, or else the next on its line; or NULL.
static const Stmt *statement_at(const Decl *decl, uint32_t offset) {
  const char *text = decl->span.source->text;
  uint32_t line_end = (uint32_t)(strchrnul(text + offset, '\n') - text);
  const Stmt *holder = NULL, *next = NULL;
  EACH (each, decl->stmts) {
    Span span = (*each)->span;
    if (span.begin <= offset && offset < span.end &&
        (!holder || span.end - span.begin < holder->span.end - holder->span.begin))
      holder = *each;
    if (!next && offset < span.begin && span.begin < line_end) next = *each;
  }
  if (holder || !decl->body.count) return holder;
  Span header = item_header(&(Item){.span = decl->span, .decl = decl});
  return offset >= header.end ? next : NULL;
}

json_t *answer_hover(const Question *question) {
  const Workspace *workspace = question->workspace;
  View view;
  if (!view_open(&view, workspace, question->document->path.bytes)) return NULL;
  Shown shown = shown_source(workspace, view.source);
  uint32_t offset = shown_offset(shown, question->point);
  const Token *token = token_at(view_tokens(&view, view.source), offset);
  if (token && token->span.end == offset) token = NULL;
  const Item *named = token ? referent_of(&view, token).item : NULL;
  const Item *around = item_around(&view, (Span){view.source, offset, offset + 1});
  const Decl *decl = view.draft.sound && around ? around->decl : NULL;
  const Stmt *stmt = decl ? statement_at(decl, offset) : NULL;
  // A name that starts a statement, as that of a call may, stands for both.
  if (stmt && named && token->span.begin != stmt->span.begin) stmt = NULL;

  Hover hover = {.markdown = workspace->markdown};
  if (named) describe_item(&hover, workspace, &view, named);
  if (token && !named) add_section(&hover, describe_given(view.draft.program, token));
  if (stmt) add_section(&hover, states_before(workspace, view.draft.program, decl, stmt));
  if (!hover.text.length) return NULL;
  json_t *result =
      json_pack("{s{ssso}}", "contents", "kind", hover.markdown ? "markdown" : "plaintext", "value",
                tree_string(text_string(&hover.text)));
  if (token) tree_put(result, "range", shown_range(shown, token->span));
  return result;
}
