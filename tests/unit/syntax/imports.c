// Files, imports and the choice of a model. Each test runs in a folder of its own.
#include "base/limits.h"
#include "support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char folder[] = "/tmp/csev-imports-XXXXXX";

static void enter_folder(void) {
  cr_assert(mkdtemp(folder) && chdir(folder) == 0);
  cr_assert(mkdir("my src", 0700) == 0 && mkdir("first", 0700) == 0 && mkdir("second", 0700) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status, (void)type, (void)walk;
  return remove(path);
}

static void remove_folder(void) { nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS); }

TestSuite(imports, .init = enter_folder, .fini = remove_folder);

static void write_file(const char *path, const char *text) {
  FILE *file = fopen(path, "w");
  cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

// The model, then each declaration with its file; or the errors.
static const char *outcome(const char *path, const char *model) {
  need_model("linear");
  LoadOptions options = {.model = model ? model_named(model) : NULL};
  PUSH(&options.import_folders, "first");
  PUSH(&options.import_folders, "second/");
  Diagnostics diagnostics = {0};
  const Program *program = program_load(path, &options, &diagnostics);
  if (!program) return format("%s:%s", diagnostics.items[0].span.source->path, shown(diagnostics));
  Text text = {0};
  text_add(&text, program->model->name);
  EACH (decl, program->decls)
    text_printf(&text, ", %s in %s", (*decl)->name, (*decl)->span.source->path);
  return text_string(&text);
}

Test(imports, beside_the_importer_then_each_folder) {
  write_file("my src/main.cse",
             "import \"a.cse\"; import \"b.cse\"; import \"c.cse\"; fun main() {}");
  write_file("my src/a.cse", "fun a() {}");
  write_file("first/a.cse", "not this one");
  write_file("first/b.cse", "fun b() {}");
  write_file("second/b.cse", "not this one");
  write_file("second/c.cse", format("import \"%s/d.cse\"; fun c() {}", folder));
  write_file("d.cse", "fun d() {}");
  cr_expect_str_eq(outcome("my src/main.cse", NULL),
                   format("linear, a in my src/a.cse, b in first/b.cse, d in %s/d.cse, c in "
                          "second/c.cse, main in my src/main.cse",
                          folder));
}

Test(imports, each_file_is_read_once_whatever_its_name) {
  write_file("a.cse", "import \"b.cse\"; import \"first/../b.cse\"; import \"link.cse\"; import "
                      "\"a.cse\"; fun a() { b(); }");
  write_file("b.cse", "import \"./a.cse\"; fun b() { a(); }");
  cr_assert_eq(symlink("b.cse", "link.cse"), 0);
  cr_expect_str_eq(outcome("a.cse", NULL), "linear, b in b.cse, a in a.cse");
}

Test(imports, models_must_agree_unless_one_is_chosen) {
  need_model("block");
  write_file("plain.cse", "fun p() {}");
  write_file("blocks.cse", "model block; import \"plain.cse\";");
  write_file("main.cse", "import \"blocks.cse\";");
  cr_expect_str_eq(outcome("blocks.cse", NULL), "block, p in plain.cse");
  EXPECT_HOLDS(outcome("main.cse", NULL),
               "blocks.cse:1:7 Model: this file is for the `block` model, but it is imported into "
               "`main.cse`, which uses `linear`");
  cr_expect_str_eq(outcome("main.cse", "linear"), "linear, p in plain.cse");
  cr_expect_str_eq(outcome("main.cse", "block"), "block, p in plain.cse");
}

Test(imports, a_model_name_may_hold_dashes) {
  need_model("linear-ox");
  write_file("a.cse", "model linear-ox;");
  cr_expect_str_eq(outcome("a.cse", NULL), "linear-ox");
  write_file("a.cse", "model linear-oxx;");
  EXPECT_HOLDS(outcome("a.cse", NULL), "did you mean `linear-ox`?");
}

Test(imports, errors_are_in_the_file_that_has_them) {
  write_file("a.cse", "import \"b.cse\";");
  write_file("b.cse", "\nfun b() { c(); }");
  EXPECT_HOLDS(outcome("a.cse", NULL), "b.cse:2:11 UnknownName");
}

Test(imports, what_cannot_be_read) {
  EXPECT_HOLDS(outcome("none.cse", NULL), "Unreadable: cannot read `none.cse`: No such file");
  EXPECT_HOLDS(outcome("first", NULL), "Unreadable: cannot read `first`: Is a directory");
  cr_assert(mkfifo("pipe", 0600) == 0 && symlink("loop", "loop") == 0);
  write_file("a.cse", "import \"pipe\";\nimport \"loop\";\nimport \"a\";");
  const char *errors = outcome("a.cse", NULL);
  EXPECT_HOLDS(errors, "1:8 Import: cannot import `pipe`: it is not a regular file");
  EXPECT_HOLDS(errors, "2:8 Unreadable: cannot read `loop`");
  EXPECT_HOLDS(errors, "3:8 Import: cannot find the import `a`: there is no file `a`, `first/a` or "
                       "`second/a`; did you mean `a.cse`?");
}

Test(imports, nest_up_to_a_limit) {
  for (unsigned i = 0; i <= LIMIT_NESTING; i++)
    write_file(format("%u.cse", i), format("import \"%u.cse\";", i + 1));
  write_file(format("%u.cse", LIMIT_NESTING + 1), "");
  cr_expect_str_eq(outcome("1.cse", NULL), "linear");
  EXPECT_HOLDS(outcome("0.cse", NULL), "Limit: imports nest too deeply");
}

Test(imports, standard_input) {
  write_file("a.cse", "import \"b.cse\"; fun a() {}");
  write_file("b.cse", "fun b() {}");
  cr_assert(freopen("a.cse", "r", stdin));
  cr_expect_str_eq(outcome("-", NULL), "linear, b in b.cse, a in <stdin>");
}
