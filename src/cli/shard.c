#include "cli/shard.h"

#include "base/region.h"
#include "cli/codec.h"
#include "cli/files.h"
#include "report/tree.h"

#include <nettle/base64.h>
#include <string.h>

enum { MOST_LISTED = 10 };

static Strings shaping_arguments(const Options *options) {
  Strings words = {0};
  PUSH(&words, command_name(options->command));
  EACH (word, options->shaping) PUSH(&words, *word);
  PUSH(&words, "--");
  EACH (word, options->operands) PUSH(&words, *word);
  return words;
}

static void code_delivery(Codec *codec, Delivery *delivery, bool stats) {
  code_bytes(codec, &delivery->bytes);
  code_optional_string(codec, &delivery->lost);
  if (!stats) return;
  code_number(codec, &delivery->microseconds);
  code_flag(codec, &delivery->cached);
}

static const char *to_base64(Text bytes) {
  char *digits = allocate(BASE64_ENCODE_RAW_LENGTH(bytes.length) + 1);
  base64_encode_raw(digits, bytes.length, (const uint8_t *)text_string(&bytes));
  return digits;
}

static bool from_base64(const char *digits, Text *bytes) {
  struct base64_decode_ctx decoder;
  size_t count = strlen(digits);
  *bytes = (Text){allocate(BASE64_DECODE_LENGTH(count) + 1), 0, 0};
  base64_decode_init(&decoder);
  return base64_decode_update(&decoder, &bytes->length, (uint8_t *)bytes->bytes, count, digits) &&
         base64_decode_final(&decoder);
}

// Summaries serve only the analysis of callers, which is over when shards are merged.
static Text without_summaries(const Unit *unit, Text bytes) {
  const Program *program = unit->subject->input->program;
  Codec reader = codec_reader(program, bytes), writer = codec_writer(program);
  for (size_t i = 0; i < unit->members.count; i++) {
    Findings findings = {0};
    code_findings(&reader, &findings);
    if (reader.failed) return bytes;
    findings.summary = (Text){0};
    code_findings(&writer, &findings);
  }
  return writer.bytes;
}

// The data is the checksum of what follows, then each kept unit's index and delivery.
Shard shard_pack(const WorkPlan *plan, const Delivery *deliveries) {
  Codec codec = codec_writer(NULL);
  for (uint64_t i = 0; i < plan->units.count; i++) {
    if (!plan->units.items[i].kept) continue;
    Delivery delivery = deliveries[i];
    if (plan->options->command != COMMAND_VERIFY)
      delivery.bytes = without_summaries(&plan->units.items[i], delivery.bytes);
    code_number(&codec, &i);
    code_delivery(&codec, &delivery, plan->options->stats);
  }
  Key checksum = key_of_bytes(codec.bytes.bytes, codec.bytes.length);
  Text data = {0};
  text_add_bytes(&data, &checksum, sizeof checksum);
  text_add_bytes(&data, text_string(&codec.bytes), codec.bytes.length);
  Shard shard = plan->options->shard;
  shard.arguments = shaping_arguments(plan->options);
  shard.digest = inputs_digest(shard.arguments, plan->inputs);
  shard.data = to_base64(data);
  return shard;
}

static bool unpack(const Shard *shard, const WorkPlan *plan, Delivery *deliveries, bool *present) {
  Text data;
  if (!from_base64(shard->data, &data) || data.length < sizeof(Key)) return false;
  Codec codec = codec_reader(NULL, (Text){data.bytes + sizeof(Key), data.length - sizeof(Key), 0});
  Key checksum = key_of_bytes(codec.bytes.bytes, codec.bytes.length);
  if (!key_equal(&checksum, (const Key *)data.bytes)) return false;
  while (!codec_finished(&codec)) {
    uint64_t index;
    code_number(&codec, &index);
    if (codec.failed || index >= plan->units.count || present[index]) return false;
    code_delivery(&codec, &deliveries[index], plan->options->stats);
    present[index] = true;
  }
  return true;
}

Delivery *shards_unpack(Shards shards, const WorkPlan *plan, Report *report) {
  if (strcmp(shards.items[0].digest,
             inputs_digest(shaping_arguments(plan->options), plan->inputs)) != 0) {
    report_error(
        report, "Merge", NULL,
        "the shards were made from other sources than are here, or by another version of csev\n"
        "merge them in a checkout of the same commit, from the same folder");
    return NULL;
  }
  Delivery *deliveries = NEW_ARRAY(Delivery, plan->units.count + 1);
  bool *present = NEW_ARRAY(bool, plan->units.count + 1), whole = true;
  EACH (shard, shards) whole = whole && unpack(shard, plan, deliveries, present);
  for (size_t i = 0; i < plan->units.count; i++)
    whole = whole && present[i] == plan->units.items[i].kept;
  if (!whole) report_error(report, "Merge", NULL, "the `data` of a shard is damaged");
  return whole ? deliveries : NULL;
}

static bool read_shard(const char *path, Shard *shard, const char **problem) {
  Text text = {0};
  *problem = read_report_file(path, &text);
  if (*problem) return false;
  const json_t *root = tree_read(text_string(&text), text.length, problem);
  if (!root) return false;
  const json_t *object = json_object_get(root, "shard"),
               *arguments = json_object_get(object, "arguments");

  *shard = (Shard){.index = tree_get_count(object, "index"),
                   .count = tree_get_count(object, "count"),
                   .digest = tree_get_string(object, "digest"),
                   .data = tree_get_string(object, "data")};
  bool fit = shard->index >= 1 && shard->index <= shard->count && shard->digest && shard->data;
  for (size_t i = 0; i < json_array_size(arguments); i++) {
    PUSH(&shard->arguments, json_string_value(json_array_get(arguments, i)));
    fit = fit && shard->arguments.items[i];
  }
  if (!fit)
    *problem = object ? "its `shard` is damaged"
                      : "it is not the YAML or JSON report of a run with --shard";
  return fit;
}

static bool has_index(Shards shards, size_t index) {
  EACH (shard, shards)
    if (shard->index == index) return true;
  return false;
}

static const char *clash(Shards earlier, const Shard *shard) {
  if (!earlier.count) return NULL;
  if (shard->count != earlier.items[0].count || strcmp(shard->digest, earlier.items[0].digest) != 0)
    return "it is a shard of another run than the first report: the sources, the options or the "
           "number of shards differ";
  return has_index(earlier, shard->index)
             ? format("shard %zu/%zu is given twice", shard->index, shard->count)
             : NULL;
}

static const char *incomplete(Shards shards) {
  Strings missing = {0};
  size_t count = shards.items[0].count;
  for (size_t index = 1; index <= count && missing.count <= MOST_LISTED; index++)
    if (!has_index(shards, index))
      PUSH(&missing, missing.count == MOST_LISTED ? "..." : format("%zu/%zu", index, count));
  return missing.count
             ? format("the set of shards is incomplete; missing: %s", strings_join(missing, ", "))
             : NULL;
}

// The arguments came from a file, so they may hold nothing that a shard does not write.
static const char *recover_options(Strings arguments, Options *whole) {
  const char *problem = options_parse(whole, arguments);
  if (problem) return format("the shards' arguments do not suit this csev: %s", problem);
  if (whole->command > COMMAND_BIABDUCE ||
      strcmp(strings_join(arguments, "\n"), strings_join(shaping_arguments(whole), "\n")) != 0)
    return "the shards' `arguments` are damaged";
  return strings_contain(whole->operands, "-") ? "shards of standard input cannot be merged" : NULL;
}

Shards shards_read(Strings paths, Options *whole, Report *report) {
  Shards shards = {0};
  EACH (path, paths) {
    Shard shard = {0};
    const char *problem = NULL;
    bool read = read_shard(*path, &shard, &problem);
    if (read) problem = clash(shards, &shard);
    if (read && !problem)
      PUSH(&shards, shard);
    else
      report_error(report, "Merge", *path, format("cannot merge the report: %s", problem));
  }
  if (!shards.count || shards.count < paths.count) return (Shards){0};
  const char *problem = incomplete(shards);
  if (!problem) problem = recover_options(shards.items[0].arguments, whole);
  if (problem) report_error(report, "Merge", NULL, problem);
  return problem ? (Shards){0} : shards;
}
