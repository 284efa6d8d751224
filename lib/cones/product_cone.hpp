#pragma once

#include <memory>
#include <vector>

#include "cones/cone_group.hpp"
#include "cones/semidefinite/group.hpp"
#include "core/context.hpp"

namespace saddle::internal {

/// Slacks and their multipliers, or steps in them.
struct Slacks {
  Vector s;
  Vector z;
};

/// All of a problem's cones, cut into groups that run side by side. The operations are those of a
/// ConeGroup. The multiplier leads in the rows before `first_folded_row`, and the slack from there.
class ProductCone {
 public:
  /// Zero cones come first. They have s = 0, a free z, and M = 0. `read_rows` marks the rows that
  /// `weigh_sparsely` must always give.
  ProductCone(const std::vector<Cone>& cones, Index first_folded_row, std::vector<bool> read_rows,
              const Context& context);

  [[nodiscard]] Index degree() const { return degree_; }

  /// Whether `recenter` reaches most of the cones, and no step is dear.
  [[nodiscard]] bool can_recenter() const {
    return large_parts_.empty() && 2 * nonsymmetric_degree_ < degree_;
  }

  /// The modelled nanoseconds that a corrector spends in semidefinite cones.
  [[nodiscard]] double corrector_cost() const;

  /// The semidefinite cones, in their order.
  [[nodiscard]] const std::vector<SemidefiniteGroup*>& blocks() const { return blocks_; }

  /// Whether the larger semidefinite cones have the HKM scaling, as at first, or that of Nesterov
  /// and Todd. After a change they must be scaled again.
  void use_hkm(bool wanted);
  [[nodiscard]] bool has_hkm() const;

  void center(Vector& v) const;
  [[nodiscard]] bool scale(const Slacks& point);
  void write_scaling(Vector& entries);
  void weigh_sparsely(const Vector& v, Vector& product);

  /// Given the leaders' steps, sets each follower's to target − M·Δlead.
  void follow(const Vector& target, Slacks& step);

  [[nodiscard]] double predict(const Slacks& point, Slacks& step);
  void correct(const Slacks& point, const Slacks& predictor, Aim aim, Vector& target);
  void recenter(const Slacks& point, const Slacks& step, Trial trial, Vector& target);
  [[nodiscard]] double max_step(const Slacks& point, const Slacks& step, double limit);

 private:
  struct Part {
    [[nodiscard]] ConePair pair(const Slacks& slacks) const;
    [[nodiscard]] double* follower(Slacks& slacks) const;

    std::unique_ptr<ConeGroup> group;
    Index first_row = 0;
    Index first_entry = 0;  // in `write_scaling`
    bool slack_leads = false;
    int block = -1;  // in `blocks_`
    bool suits_hkm = false;
  };

  void add_part(std::span<const Cone> cones, Part part);
  void make_block(Part& part, Index order);

  /// The least of `limit` and of work(part, bound) for every part. No result beyond `bound`
  /// matters.
  template <class Work>
  double least_of(double limit, const Work& work);
  template <class Work>
  void for_each(const Work& work);

  const Context& context_;
  std::vector<bool> read_rows_;
  bool hkm_ = true;
  std::vector<Part> parts_;
  std::vector<Part> large_parts_;  // each takes all the threads in its turn
  std::vector<SemidefiniteGroup*> blocks_;
  Index degree_ = 0;
  Index effort_ = 0;
  Index nonsymmetric_degree_ = 0;
};

}  // namespace saddle::internal
