#include "admm/separable/coupling_scales.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// No row or column is scaled by more than this against the typical one.
constexpr double widest_coupling_scale = 1e4;

// Turns sums of squares into the scales that even them out, about a geometric mean of 1.
void even_out(VectorView squares) {
  const auto filled = squares.array() > 0;
  const double count = std::max(static_cast<double>(filled.count()), 1.0);
  const double typical = std::exp(filled.select(squares.array().log(), 0).sum() / count);
  squares = filled.select((typical / squares.array()).sqrt(), 1)
                .max(1 / widest_coupling_scale)
                .min(widest_coupling_scale);
}

// The z of a split problem with a diagonal B only names the values of the rows. It should follow
// their scale, not set it.
Index columns_that_shape_rows(SeparableForm& form) {
  if (form.kind != SeparableForm::Kind::split) return form.M.cols();
  const Csc m(form.M);
  const Index first = form.blocks[1].offset;
  for (Index j = first; j < m.columns; ++j) {
    if (m.count(j) != 1) return m.columns;
  }
  return first;
}

void even_rows(SeparableForm& form, Vector& rows) {
  const Csc m(form.M);
  rows.setZero();
  for (Index j = 0, end = columns_that_shape_rows(form); j < end; ++j) {
    for (int p = m.start[j]; p < m.start[j + 1]; ++p) {
      rows[m.row[p]] += m.value[p] * m.value[p];
    }
  }
  form.team.sum(span_of(rows));
  even_out(rows);
}

void even_columns(const SparseMatrix& M, const Block& block, CouplingScales& scales) {
  const Csc m(M);
  const auto squares_of = [&](Index j) {
    double sum = 0;
    for (int p = m.start[j]; p < m.start[j + 1]; ++p) {
      sum += std::pow(m.value[p] * scales.rows[m.row[p]], 2);
    }
    return sum;
  };
  auto columns = block.of(scales.columns);
  if (block.f->acts_by_entry()) {
    for (Index k = 0; k < block.size; ++k) columns[k] = squares_of(block.offset + k);
    even_out(columns);
  }
  double squares = 0;
  for (Index k = 0; k < block.size; ++k) {
    squares += columns[k] * columns[k] * squares_of(block.offset + k);
  }
  const Index entries = m.start[block.offset + block.size] - m.start[block.offset];
  const Index rank = std::min({block.size, M.rows(), entries});
  if (squares > 0) columns *= std::sqrt(static_cast<double>(rank) / squares);
}

}  // namespace

CouplingScales scale_coupling(SeparableForm& form, SparseMatrix& M) {
  Blocks& blocks = form.blocks;
  CouplingScales scales{Vector::Ones(M.rows()), Vector::Ones(M.cols())};
  // One pass only. More would blow up columns that are small for being nearly empty, which slows
  // the usual case of sparse data.
  if (blocks.g().f->acts_by_entry()) even_rows(form, scales.rows);
  for (Index i = 0; i < blocks.count(); ++i) even_columns(form.M, blocks[i], scales);
  scale(M, scales.rows, scales.columns);

  const Vector weights = scales.columns.cwiseAbs2().cwiseInverse();
  for (Index i = 0; i < blocks.count(); ++i) {
    Block& block = blocks[i];
    block.weight = weights[block.offset];
    if (block.f->acts_by_entry()) blocks.weigh_entries(block, block.of(weights));
  }
  return scales;
}

}  // namespace saddle::internal
