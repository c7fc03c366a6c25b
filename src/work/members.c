#include "work/members.h"

#include "base/region.h"
#include "logic/term.h"
#include "store/codec.h"

#include <stdlib.h>
#include <string.h>

static Found analyse(const Program *program, const Group *group, const Text *summaries,
                     BiabduceOptions options) {
  logic_reset();
  Findings *findings = biabduce_group(program, group, summaries, options);
  Codec codec = codec_writer(program);
  bool transient = false;
  for (size_t i = 0; i < (options.alone ? 1 : group->members.count); i++) {
    code_findings(&codec, &findings[i]);
    transient |= findings[i].transient;
  }
  return (Found){codec.bytes, transient};
}

// Releases all that was allocated since the mark, but for a copy of the text.
static Text release_but(RegionMark mark, Text text) {
  char *held = malloc(text.length + 1);
  if (!held) region_exhausted();
  memcpy(held, text.bytes, text.length);
  region_release(mark);
  Text copy = {0};
  text_add_bytes(&copy, held, text.length);
  free(held);
  return copy;
}

typedef struct {
  Found found;
  bool has_bugs;
} Member;

// In an epoch of its own. Its summary is put among the others.
static Member analyse_alone(const Program *program, const Decl *function, Text *summaries,
                            BiabduceOptions options) {
  options.alone = function;
  RegionMark mark = region_mark();
  Found found = analyse(program, function->group, summaries, options);
  found.bytes = release_but(mark, found.bytes);
  Codec codec = codec_reader(program, found.bytes);
  Findings findings = {0};
  code_findings(&codec, &findings);
  summaries[function->index] = findings.summary;
  return (Member){found, findings.bugs.count > 0};
}

// A recursion of a compiled program may go through hundreds of functions, which would not fit in
// memory together. Their calls are executed in place, so all that one needs of another is where
// that has bugs. One with bugs is analysed again if a later one has some, which may excuse it.
static Found analyse_apart(const Program *program, Decls functions, const Text *callees,
                           BiabduceOptions options) {
  Text *summaries = duplicate(callees, program->decls.count * sizeof *callees);
  Member *members = NEW_ARRAY(Member, functions.count);
  size_t last_with_bugs = 0;
  for (size_t i = 0; i < functions.count; i++) {
    members[i] = analyse_alone(program, functions.items[i], summaries, options);
    if (members[i].has_bugs) last_with_bugs = i;
  }
  Found all = {0};
  for (size_t i = 0; i < functions.count; i++) {
    all.transient |= members[i].found.transient;
    if (members[i].has_bugs && i < last_with_bugs)
      members[i] = analyse_alone(program, functions.items[i], summaries, options);
    all.transient |= members[i].found.transient;
    text_add_bytes(&all.bytes, members[i].found.bytes.bytes, members[i].found.bytes.length);
  }
  return all;
}

Found findings_of_group(const Program *program, const Group *group, const Text *summaries,
                        BiabduceOptions options) {
  return program->model->compiled && group->members.count > 1
             ? analyse_apart(program, group->members, summaries, options)
             : analyse(program, group, summaries, options);
}
