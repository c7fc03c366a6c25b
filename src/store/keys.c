#include "store/keys.h"

#include "base/region.h"
#include "c/catalogue.h"
#include "verify/verify.h"

#include <link.h>
#include <nettle/sha2.h>
#include <stdlib.h>
#include <string.h>

typedef struct sha256_ctx Hash;
typedef enum { GROUP_UNSEEN, GROUP_OPEN, GROUP_HASHED } GroupState;

struct Keys {
  const Program *program;
  const char *trace;
  Hash start; // after the build, the model, the options and the constants
  struct {
    GroupState state;
    Key key;
  } * groups;
};

// The length goes first, so that no two sequences of parts read alike.
static void add_bytes(Hash *hash, const void *bytes, size_t length) {
  sha256_update(hash, sizeof length, (const uint8_t *)&length);
  if (length) sha256_update(hash, length, bytes);
}

static void add_string(Hash *hash, const char *string) { add_bytes(hash, string, strlen(string)); }

// The same text takes sets in one file, and only lists in another.
static void add_span(Hash *hash, Span span) {
  add_bytes(hash, &span.source->names_sets, sizeof(bool));
  add_bytes(hash, span.source->text + span.begin, span.end - span.begin);
}

static void add_sources(Hash *hash, const Program *program) {
  EACH (source, program->sources) add_bytes(hash, (*source)->text, (*source)->length);
}

static Key finish(Hash *hash) {
  Key key;
  sha256_digest(hash, sizeof key.bytes, key.bytes);
  return key;
}

Key key_of_bytes(const void *bytes, size_t length) {
  Hash hash;
  sha256_init(&hash);
  add_bytes(&hash, bytes, length);
  return finish(&hash);
}

Key key_with_solver(const Key *key, const char *version) {
  Hash hash;
  sha256_init(&hash);
  add_bytes(&hash, key, sizeof *key);
  add_string(&hash, version);
  return finish(&hash);
}

bool key_equal(const Key *a, const Key *b) {
  return memcmp(a->bytes, b->bytes, sizeof a->bytes) == 0;
}

// The executable is listed first, and its notes hold the build id that the Makefile asks for.
static int add_build_id(struct dl_phdr_info *object, size_t size, void *hash) {
  (void)size;
  for (size_t i = 0; i < object->dlpi_phnum; i++) {
    const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
    if (segment->p_type != PT_NOTE) continue;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as integers
    add_bytes(hash, (const void *)(object->dlpi_addr + segment->p_vaddr), segment->p_memsz);
  }
  return 1;
}

Keys *keys_new(const Program *program, const AnalysisOptions *options) {
  Keys *keys = BOX(Keys, .program = program, .trace = options->trace);
  keys->groups = allocate((program->groups.count + 1) * sizeof *keys->groups);
  const char *fault = getenv("CSEV_SOLVER_FAULT");
  sha256_init(&keys->start);
  dl_iterate_phdr(add_build_id, &keys->start);
  add_string(&keys->start, format("%s %s %zu %d %d %zu %s", command_name(options->command),
                                  program->model->name, options->unroll, options->unroll_given,
                                  options->latent, options->fuel_percent, fault ? fault : ""));
  add_string(&keys->start, program_has_sets(program) ? "sets" : "");
  if (program->catalogue)
    add_bytes(&keys->start, &program->catalogue->members, sizeof program->catalogue->members);
  EACH (constant, program->constants) add_span(&keys->start, (*constant)->span);
  return keys;
}

// From the start of the declaration to the end of its specifications and its measure.
static Span contract_span(const Decl *decl) {
  Span span = decl->span;
  if (!decl->specs.count) return span;
  span.end = decl->specs.items[decl->specs.count - 1].span.end;
  if (decl->decreases && decl->decreases->span.end > span.end) span.end = decl->decreases->span.end;
  return span;
}

// The same text calls a built-in function in one file, and a declaration that hides it in another.
static void add_names(Hash *hash, Decls uses) {
  EACH (used, uses) add_string(hash, (*used)->name);
  add_string(hash, "");
}

// The same field may lie at another position.
static void add_structs(Hash *hash, const Decl *decl) {
  EACH (record, decl->structs) add_span(hash, (*record)->span);
  add_string(hash, "");
}

Key proof_key(const Keys *keys, const Decl *decl, bool failed) {
  Hash hash = keys->start;
  add_string(&hash, keys->trace && strcmp(keys->trace, decl->name) == 0 ? "traced" : "");
  add_span(&hash, decl->span);
  add_structs(&hash, decl);
  ProofInputs inputs = proof_inputs(decl, failed);
  EACH (input, inputs) {
    add_span(&hash, input->whole ? input->decl->span : contract_span(input->decl));
    add_names(&hash, input->decl->contract_uses);
    add_structs(&hash, input->decl);
    if (input->whole) add_names(&hash, input->decl->body_uses);
  }
  return finish(&hash);
}

static void add_uses(Hash *hash, Keys *keys, const Group *user, Decls uses) {
  EACH (used, uses) {
    const Group *group = (*used)->group;
    if (group == user) continue;
    if (keys->groups[group->index].state == GROUP_OPEN) { // a cycle across sorts of declaration
      add_sources(hash, keys->program);
      continue;
    }
    Key key = group_key(keys, group);
    add_bytes(hash, &key, sizeof key);
  }
}

Key group_key(Keys *keys, const Group *group) {
  if (keys->groups[group->index].state == GROUP_HASHED) return keys->groups[group->index].key;
  keys->groups[group->index].state = GROUP_OPEN;
  Hash hash = keys->start;
  EACH (member, group->members) {
    add_span(&hash, (*member)->span);
    add_structs(&hash, *member);
    if ((*member)->lowered.source) add_span(&hash, (*member)->lowered);
    add_uses(&hash, keys, group, (*member)->contract_uses);
    add_uses(&hash, keys, group, (*member)->body_uses);
  }
  keys->groups[group->index].state = GROUP_HASHED;
  return keys->groups[group->index].key = finish(&hash);
}

const char *inputs_digest(const char *version, Strings words, InputList inputs) {
  Hash hash;
  sha256_init(&hash);
  add_string(&hash, version);
  EACH (word, words) add_string(&hash, *word);
  EACH (input, inputs) add_sources(&hash, input->program);
  Key key = finish(&hash);
  Text text = {0};
  for (size_t i = 0; i < sizeof key.bytes; i++) text_printf(&text, "%02x", key.bytes[i]);
  return text_string(&text);
}
