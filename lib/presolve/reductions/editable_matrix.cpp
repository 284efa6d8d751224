#include "presolve/reductions/editable_matrix.hpp"

#include <algorithm>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

constexpr int longest_linear_search = 32;

}  // namespace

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
  const auto extend = [](Lines& lines, int line, Term term) {
    *lines.end(line) = term;
    Place& place = lines.places[line];
    place.sorted = place.live = ++place.stored;
  };
  for (int j = 0; j < a.columns; ++j) {
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) {
      if (a.value[p] == 0) continue;
      extend(rows_, a.row[p], {j, a.value[p]});
      extend(columns_, j, {a.row[p], a.value[p]});
    }
  }
}

void EditableMatrix::rearrange(Lines& lines, const Lines& across, int line) {
  Place& place = lines.places[line];
  Term* const first = lines.begin(line);
  Term* kept = first;
  for (const Term term : Line(first, place.sorted)) {
    *kept = term;
    kept += term.value != 0 && across.cleared[term.index] == 0 ? 1 : 0;
  }
  newcomers_.clear();
  for (const Term term : Line(first + place.sorted, lines.end(line))) {
    if (term.value != 0 && across.cleared[term.index] == 0) newcomers_.push_back(term);
  }
  std::ranges::sort(newcomers_, std::greater{}, &Term::index);
  Term* next = first + place.live;
  for (const Term term : newcomers_) {
    while (kept != first && kept[-1].index > term.index) *--next = *--kept;
    *--next = term;
  }
  place.sorted = place.stored = place.live;
}

void EditableMatrix::clear(Lines& lines, Lines& across, int line) {
  for (const Term term : tidy(lines, across, line)) --across.places[term.index].live;
  lines.places[line] = {};
  lines.cleared[line] = 1;
}

Term* EditableMatrix::find(Lines& lines, const Lines& across, int line, int index) {
  const Place& place = lines.places[line];
  const auto is_it = [index](const Term& term) { return term.index == index && term.value != 0; };
  Term *first = lines.begin(line), *unsorted = first + place.sorted, *last = lines.end(line);
  work_ += 4;
  Term* term = std::ranges::lower_bound(first, unsorted, index, {}, &Term::index);
  if (term != unsorted && is_it(*term)) return term;
  if (last - unsorted > longest_linear_search) {
    tidy(lines, across, line);
    return find(lines, across, line, index);
  }
  term = std::find_if(unsorted, last, is_it);
  return term != last ? term : nullptr;
}

double EditableMatrix::operator()(int i, int j) {
  const bool by_row = rows_.places[i].stored < columns_.places[j].stored;
  const Term* term = by_row ? find(rows_, columns_, i, j) : find(columns_, rows_, j, i);
  return term != nullptr ? term->value : 0;
}

void EditableMatrix::set(int i, int j, double value) {
  if ((*this)(i, j) != 0) {
    find(rows_, columns_, i, j)->value = value;
    find(columns_, rows_, j, i)->value = value;
    if (value != 0) return;
    --rows_.places[i].live;
    --columns_.places[j].live;
  } else if (value != 0) {
    append(rows_, columns_, i, {j, value});
    append(columns_, rows_, j, {i, value});
  }
}

// A full line is tidied, and moves to a larger place unless that has freed an eighth of it.
void EditableMatrix::append(Lines& lines, const Lines& across, int line, Term term) {
  Place& place = lines.places[line];
  if (place.stored == place.capacity) {
    tidy(lines, across, line);
    if (place.capacity - place.stored <= place.capacity / 8) {
      const std::int64_t old = std::exchange(place.begin, std::ssize(lines.terms));
      place.capacity = 2 * place.stored + 2;
      lines.terms.resize(place.begin + place.capacity);
      std::copy_n(lines.terms.data() + old, place.stored, lines.begin(line));
    }
  }
  *lines.end(line) = term;
  ++place.stored;
  ++place.live;
}

}  // namespace saddle::internal
