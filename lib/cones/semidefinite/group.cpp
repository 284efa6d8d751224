#include "cones/semidefinite/group.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "cones/semidefinite/strips.hpp"
#include "cones/sparse_packing.hpp"
#include "core/packing.hpp"
#include "core/parallel.hpp"

namespace saddle::internal {
namespace {

// BLAS multiplies about this many times faster than a loop over a sparse matrix's entries.
constexpr Index blas_advantage = 4;

// And than inner products of columns that lie far apart.
constexpr Index blas_advantage_over_entries = 12;

// Smaller blocks are not worth two threads each.
constexpr Index least_parallel_order = 80;

// Up to this order, Cholesky shows that a step fits for a small part of the cost of its spectrum.
constexpr Index largest_tested_order = 40;

// Below this order BLAS is done before the entries of a sparse matrix are gathered.
constexpr Index least_sparse_product_order = 48;

// Columns whose entries are worth a thread.
constexpr Index entry_grain = 32;

// y = Xx, for the symmetric X that v packs.
void multiply_packed_vector(const double* v, ConstVectorView x, VectorView y) {
  constexpr double unscale = std::numbers::sqrt2 / 2;
  with_wide_vectors([column = v, in = x.data(), out = y.data(), order = x.size()] {
    for (Index j = 0; j < order; ++j) {
      const double *above = column + packed_index(0, j), weight = unscale * in[j];
      Quad sums{}, entries, known, sofar;
      Index i = 0;
      for (; i + 4 <= j; i += 4) {
        load(entries, above + i);
        load(known, in + i);
        load(sofar, out + i);
        sums += entries * known;
        store(out + i, sofar + weight * entries);
      }
      double sum = total(sums);
      for (; i < j; ++i) {
        sum += above[i] * in[i];
        out[i] += weight * above[i];
      }
      out[j] = unscale * sum + above[j] * in[j];
    }
  });
}

}  // namespace

SemidefiniteGroup::SemidefiniteGroup(Index order, std::vector<bool> read_rows,
                                     const Context& context)
    : ConeGroup(Cone::semidefinite(order).size),
      context_(context),
      order_(order),
      sides_{Side(order), Side(order)},
      read_rows_(std::move(read_rows)) {}

double SemidefiniteGroup::bytes(Index order) {
  constexpr double matrices = 9;  // for the Nesterov-Todd scaling, with its eigensolver's two
  return matrices * sizeof(double) * static_cast<double>(order * order);
}

int SemidefiniteGroup::threads() const {
  return order_ < least_parallel_order ? 1 : context_.threads();
}

bool SemidefiniteGroup::is_small() const { return order_ <= largest_tested_order; }

std::optional<SparseMatrix> SemidefiniteGroup::if_sparse(const double* v) const {
  if (order_ < least_sparse_product_order) return std::nullopt;
  return unpack_if_sparse(view(v), rows() / blas_advantage);
}

void SemidefiniteGroup::center(double* v) const {
  view(v).setZero();
  for (Index j = 0; j < order_; ++j) v[packed_index(j, j)] = 1;
}

bool SemidefiniteGroup::factor(Side& side, const double* v, int team) const {
  unpack_into(view(v), side.factor, team);
  return dense::cholesky(side.factor, team);
}

void SemidefiniteGroup::multiply_packed(const Matrix& left, const double* v, Matrix& product,
                                        Matrix& scratch) const {
  if (order_ >= least_parallel_order) context_.checkpoint();
  const std::optional<SparseMatrix> upper = if_sparse(v);
  if (!upper) {
    scratch.resize(order_, order_);
    unpack_into(view(v), scratch, threads());
    return dense::multiply(left, scratch, product, {.threads = threads()});
  }
  const SparseMatrix X = upper->selfadjointView<Eigen::Upper>();
  const Csc x(X);
  for_each_strip(left, context_, threads(), [&](Index first, Index count, Slice* given, Slice*) {
    for (int j = 0; j < x.columns; ++j) {
      Slice sum;
      sum.combine<+1>(x, x.start[j], x.start[j + 1], given);
      sum.store(&product(first, j), count);
    }
  });
}

void SemidefiniteGroup::pack_sum(const Matrix& B, double factor, double* v) const {
  const double off_diagonal = std::numbers::sqrt2 * factor;
  for_each_band(threads(), order_, [&](Index first, Index end) {
    for (Index top = 0; top < end; top += band_width) {
      for (Index j = first; j < end; ++j) {
        double* column = v + packed_index(0, j);
        for (Index i = top; i < std::min(top + band_width, j); ++i)
          column[i] = off_diagonal * (B(i, j) + B(j, i));
      }
    }
    for (Index j = first; j < end; ++j) v[packed_index(j, j)] = 2 * factor * B(j, j);
  });
}

void SemidefiniteGroup::weigh_sparsely(const double* v, double* product) {
  view(product).setZero();
  if (view(v).isZero(0)) return;
  const MatrixScaling M = scaling();
  Matrix &half = sides_[0].work, &turned = sides_[1].work;
  multiply_packed(M.left, v, half, turned);
  const auto wanted = [&](Index row) { return v[row] != 0 || read_rows_[row]; };
  Index count = 0;
  for (Index row = 0; row < rows(); ++row) count += wanted(row) ? 1 : 0;
  if (blas_advantage_over_entries * count >= rows()) return complete_weighing(product);
  dense::transpose(half, turned, threads());
  const auto entry = [&](Index i, Index j) {
    return dot_product(&M.right(0, i), &turned(0, j), order_);
  };
  parallel_tiles(threads(), order_, entry_grain, [&](Index begin, Index end) {
    with_wide_vectors([&] {
      for (Index j = begin; j < end; ++j) {
        for (Index i = 0, row = packed_index(0, j); i <= j; ++i, ++row) {
          if (!wanted(row)) continue;
          const double mean =
              i == j || M.is_congruence() ? entry(i, j) : (entry(i, j) + entry(j, i)) / 2;
          product[row] = (i == j ? 1 : std::numbers::sqrt2) * mean;
        }
      }
    });
  });
}

double SemidefiniteGroup::least_eigenvalue_of_step(Index side, const double* step) {
  Side& own = sides_[side];
  const auto apply = [&](ConstVectorView v, VectorView product) {
    if (order_ >= least_parallel_order) context_.checkpoint();
    own.solved = v;
    dense::solve_triangular(own.factor, own.solved, {.transpose = true});
    multiply_packed_vector(step, own.solved, product);
    dense::solve_triangular(own.factor, product);
  };
  return own.lanczos.extremes(apply, false).least;
}

double SemidefiniteGroup::step_within(double least_eigenvalue, double limit) {
  if (std::isnan(least_eigenvalue)) return 0;
  return limit * least_eigenvalue < -1 ? -1 / least_eigenvalue : limit;
}

bool SemidefiniteGroup::stays_inside(const double* v, const double* step, double length) {
  Matrix &moved = sides_[0].work, &change = sides_[1].work;
  unpack_into(view(v), moved);
  unpack_into(view(step), change);
  moved += length * change;
  return dense::cholesky(moved);
}

double SemidefiniteGroup::max_step(ConePair point, ConePair step, double limit) {
  if (is_small()) {
    if (!stays_inside(point.lead, step.lead, limit))
      limit = step_within(least_eigenvalue_of_step(0, step.lead), limit);
    if (!stays_inside(point.follow, step.follow, limit))
      limit = step_within(least_eigenvalue_of_step(1, step.follow), limit);
    return limit;
  }
  std::array<double, 2> least{};
  parallel_for(threads(), 2, [&](Index k) {
    least[k] = least_eigenvalue_of_step(k, k == 0 ? step.lead : step.follow);
  });
  return step_within(least[0], step_within(least[1], limit));
}

}  // namespace saddle::internal
