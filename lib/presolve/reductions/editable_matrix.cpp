#include "presolve/reductions/editable_matrix.hpp"

#include <algorithm>

#include "linalg/csc.hpp"

namespace saddle::internal {

EditableMatrix::EditableMatrix(const SparseMatrix& matrix) {
  const Csc a(matrix);
  const Index entries = matrix.nonZeros();
  rows_.places.resize(matrix.rows());
  columns_.places.resize(matrix.cols());
  for (Index p = 0; p < entries; ++p) ++rows_.places[a.row[p]].capacity;
  for (int j = 0; j < a.columns; ++j) columns_.places[j].capacity = a.count(j);
  for (Lines* lines : {&rows_, &columns_}) {
    lines->cleared.resize(lines->places.size());
    lines->terms.reserve(entries + entries / 2);
    lines->terms.resize(entries);
    std::int64_t begin = 0;
    for (Place& place : lines->places) place.begin = std::exchange(begin, begin + place.capacity);
  }
  const auto append = [](Lines& lines, int line, Term term) {
    *lines.end(line) = term;
    lines.places[line].live = ++lines.places[line].stored;
  };
  for (int j = 0; j < a.columns; ++j) {
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) {
      if (a.value[p] == 0) continue;
      append(rows_, a.row[p], {j, a.value[p]});
      append(columns_, j, {a.row[p], a.value[p]});
    }
  }
}

void EditableMatrix::compact(Lines& lines, const Lines& across, int line) {
  Term* kept = lines.begin(line);
  for (const Term term : Line(kept, lines.end(line))) {
    *kept = term;
    kept += term.value != 0 && across.cleared[term.index] == 0 ? 1 : 0;
  }
  lines.places[line].stored = lines.places[line].live;
}

void EditableMatrix::clear(Lines& lines, Lines& across, int line) {
  for (const Term term : tidy(lines, across, line)) --across.places[term.index].live;
  lines.places[line].stored = lines.places[line].live = 0;
  lines.cleared[line] = 1;
}

Term* EditableMatrix::seek(Lines& lines, int line, int index) {
  work_ += 4;
  return std::partition_point(lines.begin(line), lines.end(line),
                              [index](const Term& term) { return term.index < index; });
}

double EditableMatrix::operator()(int i, int j) {
  const bool by_row = rows_.places[i].stored < columns_.places[j].stored;
  Lines& lines = by_row ? rows_ : columns_;
  const int line = by_row ? i : j, index = by_row ? j : i;
  const Term* term = seek(lines, line, index);
  return term != lines.end(line) && term->index == index ? term->value : 0;
}

void EditableMatrix::set(int i, int j, double value) {
  store(rows_, columns_, i, {j, value});
  store(columns_, rows_, j, {i, value});
}

// A new entry pushes its neighbors towards the nearest removed one, or else towards the end.
void EditableMatrix::store(Lines& lines, const Lines& across, int line, Term term) {
  Place& place = lines.places[line];
  Term* at = seek(lines, line, term.index);
  Term *first = lines.begin(line), *last = lines.end(line);
  const bool present = at != last && at->index == term.index;
  place.live += (term.value != 0 ? 1 : 0) - (present && at->value != 0 ? 1 : 0);
  if (present) *at = term;
  if (present || term.value == 0) return;

  const auto is_gap = [&](const Term& t) { return t.value == 0 || across.cleared[t.index] != 0; };
  for (Term *left = at, *right = at; right != last; ++right, ++work_) {
    if (is_gap(*right)) {
      std::copy_backward(at, right, right + 1);
      *at = term;
      return;
    }
    if (left != first && is_gap(*--left)) {
      *std::copy(left + 1, at, left) = term;
      return;
    }
  }
  const std::int64_t offset = at - first;
  if (place.stored == place.capacity) {
    const std::int64_t old = std::exchange(place.begin, std::ssize(lines.terms));
    place.capacity = 2 * place.stored + 2;
    lines.terms.resize(place.begin + place.capacity);
    std::copy_n(lines.terms.data() + old, place.stored, lines.begin(line));
  }
  std::copy_backward(lines.begin(line) + offset, lines.end(line), lines.end(line) + 1);
  lines.begin(line)[offset] = term;
  ++place.stored;
}

}  // namespace saddle::internal
