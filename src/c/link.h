// The functions and variables of a program's files, linked, and how the program uses each.
#pragma once

#include "base/table.h"
#include "c/hooks.h"
#include "c/types.h"

typedef struct Entity {
  Symbol spelling;
  CXCursor cursor; // its definition, if it is `defined`
  bool defined;
  bool escapes;     // it is written, or its address is taken
  bool addressed;   // its address is taken
  bool unsure;      // a value that was never written may be copied into it
  bool recast;      // of a function: its address is cast
  bool resumed;     // of a function: another's first call of it has null for its first argument
  bool used_early;  // it may be read where its initialiser has not run
  bool called_back; // a function whose address is taken may call or write it
  // The lowering fills in the rest.
  const char *name;
  int64_t block; // of a global in memory
  bool queued;
  // Private.
  CXCursor canonical;
  struct Entity *same_hash;
  size_t mentions, calls;    // of a function
  VEC(struct Entity *) uses; // the functions that it names, and the globals that it may write
  bool yields;               // to a definition in another file: it is weak, or common
} Entity;
typedef VEC(Entity *) Entities;

typedef struct {
  Table by_cursor;
  Table exported, imported; // by name
  Table wrapping;           // the units in which signed arithmetic wraps
  Entities roots;           // the functions that the files themselves define
  Entities lasting;         // every function and global that has been met
  Hooks hooks;
} Linker;

// Add every file, and then survey every file.
// With `common`, the variables that have no initialiser may be defined in other files too.
void linker_add(Linker *linker, CXTranslationUnit unit, const char *path, bool common);
void linker_survey(Linker *linker, CXTranslationUnit unit);
void survey_declaration(Linker *linker, CXCursor declaration);
void linker_mark_callbacks(Linker *linker); // sets `called_back`, once all is surveyed

// What a declaration stands for. A name that several files define is defined only in those, unless
// the linker would choose one definition.
Entity *entity_of(Linker *linker, CXCursor declaration);

// Whether the function is called, and only by name from its own file.
bool is_private_function(const Entity *function);
// Whether one function that names `callee` may run within another that does, or within itself.
bool has_nested_callers(Linker *linker, const Entity *callee);
bool is_global(CXCursor declaration);
// Whether a global always has its initial value, which names no other variable.
bool is_constant(const Entity *global);
