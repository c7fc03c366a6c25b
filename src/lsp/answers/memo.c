#include "lsp/answers/memo.h"

#include "base/region.h"
#include "store/codec.h"

static uint64_t hash_of(const WorkPlan *plan, const Unit *unit) {
  uint64_t hash = plan->options->analysis.command;
  EACH (member, unit->members) {
    Span span = (*member)->span;
    hash = hash_combine(hash, hash_bytes(span.source->text + span.begin, span.end - span.begin));
  }
  return hash;
}

static void code_entry(Codec *codec, uint64_t *hash, Delivery *delivery) {
  code_number(codec, hash);
  code_bytes(codec, &delivery->bytes);
  code_optional_string(codec, &delivery->lost);
}

void memo_add(Text *memo, const WorkPlan *plan, const Unit *unit, Delivery delivery) {
  Codec codec = codec_writer(NULL);
  codec.bytes = *memo;
  code_entry(&codec, &(uint64_t){hash_of(plan, unit)}, &delivery);
  *memo = codec.bytes;
}

Table memo_read(Text memo) {
  Table entries = {0};
  for (Codec codec = codec_reader(NULL, memo); !codec.failed && !codec_finished(&codec);) {
    uint64_t hash;
    Delivery *delivery = NEW(Delivery);
    code_entry(&codec, &hash, delivery);
    if (!codec.failed) table_put(&entries, hash, delivery);
  }
  return entries;
}

bool memo_recall(const Table *memo, const WorkPlan *plan, const Unit *unit, Delivery *delivery) {
  const Delivery *kept = memo->count ? table_get(memo, hash_of(plan, unit)) : NULL;
  if (!kept) return false;
  *delivery = *kept;
  if (kept->lost) return true;
  Codec codec = codec_reader(unit->subject->input->program, kept->bytes);
  if (plan->options->analysis.command == COMMAND_VERIFY)
    code_proof(&codec, NEW(Proof));
  else
    for (size_t i = 0; i < unit->members.count; i++) code_findings(&codec, NEW(Findings));
  return codec_finished(&codec);
}
