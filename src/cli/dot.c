// The drawing knows no model: resources are grouped by their first argument, their owner, and a
// value that equals an owner points to it.
#include "cli/dot.h"

#include "base/files.h"
#include "base/region.h"
#include "base/table.h"
#include "base/tuning.h"
#include "cli/dot_parts.h"
#include "concrete/in_c.h"
#include "report/escape.h"

#include <errno.h>
#include <string.h>

typedef struct {
  Value address;
  ConcreteAtoms atoms;
  size_t left_out;
} Owner;

typedef struct {
  Text *text;
  const Model *model;
  const char *name; // starts the names of its nodes
  VEC(Owner) owners;
  const Run *fault; // whose faulty access is marked, or NULL
} Picture;

const char *dot_label(const char *string) {
  Text text = {0};
  string = terminal_safe(string);
  for (size_t count = 0; *string && count < DRAWN_CHARACTERS; count++) {
    Character c = character_at(string);
    if (c.code == '\\')
      text_add(&text, "\\\\");
    else if (c.length == 1 && strchr("&<>\"[]", *string))
      text_printf(&text, "&#%u;", c.code);
    else if (c.code == 0xFFFE || c.code == 0xFFFF)
      text_add(&text, "?");
    else
      text_add_bytes(&text, string, c.length);
    string += c.length;
  }
  if (*string) text_add(&text, "...");
  return text_string(&text);
}

static Owner *owner_of(const Picture *picture, Value address) {
  EACH (owner, picture->owners)
    if (value_equal(owner->address, address)) return owner;
  return NULL;
}

static const char *node_name(const Picture *picture, const Owner *owner) {
  return format("%s%td", picture->name, owner - picture->owners.items);
}

static bool is_accessed(const Picture *picture, const ConcreteAtom *atom) {
  if (!picture->fault) return false;
  size_t ins = picture->model->resources[atom->resource].ins,
         args = picture->fault->faulty_action->count;
  for (size_t i = 0; i < ins && i < args; i++)
    if (!value_equal(atom->args[i], picture->fault->faulty_args[i])) return false;
  return true;
}

// Gives the number of resources whose owners there is no room for.
static size_t group_by_owner(Picture *picture, ConcreteAtoms atoms) {
  size_t left_out = 0;
  EACH (atom, atoms) {
    bool accessed = is_accessed(picture, atom);
    if (!owner_of(picture, atom->args[0]) && (accessed || picture->owners.count < DRAWN_OWNERS))
      PUSH(&picture->owners, (Owner){.address = atom->args[0]});
    Owner *owner = owner_of(picture, atom->args[0]);
    if (!owner)
      left_out++;
    else if (owner->atoms.count < DRAWN_ROWS ||
             (accessed && owner->atoms.count < (size_t)2 * DRAWN_ROWS))
      PUSH(&owner->atoms, *atom);
    else
      owner->left_out++;
  }
  return left_out;
}

static void draw_pointers(const Picture *picture, const char *from, Value value) {
  const Owner *target = owner_of(picture, value);
  if (target) text_printf(picture->text, "    %s -> %s:top;\n", from, node_name(picture, target));
  for (size_t i = 0; i < value_width(value) && i < DRAWN_POINTERS; i++)
    if (!is_collection(value_part(value, i).type))
      draw_pointers(picture, from, value_part(value, i));
}

static void draw_owner(const Picture *picture, const Owner *owner) {
  Text *text = picture->text;
  const char *node = node_name(picture, owner);
  text_printf(text,
              "    %s " TABLE_START "      <tr><td port=\"top\" bgcolor=" HEAD_FILL
              "><b>%s</b></td></tr>\n",
              node, dot_label(value_show(owner->address)));
  EACH (atom, owner->atoms)
    text_printf(text, "      <tr><td port=\"r%td\" align=\"left\"%s>%s</td></tr>\n",
                atom - owner->atoms.items, is_accessed(picture, atom) ? " bgcolor=" FAULT_FILL : "",
                dot_label(heap_show(picture->model, (ConcreteAtoms){atom, 1, 1})));
  if (owner->left_out) text_printf(text, "      <tr><td>and %zu more</td></tr>\n", owner->left_out);
  text_add(text, "    </table>>];\n");
  EACH (atom, owner->atoms) {
    const Resource *resource = &picture->model->resources[atom->resource];
    for (size_t i = resource->ins; i < resource->ins + resource->outs; i++)
      draw_pointers(picture, format("%s:r%td:e", node, atom - owner->atoms.items), atom->args[i]);
  }
}

static void draw_access(const Picture *picture) {
  const Run *run = picture->fault;
  Strings args = {0};
  for (size_t i = 0; i < run->faulty_action->count; i++)
    PUSH(&args, value_show(run->faulty_args[i]));
  const char *access = format("%s(%s)", picture->model->actions[run->faulty_action->index].name,
                              strings_join(args, ", "));
  text_printf(picture->text,
              "    access [shape=box, style=\"rounded,filled\", margin=0.1, color=" FAULT_COLOR
              ", fillcolor=" FAULT_FILL ", label=<%s<br/><b>%s</b>>];\n",
              dot_label(access), dot_label(run->kind));
  const Owner *target = args.count ? owner_of(picture, run->faulty_args[0]) : NULL;
  if (target)
    text_printf(picture->text, "    access -> %s:top [color=" FAULT_COLOR ", penwidth=2];\n",
                node_name(picture, target));
}

static void draw_atoms(Picture picture, ConcreteAtoms atoms) {
  size_t left_out = group_by_owner(&picture, atoms);
  EACH (owner, picture.owners) draw_owner(&picture, owner);
  if (!atoms.count) text_printf(picture.text, "    %s [label=\"emp\"];\n", picture.name);
  if (left_out)
    text_printf(picture.text, "    %s [label=\"and %zu more resources\"];\n", picture.name,
                left_out);
  if (picture.fault) draw_access(&picture);
}

static void draw_memory(Text *text, const char *title, const Program *program, const Run *run,
                        bool at_start) {
  const char *name = at_start ? "start" : "end";
  text_printf(text, "  subgraph cluster_%s {\n    label=<%s>; color=gray;\n", name,
              dot_label(title));
  if (program->catalogue && run->function)
    draw_c_memory(text, name, program, run, at_start);
  else
    draw_atoms((Picture){text, program->model, name,
                         .fault = !at_start && run->faulty_action ? run : NULL},
               at_start ? run->initial_heap : run->heap);
  text_add(text, "  }\n");
}

static Text draw(const Program *program, const Witness *input, const char *kind) {
  Witness lowered = lowered_witness(program, *input, NULL);
  Run run = run_program(program, &lowered, (RunOptions){0});
  Text text = {0};
  bool faulted = run.outcome == RUN_ERROR || run.outcome == RUN_MISSING;
  uint32_t line = run.where.count ? place_of(run.where.items[run.where.count - 1]).begin.line : 0;
  text_printf(
      &text,
      "digraph witness {\n  label=<<b>%s</b>>; labelloc=t; rankdir=LR; fontname=\"sans-serif\";\n"
      "  node [shape=none, margin=0, fontname=\"monospace\"];\n",
      dot_label(kind ? format("%s: %s", input->call, kind) : input->call));
  // Graphviz stacks the clusters upwards.
  draw_memory(&text, faulted ? format("at the fault (line %u)", line) : "at the end", program, &run,
              false);
  draw_memory(&text, "at the start", program, &run, true);
  text_add(&text, "}\n");
  return text;
}

static void save(const char *folder, const char *name, const Program *program, const Witness *input,
                 const char *kind, Report *report) {
  const char *path = format("%s/%s.dot", folder, name);
  RegionMark mark = region_mark();
  int cause =
      make_folders(folder, 0777) && write_file(path, draw(program, input, kind)) ? 0 : errno;
  region_release(mark);
  if (cause)
    report_error(report, "Output", path, format("cannot write the drawing: %s", strerror(cause)));
}

const char *fresh_name(Table *taken, const Decl *function, const char *kind) {
  Symbol name = intern(format("%.100s-%.100s", decl_title(function), kind));
  size_t *uses = (size_t *)table_get(taken, (uintptr_t)name);
  if (!uses) table_put(taken, (uintptr_t)name, uses = NEW(size_t));
  return ++*uses == 1 ? name : format("%s-%zu", name, *uses);
}

void draw_witnesses(const char *folder, Report *report) {
  Table taken = {0};
  EACH (reported, report->bugs) {
    const Bug *bug = reported->bug;
    if (bug->witness && bug->replayed)
      save(folder, fresh_name(&taken, bug->function, bug->kind), reported->input->program,
           bug->witness, bug->kind, report);
  }
  EACH (entry, report->entries) {
    if (!entry->proof) continue;
    EACH (failure, entry->proof->failures)
      if (failure->witness)
        save(folder, fresh_name(&taken, entry->decl, failure->kind), entry->input->program,
             failure->witness, failure->kind, report);
  }
}

void draw_run(const char *folder, const Program *program, const Witness *input, Report *report) {
  save(folder, "run", program, input, NULL, report);
}
