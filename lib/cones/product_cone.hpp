#pragma once

#include <memory>
#include <span>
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
  /// Zero cones come first. They have s = 0, a free z, and M = 0. `moved_rows` ascend, and are
  /// those whose lead the Newton system's unknowns move.
  ProductCone(const std::vector<Cone>& cones, Index first_folded_row,
              std::span<const int> moved_rows, const Context& context);

  [[nodiscard]] Index degree() const { return degree_; }

  /// Whether `recenter` reaches most of the cones, and no step is dear.
  [[nodiscard]] bool can_recenter() const {
    return large_parts_.empty() && 2 * nonsymmetric_degree_ < degree_;
  }

  /// The modelled nanoseconds that a corrector spends in semidefinite cones.
  [[nodiscard]] double corrector_cost() const;

  /// The semidefinite cones, in their order.
  [[nodiscard]] const std::vector<SemidefiniteGroup*>& blocks() const { return blocks_; }

  /// Sets the semidefinite cones up for a path, on which their leads are zero outside `lead_rows`.
  /// With `hkm` the larger ones have that scaling, and otherwise that of Nesterov and Todd.
  void begin_path(std::vector<int> lead_rows, bool hkm);

  /// They must then be scaled again.
  void give_up_hkm() { begin_path(lead_rows_, false); }
  [[nodiscard]] bool has_hkm() const;

  void center(Vector& v) const;
  [[nodiscard]] bool scale(const Slacks& point);
  void write_scaling(Vector& entries);
  void weigh_sparsely(const Vector& v, Vector& product);

  /// Given the leaders' steps, sets each follower's to target + share·follow − M·Δlead. The target
  /// is null or the last from `correct`, and the point may be null if there is none and no share.
  void follow(const Vector* target, double share, const Slacks* point, Slacks& step);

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
    Index order = 0;
    bool suits_hkm = false;
  };

  void add_part(std::span<const Cone> cones, std::span<const int> moved_rows, Part part);
  void make_block(Part& part);

  /// The least of `limit` and of work(part, bound) for every part. No result beyond `bound`
  /// matters.
  template <class Work>
  double least_of(double limit, const Work& work);
  template <class Work>
  void for_each(const Work& work);

  const Context& context_;
  std::vector<int> lead_rows_;
  bool hkm_ = false;
  std::vector<Part> parts_;
  std::vector<Part> large_parts_;  // each takes all the threads in its turn
  std::vector<SemidefiniteGroup*> blocks_;
  Index degree_ = 0;
  Index effort_ = 0;
  Index nonsymmetric_degree_ = 0;
};

}  // namespace saddle::internal
