#include "support.h"

#include "audit.h"
#include "base/limits.h"

#include <pthread.h>
#include <string.h>

void need_model(const char *name) {
  if (!model_named(name)) cr_skip_test("the %s model is not compiled in", name);
}

const char *shown(Diagnostics diagnostics) {
  Text text = {0};
  EACH (error, diagnostics) {
    Position at = source_position(error->span.source, error->span.begin);
    text_printf(&text, "%u:%u %s: %s\n", at.line, at.column, error->kind, error->message);
  }
  return text_string(&text);
}

static const Program *load(const char *bytes, size_t length, Diagnostics *diagnostics) {
  need_model("linear");
  const Program *program =
      program_from_bytes("test.cse", bytes, length, &(LoadOptions){0}, diagnostics);
  bool refused = false;
  EACH (each, *diagnostics) refused |= each->severity == SEVERITY_ERROR;
  cr_assert_eq(program == NULL, refused);
  return program;
}

const Program *accepted(const char *text) {
  Diagnostics diagnostics = {0};
  const Program *program = load(text, strlen(text), &diagnostics);
  cr_assert_not_null(program, "%.300s\n%s", text, shown(diagnostics));
  const char *fault = audit_program(program);
  cr_assert_null(fault, "%.300s\n%s", text, fault);
  return program;
}

const Decl *last_decl(const char *text) {
  const Program *program = accepted(text);
  return program->decls.items[program->decls.count - 1];
}

const char *errors_in_bytes(const char *bytes, size_t length) {
  Diagnostics diagnostics = {0};
  load(bytes, length, &diagnostics);
  return shown(diagnostics);
}

const char *errors_in(const char *text) { return errors_in_bytes(text, strlen(text)); }

const char *repeated(const char *pattern, const char *separator, size_t count) {
  Text text = {0};
  for (size_t i = 0; i < count; i++) {
    if (i) text_add(&text, separator);
    for (const char *at = pattern; *at; at++) {
      if (*at == '@' || *at == '$')
        text_printf(&text, "%zu", i + (*at == '$'));
      else
        text_add_bytes(&text, at, 1);
    }
  }
  return text_string(&text);
}

static void *call(void *body) {
  (*(void (**)(void))body)();
  return NULL;
}

void on_command_stack(void (*body)(void)) {
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, LIMIT_STACK_BYTES);
  cr_assert_eq(pthread_create(&thread, &attributes, call, (void *)&body), 0);
  pthread_join(thread, NULL);
  pthread_attr_destroy(&attributes);
}
