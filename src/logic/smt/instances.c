// Instances of a `forall` that no trigger would find, made as terms: where an equation of its body
// holds, and at the rows and columns of elements such as `xs[r * w + c]`.
#include "base/region.h"
#include "base/tuning.h"
#include "logic/linear.h"
#include "logic/smt_query.h"

Term instance_at_index(Term forall, Term index) {
  return ANY_OF(term_lt(index, forall->args[0]), term_le(forall->args[1], index),
                term_open(forall, index));
}

static void add_once(Terms *terms, Term term) {
  EACH (known, *terms)
    if (*known == term) return;
  PUSH(terms, term);
}

static bool mentions(Term term, Term variable) {
  return map_get(term_variables(term, NULL), variable->id);
}

// The values of `index` that solve the equations which the body denies.
static void add_roots(Term body, bool holds, Term index, Terms *roots) {
  if (body->kind == TERM_OR || body->kind == TERM_AND || body->kind == TERM_NOT)
    for (size_t i = 0; i < body->count; i++)
      add_roots(body->args[i], holds != (body->kind == TERM_NOT), index, roots);
  if (holds || body->kind != TERM_EQ) return;
  Term left = body->args[0], right = body->args[1];
  if (left->type != TYPE_INT && right->type != TYPE_INT) return;
  Term difference = term_sub(left, right), scale = coefficient_of(difference, index);
  Term rest = term_sub(term_mul(scale, index), difference);
  if (scale != term_int(0) && !mentions(scale, index) && !mentions(rest, index))
    add_once(roots, term_div(rest, scale));
}

void describe_roots(Query *query, Term forall, unsigned fuel) {
  Term index = term_fresh(TYPE_INT, "i");
  Terms roots = {0};
  if (node_of(forall)->size <= COPIED_NODES)
    add_roots(term_open(forall, index), true, index, &roots);
  if (!roots.count || query_omits(query)) return;
  EACH (root, roots) query_follows(query, forall, true, instance_at_index(forall, *root), fuel);
}

// An index `row * stride + column + offset` of the body.
typedef struct {
  Term list, stride, offset;
  size_t row, column; // binders; the column is NESTED_BINDERS if there is none
} Cell;

// Directly nested quantifiers, as one.
typedef struct Grid {
  Term forall, body;
  Term binders[NESTED_BINDERS];
  size_t count;
  unsigned fuel;
  VEC(Cell) cells;
} Grid;

static Term open_nested(Grid *grid, Term term) {
  if (term->kind == TERM_FORALL && grid->count < NESTED_BINDERS) {
    Term index = grid->binders[grid->count++] = term_fresh(TYPE_INT, "i");
    return open_nested(grid, instance_at_index(term, index));
  }
  for (size_t i = 0; term->kind == TERM_OR && i < term->count; i++) {
    if (term->args[i]->kind != TERM_FORALL) continue;
    Term opened = open_nested(grid, term->args[i]);
    for (size_t other = 0; other < term->count; other++)
      if (other != i) opened = term_or(opened, term->args[other]);
    return opened;
  }
  return term;
}

static bool is_fixed(const Grid *grid, Term term) {
  for (size_t i = 0; i < grid->count; i++)
    if (mentions(term, grid->binders[i])) return false;
  return true;
}

static void add_cell(Grid *grid, Term list, Term index) {
  Cell cell = {list, NULL, index, NESTED_BINDERS, NESTED_BINDERS};
  for (size_t i = 0; i < grid->count; i++) {
    Term scale = coefficient_of(index, grid->binders[i]);
    if (scale == term_int(1) && cell.column == NESTED_BINDERS) {
      cell.column = i;
    } else if (!is_constant(scale) && !cell.stride) {
      cell.stride = scale;
      cell.row = i;
    } else {
      continue;
    }
    cell.offset = term_sub(cell.offset, term_mul(scale, grid->binders[i]));
  }
  if (cell.stride && is_fixed(grid, cell.stride) && is_fixed(grid, cell.offset))
    PUSH(&grid->cells, cell);
}

static void find_cells(Grid *grid, Term term, Table *seen) {
  if (!term->count || is_quantifier(term) || table_get(seen, term->id)) return;
  table_put(seen, term->id, term);
  if (term->kind == TERM_NTH) add_cell(grid, term->args[0], term->args[1]);
  for (size_t i = 0; i < term->count; i++) find_cells(grid, term->args[i], seen);
}

bool note_grid(Query *query, Term forall, unsigned fuel) {
  Grid grid = {forall, .fuel = fuel};
  grid.body = open_nested(&grid, forall);
  find_cells(&grid, grid.body, &(Table){0});
  unsigned placed = 0;
  EACH (cell, grid.cells) placed |= 1U << cell->row | 1U << cell->column;
  if (~placed & ((1U << grid.count) - 1)) return false;
  PUSH(&query->grids, duplicate(&grid, sizeof grid));
  return true;
}

// Reads an element's index as the cell's. A column such as `w - 1` has joined the next row.
static void add_places(const Cell *cell, Term element, Terms *candidates) {
  Term index = term_sub(element->args[1], cell->offset), stride = cell->stride;
  Term row = coefficient_of(index, stride->kind == TERM_SUM ? stride->args[0] : stride);
  if (row == term_int(0) && element->args[0] != cell->list) return;
  Linear column;
  linear_of(&column, term_sub(index, term_mul(row, stride)));
  for (int carried = 0; carried <= (value_sign(column.constant) < 0); carried++) {
    Term own = term_sub(row, term_int(carried));
    add_once(&candidates[cell->row], own);
    if (cell->column != NESTED_BINDERS)
      add_once(&candidates[cell->column], term_sub(index, term_mul(own, stride)));
  }
}

static void instantiate_grid(Query *query, const Grid *grid, Terms elements) {
  Terms candidates[NESTED_BINDERS] = {0};
  EACH (cell, grid->cells)
    EACH (element, elements) add_places(cell, *element, candidates);
  size_t ways = 1;
  for (size_t i = 0; i < grid->count; i++) ways *= candidates[i].count;
  if (ways > GRID_INSTANCES)
    query->bound = "a query has more rows and columns than the solver tries a quantifier at";
  for (size_t way = 0; way < ways && way < GRID_INSTANCES; way++) {
    Map values = NULL;
    for (size_t i = 0, rest = way; i < grid->count; rest /= candidates[i++].count)
      values =
          map_put(values, grid->binders[i]->id, candidates[i].items[rest % candidates[i].count]);
    query_follows(query, grid->forall, true, term_substitute(grid->body, values), grid->fuel);
  }
}

void describe_grids(Query *query) {
  Terms elements = query->elements; // without those that the instances name
  for (size_t i = 0; i < query->grids.count; i++)
    instantiate_grid(query, query->grids.items[i], elements);
}
