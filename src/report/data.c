// The report as data; docs/report.schema.json describes it.
#include "report/origin.h"
#include "report/write.h"

#include <errno.h>
#include <stdlib.h>

static void put_line(json_t *object, Span span) {
  Place place = place_of(span);
  tree_put_string(object, "file", place.file);
  tree_put_count(object, "line", place.begin.line);
}

static void put_message(json_t *object, Span span, const char *message) {
  put_line(object, span);
  tree_put_count(object, "column", place_of(span).begin.column);
  tree_put_string(object, "message", message);
}

static json_t *notes_tree(Notes notes) {
  json_t *array = json_array();
  EACH (note, notes) put_message(tree_append(array, json_object()), note->span, note->message);
  return array;
}

// A number, or its digits where it is too large for one.
static json_t *address_tree(const char *digits) {
  errno = 0;
  long long number = strtoll(digits, NULL, 10);
  return errno ? tree_string(digits) : json_integer(number);
}

static void put_witness(json_t *parent, const Witness *witness) {
  if (!witness) return;
  json_t *object = tree_put(parent, "witness", json_object());
  tree_put_string(object, "call", witness->call);
  tree_put_string(object, "heap", witness->heap ? witness->heap : "emp");
  json_t *allocs = tree_put(object, "allocs", json_array());
  EACH (digits, witness->allocs) tree_append(allocs, address_tree(*digits));
  if (witness->bindings) tree_put_string(object, "bindings", witness->bindings);
  if (witness->inputs) tree_put_string(object, "inputs", witness->inputs);
}

static json_t *put_failure(json_t *object, const Failure *failure, const char *notes_key) {
  tree_put_string(object, "kind", failure->kind);
  put_message(object, failure->span, failure->message);
  if (failure->notes.count) tree_put(object, notes_key, notes_tree(failure->notes));
  put_witness(object, failure->witness);
  return object;
}

static json_t *append_entry(json_t *array, const Entry *entry) {
  json_t *object = tree_append(array, json_object());
  tree_put_string(object, "name", decl_title(entry->decl));
  put_line(object, entry->decl->name_span);
  tree_put_string(object, "model", entry->input->program->model->name);
  return object;
}

static void put_proofs(json_t *root, const Report *report) {
  json_t *results = tree_put(root, "results", json_array());
  EACH (entry, report->entries) {
    const Proof *proof = entry->proof;
    json_t *object = append_entry(results, entry);
    tree_put_string(object, "status", status_name(proof->status));
    if (entry_undecided(entry)) tree_put_string(object, "reason", entry_undecided(entry));
    tree_put(object, "assumes", tree_strings(proof->assumes));
    json_t *failures = tree_put(object, "failures", json_array());
    EACH (failure, proof->failures)
      tree_append(failures, put_failure(json_object(), failure, "notes"));
    if (proof->trace.count) tree_put(object, "trace", notes_tree(proof->trace));
    if (report->shows_lemmas) tree_put(object, "lemmas", tree_strings(proof->lemmas));
  }
}

static void put_bugs(json_t *root, const Report *report) {
  const char *folder = report->bugs.count ? origin_here() : NULL;
  if (folder) tree_put_string(root, "folder", folder);
  json_t *bugs = tree_put(root, "bugs", json_array());
  EACH (reported, report->bugs) {
    const Bug *bug = reported->bug;
    json_t *object = tree_append(bugs, json_object());
    tree_put_string(object, "kind", bug->kind);
    tree_put_string(object, "class", bug->definite ? "definite" : "latent");
    tree_put_string(object, "function", decl_title(bug->function));
    put_message(object, bug->span, bug->message);
    tree_put_string(object, "model", reported->input->program->model->name);
    tree_put_string(object, "anti_heap", bug->anti_heap ? bug->anti_heap : "emp");
    tree_put_string(object, "condition", bug->condition ? bug->condition : "true");
    tree_put(object, "trace", notes_tree(bug->trace));
    put_witness(object, bug->witness);
    if (reported->reproducer) tree_put_string(object, "reproducer", reported->reproducer);
    tree_put(object, "replayed", json_boolean(bug->replayed));
    if (bug->assumes.count || reported->input->program->model->compiled)
      tree_put(object, "assumes", tree_strings(bug->assumes));
    tree_put_string(object, "fingerprint", bug->fingerprint);
    if (report->has_baseline) tree_put(object, "new", json_boolean(!reported->known));
  }
}

static void put_specs(json_t *root, const Report *report) {
  json_t *functions = tree_put(root, "functions", json_array());
  EACH (entry, report->entries) {
    json_t *specs = tree_put(append_entry(functions, entry), "specs", json_array());
    EACH (spec, entry->findings->specs) {
      json_t *object = tree_append(specs, json_object());
      tree_put_string(object, "outcome", spec->ok ? "ok" : "error");
      tree_put_string(object, "anti_heap", spec->anti_heap);
      tree_put_string(object, "post", spec->post);
    }
  }
}

static void put_bound(json_t *object, const Entry *entry) {
  tree_put_string(object, "function", decl_title(entry->decl));
  put_line(object, entry->decl->name_span);
  tree_put(object, "reasons", tree_strings(entry_bounds(entry)));
}

static void put_unfinished(json_t *root, const Report *report) {
  json_t *bounded = tree_put(root, "bounded", json_array());
  json_t *bounds = tree_put(root, "bounds", json_array());
  json_t *undecided = tree_put(root, "undecided", json_array());
  EACH (entry, report->entries) {
    const Findings *findings = entry->findings;
    if (findings->bounded) {
      tree_append(bounded, tree_string(decl_title(entry->decl)));
      put_bound(tree_append(bounds, json_object()), entry);
    }
    if (findings->undecided)
      tree_put_string(append_entry(undecided, entry), "reason", findings->undecided);
  }
}

static void put_run(json_t *root, const RunReport *run) {
  tree_put_string(root, "outcome", ending_name(run->ending));
  tree_put_string(root, "value", run->value);
  tree_put_string(root, "heap", run->heap);
  if (run->output) tree_put_string(root, "output", run->output);
  if (run->ending != ENDING_OK)
    put_failure(root, &run->fault, "trace");
  else if (run->check == CHECK_BROKEN)
    put_failure(root, &run->breach, "trace");
  if (run->check != CHECK_NONE) tree_put_string(root, "contract", check_name(run->check));
  if (run->check == CHECK_BROKEN)
    tree_put(root, "breach", put_failure(json_object(), &run->breach, "notes"));
}

static void put_model(json_t *object, const Model *model) {
  tree_put_string(object, "name", model->name);
  tree_put_string(object, "summary", model->summary);
  tree_put(object, "ox_sound", json_boolean(!model->not_ox_because));
  tree_put(object, "ux_sound", json_boolean(!model->not_ux_because));
  json_t *actions = tree_put(object, "actions", json_array());
  for (size_t i = 0; i < model->action_count; i++) {
    json_t *action = tree_append(actions, json_object());
    tree_put_string(action, "name", model->actions[i].name);
    tree_put_count(action, "arity", model->actions[i].arity);
  }
  json_t *resources = tree_put(object, "resources", json_array());
  for (size_t i = 0; i < model->resource_count; i++) {
    const Resource *resource = &model->resources[i];
    json_t *item = tree_append(resources, json_object());
    tree_put_string(item, "name", resource->name);
    tree_put_count(item, "ins", resource->ins);
    tree_put_count(item, "outs", resource->outs);
    tree_put(item, "droppable", json_boolean(resource->droppable || model->collects_garbage));
  }
}

static void put_models(json_t *root) {
  json_t *models = tree_put(root, "models", json_array());
  for (const Model *const *model = compiled_models; *model; model++)
    put_model(tree_append(models, json_object()), *model);
}

static void put_diagnostics(json_t *root, const Report *report) {
  json_t *array = tree_put(root, "diagnostics", json_array());
  EACH (diagnostic, report->diagnostics) {
    json_t *object = tree_append(array, json_object());
    tree_put_string(object, "severity", severity_name(diagnostic->severity));
    tree_put_string(object, "kind", diagnostic->kind);
    put_message(object, diagnostic->span, diagnostic->message);
  }
}

static void put_summary(json_t *root, const Report *report) {
  Summary summary = report_summary(report);
  json_t *object = tree_put(root, "summary", json_object());
  if (report->command == COMMAND_VERIFY) {
    for (Status status = STATUS_VERIFIED; status <= STATUS_UNKNOWN; status++)
      tree_put_count(object, status_name(status), summary.proofs[status]);
    return;
  }
  tree_put_count(object, "functions", report->entries.count);
  if (report->command == COMMAND_BIABDUCE) {
    tree_put_count(object, "specs", summary.specs);
    return;
  }
  tree_put_count(object, "definite", summary.definite);
  tree_put_count(object, "latent", summary.latent);
  if (report->ignored) tree_put_count(object, "ignored", report->ignored);
  if (report->has_baseline) tree_put_count(object, "baselined", summary.known);
}

static void put_stats(json_t *root, const Report *report) {
  json_t *array = tree_put(root, "stats", json_array());
  EACH (entry, report->entries) {
    const Statistics *statistics = entry_statistics(entry);
    json_t *object = append_entry(array, entry);
    tree_put_count(object, "microseconds", statistics->microseconds);
    tree_put_count(object, "paths", statistics->paths);
    tree_put_count(object, "solver_calls", statistics->solver_calls);
    tree_put_count(object, "failed_replays", statistics->failed_replays);
    tree_put(object, "cached", json_boolean(entry->cached));
  }
}

static void put_shard(json_t *root, const Shard *shard) {
  json_t *object = tree_put(root, "shard", json_object());
  tree_put_count(object, "index", shard->index);
  tree_put_count(object, "count", shard->count);
  tree_put(object, "arguments", tree_strings(shard->arguments));
  tree_put_string(object, "version", shard->version);
  tree_put_string(object, "digest", shard->digest);
  tree_put_count(object, "encoding", shard->encoding);
  tree_put_string(object, "data", shard->data);
}

json_t *report_tree(const Report *report) {
  tree_setup();
  json_t *root = json_object();
  Command command = report->command;
  tree_put_count(root, "format", REPORT_FORMAT);
  tree_put_string(root, "command", command_name(command));
  if (command == COMMAND_VERIFY) put_proofs(root, report);
  if (command == COMMAND_BUGS) put_bugs(root, report);
  if (command == COMMAND_BIABDUCE) put_specs(root, report);
  if (command == COMMAND_BUGS || command == COMMAND_BIABDUCE) put_unfinished(root, report);
  if (command == COMMAND_MODELS) put_models(root);
  if (report->run) put_run(root, report->run);
  put_diagnostics(root, report);
  if (command <= COMMAND_BIABDUCE) put_summary(root, report);
  if (report->has_stats) put_stats(root, report);
  if (report->shard.count) put_shard(root, &report->shard);
  return root;
}
