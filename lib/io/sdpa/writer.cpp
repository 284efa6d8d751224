// Writes a problem that has only cones; see `in_conic_form`.
#include <fmt/format.h>

#include "core/error.hpp"
#include "core/packing.hpp"
#include "io/formats.hpp"
#include "io/matrix_blocks.hpp"
#include "io/sdpa/promise.hpp"

namespace saddle::internal {
namespace sdpa {
namespace {

/// The blocks, and where in them each row of G goes.
class Layout {
 public:
  /// `count` entries down a diagonal, from (i, j), which count from 1.
  struct Place {
    int block = 0, i = 0, j = 0;
    int count = 1;
    enum Rule { same, doubled, unpacked, both_signs } rule = same;
  };

  std::vector<Index> sizes;
  std::vector<Place> places;

  explicit Layout(const std::vector<Cone>& cones) {
    for (const Cone& cone : cones) {
      if (cone.size > 0) add(cone);
    }
    if (sizes.empty()) sizes.push_back(-1);  // the format needs one block
  }

 private:
  void add(const Cone& cone) {
    const int size = static_cast<int>(cone.size);
    switch (cone.kind) {
      case ConeKind::zero:
      case ConeKind::nonnegative:
        return add_diagonal(size, cone.kind == ConeKind::zero);
      case ConeKind::second_order:  // ‖s‖ ≤ t is [t sᵀ; s tI] ⪰ 0
        places.push_back({open_block(size), 1, 1, size});
        return add_border(size);
      case ConeKind::rotated_second_order:  // ‖s‖² ≤ 2tu is [2t sᵀ; s uI] ⪰ 0
        places.push_back({open_block(std::max(size - 1, 2)), 1, 1, 1, Place::doubled});
        places.push_back({last_block(), 2, 2, std::max(size - 2, 1)});
        return add_border(size - 1);
      case ConeKind::semidefinite:
        return add_triangle(triangle_order(size));
      default:
        refuse("SDPA cannot hold an exponential or power cone; write a CBF file");
    }
  }

  void add_diagonal(int rows, bool equalities) {
    if (sizes.empty() || sizes.back() > 0) open_block(0);
    const int count = equalities ? 2 : 1;
    for (int k = 0; k < rows; ++k, sizes.back() -= count) {
      const int i = static_cast<int>(1 - sizes.back());
      places.push_back({last_block(), i, i, count, equalities ? Place::both_signs : Place::same});
    }
  }

  void add_border(int order) {
    for (int j = 2; j <= order; ++j) places.push_back({last_block(), 1, j});
  }

  void add_triangle(Index order) {
    const int block = open_block(order);
    for (int j = 1; j <= order; ++j) {
      for (int i = 1; i <= j; ++i)
        places.push_back({block, i, j, 1, i == j ? Place::same : Place::unpacked});
    }
  }

  int open_block(Index size) {
    sizes.push_back(size);
    return last_block();
  }
  [[nodiscard]] int last_block() const { return static_cast<int>(sizes.size()); }
};

/// Calls `visit(matrix, block, i, j, value)` for each line of the file's body.
template <class Visit>
void for_each_entry(const ConeProgram& problem, const Layout& layout, Visit visit) {
  using Place = Layout::Place;
  const auto visit_row = [&](Index matrix, Index row, double value) {
    const auto [block, i, j, count, rule] = layout.places[row];
    if (rule == Place::doubled) value *= 2;
    if (rule == Place::unpacked) value = unpacked_off_diagonal(value);
    for (int k = 0; k < count; ++k) {
      visit(matrix, block, i + k, j + k, rule == Place::both_signs && k == 1 ? -value : value);
    }
  };
  for (Index row = 0; row < problem.h.size(); ++row) {
    if (problem.h[row] != 0) visit_row(0, row, -problem.h[row]);
  }
  for (Index j = 0; j < problem.G.cols(); ++j) {
    if (problem.G.col(j).nonZeros() == 0) visit(j + 1, 1, 1, 1, 0.0);
    for (SparseMatrix::InnerIterator it(problem.G, j); it; ++it)
      visit_row(j + 1, it.row(), it.value());
  }
}

}  // namespace
}  // namespace sdpa

void write_sdpa(OutputFile& file, const ConeProgram& problem) {
  if (problem.sense == Sense::maximize || problem.r != 0) {
    refuse("SDPA cannot hold {}; write a CBF file",
           problem.r != 0 ? "a constant in the objective" : "a maximization");
  }
  const sdpa::Layout layout(problem.cones);
  sdpa::Promise promise;
  sdpa::for_each_entry(problem, layout, [&](Index, int, int, int, double value) {
    promise = {promise.entries + 1, value};
  });
  file.print("{} {} {}\n{}\n{}\n{}\n{}\n", sdpa::promise_opening, promise.entries,
             promise.last_value, problem.q.size(), layout.sizes.size(),
             fmt::join(layout.sizes, " "),
             fmt::join(problem.q.data(), problem.q.data() + problem.q.size(), " "));
  sdpa::for_each_entry(problem, layout,
                       [&](auto... fields) { file.print("{} {} {} {} {}\n", fields...); });
}

}  // namespace saddle::internal
