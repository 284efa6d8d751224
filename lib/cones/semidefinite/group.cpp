#include "cones/semidefinite/group.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "cones/semidefinite/strips.hpp"
#include "core/packing.hpp"
#include "core/parallel.hpp"

namespace saddle::internal {
namespace {

// Smaller blocks are not worth two threads each.
constexpr Index least_parallel_order = 150;

// Up to this order, Cholesky shows that a step fits for a small part of the cost of its spectrum.
constexpr Index largest_tested_order = 40;

// y = Xx, for the symmetric X that v packs, four columns at a time.
void multiply_packed_vector(const double* v, ConstVectorView x, VectorView y) {
  constexpr double unscale = std::numbers::sqrt2 / 2;
  with_wide_vectors([v, in = x.data(), out = y.data(), order = x.size()] {
    for (Index first = 0; first < order; first += 4) {
      const Index count = std::min<Index>(4, order - first);
      std::array<const double*, 4> column{};
      std::array<double, 4> weight{};
      for (Index c = 0; c < 4; ++c) {
        column[c] = v + packed_index(0, first + std::min(c, count - 1));
        weight[c] = c < count ? unscale * in[first + c] : 0;
      }
      Quad sums[4] = {}, entries, known, sofar;
      for (Index i = 0; i < first; i += 4) {
        load(known, in + i);
        load(sofar, out + i);
#pragma GCC unroll 4
        for (int c = 0; c < 4; ++c) {
          load(entries, column[c] + i);
          sums[c] += entries * known;
          sofar += weight[c] * entries;
        }
        store(out + i, sofar);
      }
      for (Index c = 0, j = first; c < count; ++c, ++j) {
        double sum = total(sums[c]);
        for (Index i = first; i < j; ++i) {
          sum += column[c][i] * in[i];
          out[i] += weight[c] * column[c][i];
        }
        out[j] = unscale * sum + column[c][j] * in[j];
      }
    }
  });
}

}  // namespace

SemidefiniteGroup::SemidefiniteGroup(Index order, std::optional<Pattern> pattern,
                                     const Context& context)
    : ConeGroup(Cone::semidefinite(order).size),
      context_(context),
      order_(order),
      sides_{Side(order), Side(order)},
      pattern_(std::move(pattern)) {}

double SemidefiniteGroup::bytes(Index order) {
  constexpr double matrices = 9;  // for the Nesterov-Todd scaling, with its eigensolver's two
  return matrices * sizeof(double) * static_cast<double>(order * order);
}

int SemidefiniteGroup::threads() const {
  return order_ < least_parallel_order ? 1 : context_.threads();
}

bool SemidefiniteGroup::is_small() const { return order_ <= largest_tested_order; }

void SemidefiniteGroup::center(double* v) const {
  view(v).setZero();
  for (Index j = 0; j < order_; ++j) v[packed_index(j, j)] = 1;
}

bool SemidefiniteGroup::factor(Side& side, const double* v, int team) const {
  side.factor.resize(order_, order_);
  unpack_into(view(v), side.factor, team);
  return dense::cholesky(side.factor, team);
}

void SemidefiniteGroup::multiply_packed(const Matrix& left, const double* v, Matrix& product,
                                        Matrix& scratch) {
  if (order_ >= least_parallel_order) context_.checkpoint();
  if (!pattern_) {
    scratch.resize(order_, order_);
    unpack_into(view(v), scratch, threads());
    return dense::multiply(left, scratch, product, {.threads = threads()});
  }
  const Csc X(pattern_->unpack(v));
  for_each_strip(order_, context_, threads(), [&](const Strip& strip) {
    strip.load(left, strip.given);
    for (int j = 0; j < X.columns; ++j)
      strip.product(X, j).store(&product(strip.first, j), strip.count);
  });
}

void SemidefiniteGroup::sample(MatrixScaling M, const double* v, double shift, double* product,
                               Matrix* W) {
  const Csc X(pattern_->unpack(v));
  Vector entries(pattern_->matrix().nonZeros());
  for_each_strip(order_, context_, threads(), [&](const Strip& strip) {
    strip.load(M.left, strip.given);
    Eigen::Matrix<double, Eigen::Dynamic, Slice::rows> rows_of_W(order_, Slice::rows);
    for (int j = 0; j < X.columns; ++j) {
      Slice column = strip.product(X, j);
      if (strip.holds(j)) column.add(j - strip.first, shift);
      if (W != nullptr) column.store(&(*W)(strip.first, j), strip.count);
      column.scatter(&rows_of_W(j, 0), order_);
    }
    for (Index k = 0, i = strip.first; k < strip.count; ++k, ++i) {
      for (int p = X.start[i]; p < X.start[i + 1]; ++p)
        entries[p] = dot_product(&rows_of_W(0, k), &M.right(0, X.row[p]), order_);
    }
  });
  pattern_->pack(entries, product);
}

void SemidefiniteGroup::pack_sum(const Matrix& B, double factor, double* v, double share,
                                 const double* u) const {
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
    const Index begin = packed_index(0, first), count = packed_index(0, end) - begin;
    if (share != 0) view(v).segment(begin, count) += share * view(u).segment(begin, count);
  });
}

void SemidefiniteGroup::weigh_sparsely(const double* v, double* product) {
  if (pattern_) return sample(scaling(), v, 0, product);
  multiply_packed(scaling().left, v, sides_[0].work, sides_[1].work);
  complete_weighing(product);
}

void SemidefiniteGroup::follow(const Pull& pull, const double* lead_step, double* follow_step) {
  weigh(lead_step, follow_step);
  subtract_from(pull, follow_step, threads());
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
