#include "cones/product_cone.hpp"

#include <algorithm>
#include <utility>

#include "cones/semidefinite/hkm.hpp"
#include "cones/semidefinite/nesterov_todd.hpp"
#include "cones/semidefinite_cost.hpp"
#include "core/packing.hpp"
#include "core/parallel.hpp"
#include "linalg/blas_threads.hpp"

namespace saddle::internal {
namespace {

// A group closes at this effort, some ten microseconds for each operation.
constexpr Index group_effort = 4000;

// Less effort than this in all does not repay waking a thread.
constexpr Index parallel_effort = 4 * group_effort;

// From this order on, a semidefinite cone is better spread over the threads than given one.
constexpr Index large_order = 80;

// The time of one operation, in that of a nonnegative row.
Index effort(const Cone& cone) {
  switch (cone.kind) {
    case ConeKind::exponential:
    case ConeKind::power:
      return 25;
    case ConeKind::semidefinite:
      return 200 + 10 * cone.size;
    case ConeKind::nonnegative:
      return cone.size;
    default:
      return 2 * cone.size;
  }
}

// A sparse slack makes HKM pay in a smaller cone, whose eigenvectors would be most of its cost.
bool suits_hkm(Index order, Index moved_rows) {
  constexpr Index least_sparse_order = 48;
  return order >= least_hkm_order ||
         (order >= least_sparse_order && 4 * moved_rows < Cone::semidefinite(order).size);
}

// Those of some ascending rows that lie in a range.
std::span<const int> among(std::span<const int> rows, Index first, Index count) {
  return {std::ranges::lower_bound(rows, first), std::ranges::lower_bound(rows, first + count)};
}

ConeKind family(const Cone& cone) {
  return cone.kind == ConeKind::rotated_second_order ? ConeKind::second_order : cone.kind;
}

}  // namespace

ConePair ProductCone::Part::pair(const Slacks& slacks) const {
  const double *s = slacks.s.data() + first_row, *z = slacks.z.data() + first_row;
  return slack_leads ? ConePair{s, z} : ConePair{z, s};
}

double* ProductCone::Part::follower(Slacks& slacks) const {
  return (slack_leads ? slacks.z : slacks.s).data() + first_row;
}

ProductCone::ProductCone(const std::vector<Cone>& cones, Index first_folded_row,
                         std::span<const int> moved_rows, const Context& context)
    : context_(context) {
  Index row = 0, entry = 0;
  for (auto first = cones.begin(), end = first; first != cones.end(); first = end) {
    Part part{.group = {},
              .first_row = row,
              .first_entry = entry,
              .slack_leads = row >= first_folded_row};
    Index load = 0;
    do {
      row += end->size;
      entry += scaling_size(*end);
      load += effort(*end++);
    } while (end != cones.end() && family(*end) == family(*first) && row != first_folded_row &&
             first->kind != ConeKind::semidefinite && load < group_effort);
    if (first->kind != ConeKind::zero) add_part({first, end}, moved_rows, std::move(part));
  }
}

void ProductCone::add_part(std::span<const Cone> cones, std::span<const int> moved_rows,
                           Part part) {
  Index rows = 0, load = 0;
  for (const Cone& cone : cones) {
    rows += cone.size;
    load += effort(cone);
  }
  const ConeKind kind = family(cones.front());
  if (kind == ConeKind::nonnegative) {
    part.group = make_nonnegative_group(rows);
  } else if (kind == ConeKind::second_order) {
    part.group = make_second_order_group(cones);
  } else if (kind == ConeKind::semidefinite) {
    part.block = static_cast<int>(blocks_.size());
    blocks_.emplace_back();
    part.order = triangle_order(rows);
    part.suits_hkm = suits_hkm(part.order, std::ssize(among(moved_rows, part.first_row, rows)));
  } else {
    part.group = kind == ConeKind::power ? make_power_group(cones, part.slack_leads)
                                         : make_exponential_group(cones, part.slack_leads);
    nonsymmetric_degree_ += rows;
  }
  degree_ += part.group ? part.group->degree() : part.order;
  const bool large = part.order >= large_order;
  if (!large) effort_ += load;
  (large ? large_parts_ : parts_).push_back(std::move(part));
}

void ProductCone::make_block(Part& part) {
  const std::span<const int> own =
      among(lead_rows_, part.first_row, Cone::semidefinite(part.order).size);
  std::vector<int> rows(own.begin(), own.end());
  for (int& row : rows) row -= static_cast<int>(part.first_row);
  part.group.reset();
  std::optional<Pattern> pattern = Pattern::of(part.order, rows);
  std::unique_ptr<SemidefiniteGroup> block =
      hkm_ && part.suits_hkm
          ? make_hkm_group(part.order, std::move(pattern), context_)
          : std::make_unique<NesterovToddGroup>(part.order, std::move(pattern), context_);
  blocks_[part.block] = block.get();
  part.group = std::move(block);
}

void ProductCone::begin_path(std::vector<int> lead_rows, bool hkm) {
  const bool new_rows = lead_rows != lead_rows_, new_scaling = std::exchange(hkm_, hkm) != hkm;
  lead_rows_ = std::move(lead_rows);
  for (auto* parts : {&parts_, &large_parts_}) {
    for (Part& part : *parts) {
      if (part.order > 0 && (!part.group || new_rows || (new_scaling && part.suits_hkm)))
        make_block(part);
    }
  }
}

bool ProductCone::has_hkm() const {
  return std::ranges::any_of(blocks_,
                             [](const auto* block) { return !block->scaling().is_congruence(); });
}

double ProductCone::corrector_cost() const {
  double cost = 0;
  for (const auto* block : blocks_)
    cost += cone_iteration_cost(static_cast<double>(block->degree()));
  return cost / 2;
}

template <class Work>
void ProductCone::for_each(const Work& work) {
  least_of(0, [&](Part& part, double /*bound*/) {
    work(part);
    return 0.0;
  });
}

template <class Work>
double ProductCone::least_of(double limit, const Work& work) {
  const auto of_tile = [&](Index begin, Index end) {
    const SerialBlas serial;
    double least = limit;
    for (Index k = begin; k < end; ++k) least = std::min(least, work(parts_[k], least));
    return least;
  };
  const Index count = std::ssize(parts_);
  const Index grain = effort_ < parallel_effort ? count : count * group_effort / effort_;
  double least = parallel_reduce(context_.threads(), count, std::max<Index>(grain, 1), of_tile,
                                 [](double a, double b) { return std::min(a, b); });
  for (Part& part : large_parts_) least = std::min(least, work(part, least));
  return least;
}

void ProductCone::center(Vector& v) const {
  v.setZero();
  for (const auto* parts : {&parts_, &large_parts_}) {
    for (const Part& part : *parts) part.group->center(&v[part.first_row]);
  }
}

bool ProductCone::scale(const Slacks& point) {
  return least_of(1, [&](Part& part, double /*bound*/) {
           return part.group->scale(part.pair(point)) ? 1.0 : 0.0;
         }) > 0;
}

void ProductCone::write_scaling(Vector& entries) {
  for_each([&](Part& part) { part.group->write_scaling(entries.data() + part.first_entry); });
}

void ProductCone::weigh_sparsely(const Vector& v, Vector& product) {
  for_each([&](Part& part) {
    part.group->weigh_sparsely(&v[part.first_row], &product[part.first_row]);
  });
}

void ProductCone::follow(const Vector* target, double share, const Slacks* point, Slacks& step) {
  for_each([&](Part& part) {
    const Pull pull{target != nullptr ? &(*target)[part.first_row] : nullptr, share,
                    point != nullptr ? part.pair(*point).follow : nullptr};
    part.group->follow(pull, part.pair(step).lead, part.follower(step));
  });
}

double ProductCone::predict(const Slacks& point, Slacks& step) {
  return least_of(1, [&](Part& part, double bound) {
    return part.group->predict(part.pair(point), part.pair(step).lead, part.follower(step), bound);
  });
}

void ProductCone::correct(const Slacks& point, const Slacks& predictor, Aim aim, Vector& target) {
  for_each([&](Part& part) {
    part.group->correct(part.pair(point), part.pair(predictor), aim, &target[part.first_row]);
  });
}

void ProductCone::recenter(const Slacks& point, const Slacks& step, Trial trial, Vector& target) {
  for_each([&](Part& part) {
    part.group->recenter(part.pair(point), part.pair(step), trial, &target[part.first_row]);
  });
}

double ProductCone::max_step(const Slacks& point, const Slacks& step, double limit) {
  return least_of(limit, [&](Part& part, double bound) {
    return part.group->max_step(part.pair(point), part.pair(step), bound);
  });
}

}  // namespace saddle::internal
