#include "io/cbf/model.hpp"

#include <utility>

#include "core/packing.hpp"
#include "io/entries.hpp"
#include "io/formats.hpp"
#include "io/matrix_blocks.hpp"

namespace saddle::internal::cbf {
namespace {

/// Rows and scalar variables are treated alike, as the "entries" of (Ax + b, x). If the rows of a
/// cone are T times some entries, then the file's multipliers for those are Tᵀw.
class Translation {
 public:
  explicit Translation(const Model& model)
      : model_(model),
        columns_(model.costs.size()),
        lower_(columns_, -infinity),
        upper_(columns_, infinity) {
    terms_.variables = model.variables;
    terms_.rows = model.rows;
  }

  ProblemFile run() {
    Index first = 0;
    for (const auto* domains : {&model_.row_domains, &model_.variable_domains}) {
      for (const Domain& domain : *domains) {
        add_domain(domain, first);
        first += domain.size;
      }
    }
    add_matrix_constraints();
    add_matrix_variables();
    return finish();
  }

 private:
  void add_domain(const Domain& domain, Index first) {
    switch (domain.kind) {
      case DomainKind::free:
        return;
      case DomainKind::nonnegative:
        return add_linear(first, domain.size, 0, infinity);
      case DomainKind::nonpositive:
        return add_linear(first, domain.size, -infinity, 0);
      case DomainKind::zero:
        return add_linear(first, domain.size, 0, 0);
      case DomainKind::quadratic:
        if (domain.size == 1) return add_linear(first, 1, 0, infinity);
        return add_cone(Cone::second_order(domain.size), first);
      case DomainKind::rotated_quadratic:
        if (domain.size == 2) return add_linear(first, 2, 0, infinity);
        return add_cone(Cone::rotated_second_order(domain.size), first);
      case DomainKind::exponential:
        cones_.push_back(Cone::exponential());
        for (const Index k : {2, 1, 0}) add_cone_row(first + k, 1);
        return;
      case DomainKind::dual_exponential:
        return add_dual_exponential(first);
      case DomainKind::power:
      case DomainKind::dual_power:
        return add_power(domain, first);
      case DomainKind::half_power:
      case DomainKind::dual_half_power:
        return add_half_power(domain, first);
      case DomainKind::one_norm:
      case DomainKind::infinity_norm:
        return add_norm(domain, first);
      case DomainKind::packed_semidefinite:
        return add_packed_matrix(triangle_order(domain.size), first);
    }
  }

  void add_linear(Index first, Index size, double lower, double upper) {
    for (Index entry = first; entry < first + size; ++entry) {
      if (const Index j = entry - model_.rows; j >= 0) {
        lower_[j] = lower;
        upper_[j] = upper;
        terms_.link(entry, &Point::z, j, -1);
      } else {
        terms_.link(entry, &Point::y, std::ssize(row_lower_), -1);
        const double offset = add_entry(A_, std::ssize(row_lower_), entry, 1);
        row_lower_.push_back(lower - offset);
        row_upper_.push_back(upper - offset);
        row_names_.push_back(fmt::format("c{}", entry));
      }
    }
  }

  void add_cone(Cone cone, Index first) {
    cones_.push_back(cone);
    for (Index k = 0; k < cone.size; ++k) add_cone_row(first + k, 1);
  }

  /// (s₃ − s₂, −s₃, s₁) lies in the exponential cone.
  void add_dual_exponential(Index first) {
    cones_.push_back(Cone::exponential());
    const Index row = std::ssize(h_);
    add_cone_row(first + 1, -1);
    add_cone_row(first + 2, -1);
    add_cone_row(first, 1);
    h_[row] += add_entry(G_, row, first + 2, 1);
    terms_.to_file.push_back({first + 2, &Point::w, row, 1});
    terms_.from_file.push_back({first + 1, &Point::w, row + 1, -1});
  }

  /// A chain of three-dimensional cones, in which an auxiliary variable carries the weighted
  /// geometric mean of the entries so far. The last row of the last cone is left to the caller.
  void add_mean(const Domain& domain, Index first) {
    const std::vector<double>& a = domain.weights;
    const bool dual =
        domain.kind == DomainKind::dual_power || domain.kind == DomainKind::dual_half_power;
    const auto add_factor = [&](Index k) { add_cone_row(first + k, dual ? 1 / a[k] : 1); };
    if (a.size() == 1) {
      cones_.push_back(Cone::second_order(2));
      return add_factor(0);
    }
    double share = a[0];
    for (Index k = 1; k < std::ssize(a); ++k) {
      if (k > 1) add_auxiliary_row(new_auxiliary());
      cones_.push_back(Cone::power(share / (share + a[k])));
      share += a[k];
      k == 1 ? add_factor(0) : add_auxiliary_row(columns_ - 1);
      add_factor(k);
    }
  }

  /// The mean, and then a second-order cone if the norm needs one.
  void add_power(const Domain& domain, Index first) {
    const Index factors = std::ssize(domain.weights);
    const Index others = domain.size - factors;
    if (others == 0) return add_linear(first, factors, 0, infinity);
    if (factors == 1) return add_cone(Cone::second_order(domain.size), first);
    add_mean(domain, first);
    if (others == 1) return add_cone_row(first + factors, 1);
    add_auxiliary_row(new_auxiliary());
    cones_.push_back(Cone::second_order(1 + others));
    add_auxiliary_row(columns_ - 1);
    for (Index k = factors; k < domain.size; ++k) add_cone_row(first + k, 1);
  }

  void add_half_power(const Domain& domain, Index first) {
    const Index last = first + domain.size - 1;
    add_mean(domain, first);
    if (domain.kind == DomainKind::half_power) {
      add_auxiliary_row(new_auxiliary());
      add_inequality({{last, -1}}, columns_ - 1);
    } else {
      add_mixed_row({{last, 1}});
      add_inequality({{last, -1}});
    }
  }

  /// Each entry lies within ± the first, or within ± a variable of its own, whose sum that bounds.
  void add_norm(const Domain& domain, Index first) {
    const Index parts = columns_;
    for (Index entry = first + 1; entry < first + domain.size; ++entry) {
      if (domain.kind == DomainKind::one_norm) new_auxiliary();
      for (const double sign : {1.0, -1.0}) {
        if (domain.kind == DomainKind::one_norm) {
          add_inequality({{entry, sign}}, columns_ - 1);
        } else {
          add_inequality({{first, 1}, {entry, sign}});
        }
      }
    }
    for (Index j = parts; j < columns_; ++j)
      G_.push_back({static_cast<int>(h_.size()), static_cast<int>(j), -1});
    add_inequality({{first, 1}});
  }

  void add_packed_matrix(Index order, Index first) {
    cones_.push_back(Cone::semidefinite(order));
    for (Index j = 0; j < order; ++j) {
      for (Index i = 0; i <= j; ++i) add_cone_row(first + i * order - i * (i + 1) / 2 + j, 1);
    }
  }

  void add_matrix_constraints() {
    const Index first_row = std::ssize(h_);
    for (int j = 0; j < model_.matrix_rows.cols(); ++j) {
      for (SparseMatrix::InnerIterator it(model_.matrix_rows, j); it; ++it) {
        G_.push_back({static_cast<int>(first_row + it.row()), j, it.value()});
      }
    }
    h_.insert(h_.end(), model_.matrix_offsets.begin(), model_.matrix_offsets.end());
    for (const MatrixBlock& block : model_.matrix_constraints) {
      cones_.push_back(Cone::semidefinite(block.order));
      terms_.matrix_constraint_duals.push_back({first_row + block.start, block.order});
    }
  }

  void add_matrix_variables() {
    for (const MatrixBlock& block : model_.matrix_variables) {
      const Index first_column = model_.variables + block.start;
      cones_.push_back(Cone::semidefinite(block.order));
      terms_.matrix_variables.push_back({first_column, block.order});
      terms_.matrix_variable_duals.push_back({std::ssize(h_), block.order});
      for (Index k = 0; k < block.size(); ++k) add_variable_row(first_column + k);
    }
  }

  /// Adds a multiple of an entry to a row of a matrix, and returns that multiple of its offset.
  double add_entry(FileEntries& matrix, Index row, Index entry, double weight) const {
    if (entry >= model_.rows) {
      matrix.push_back({static_cast<int>(row), static_cast<int>(entry - model_.rows), weight});
      return 0;
    }
    for (SparseMatrix::InnerIterator it(model_.rows_transposed, entry); it; ++it) {
      matrix.push_back({static_cast<int>(row), it.index(), weight * it.value()});
    }
    return weight * model_.offsets[entry];
  }

  void add_cone_row(Index entry, double weight) {
    terms_.link(entry, &Point::w, std::ssize(h_), weight);
    h_.push_back(add_entry(G_, std::ssize(h_), entry, weight));
  }

  using Combination = std::initializer_list<std::pair<Index, double>>;

  /// The file's multipliers do not determine that of such a row, so it is stored as an auxiliary.
  void add_mixed_row(Combination entries) {
    const Index row = std::ssize(h_);
    terms_.auxiliary_w.push_back(row);
    h_.push_back(0);
    for (const auto& [entry, weight] : entries) {
      h_[row] += add_entry(G_, row, entry, weight);
      terms_.to_file.push_back({entry, &Point::w, row, weight});
    }
  }

  /// The combination, plus a variable if one is given, is nonnegative.
  void add_inequality(Combination entries, Index variable = -1) {
    if (variable >= 0) G_.push_back({static_cast<int>(h_.size()), static_cast<int>(variable), 1});
    cones_.push_back(Cone::nonnegative(1));
    add_mixed_row(entries);
  }

  Index new_auxiliary() {
    terms_.auxiliary_x.push_back(columns_);
    return columns_++;
  }

  void add_variable_row(Index column) {
    G_.push_back({static_cast<int>(h_.size()), static_cast<int>(column), 1});
    h_.push_back(0);
  }

  void add_auxiliary_row(Index column) {
    terms_.auxiliary_w.push_back(std::ssize(h_));
    add_variable_row(column);
  }

  ProblemFile finish() {
    const auto vector = [](const std::vector<double>& values) -> Vector {
      return Eigen::Map<const Vector>(values.data(), std::ssize(values));
    };
    lower_.resize(columns_, -infinity);
    upper_.resize(columns_, infinity);
    ConeProgram problem{.q = Vector::Zero(columns_),
                        .r = model_.constant,
                        .A = assembled(A_, std::ssize(row_lower_), columns_),
                        .l = vector(row_lower_),
                        .u = vector(row_upper_),
                        .lb = vector(lower_),
                        .ub = vector(upper_),
                        .G = assembled(G_, std::ssize(h_), columns_),
                        .h = vector(h_),
                        .cones = std::move(cones_),
                        .sense = model_.sense,
                        .names = {.rows = std::move(row_names_)}};
    problem.q.head(model_.costs.size()) = model_.costs;
    return narrowest_file(std::move(problem), std::make_shared<FileTerms>(std::move(terms_)));
  }

  const Model& model_;
  Index columns_;
  std::vector<double> lower_, upper_, row_lower_, row_upper_, h_;
  std::vector<std::string> row_names_;  // so that messages count rows as the file does
  FileEntries A_, G_;
  std::vector<Cone> cones_;
  FileTerms terms_;
};

}  // namespace

ProblemFile translated(const Model& model) { return Translation(model).run(); }

}  // namespace saddle::internal::cbf
