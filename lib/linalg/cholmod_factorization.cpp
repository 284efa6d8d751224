#include "linalg/cholmod_factorization.hpp"

#include <omp.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/error.hpp"
#include "linalg/blas_threads.hpp"
#include "linalg/cholmod_common.hpp"

namespace saddle::internal {
namespace {

// CHOLMOD asks OpenMP for four threads by number, whatever the machine has. Only a limit on active
// levels overrides that.
class SerialCholmod {
 public:
  SerialCholmod() { omp_set_max_active_levels(0); }
  SerialCholmod(const SerialCholmod&) = delete;
  SerialCholmod& operator=(const SerialCholmod&) = delete;
  ~SerialCholmod() { omp_set_max_active_levels(levels_); }

 private:
  BlasCall blas_;
  int levels_ = omp_get_max_active_levels();
};

std::vector<int> identity(Index size) {
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

SparseMatrix with_diagonal(const PermutedPattern& strict) {
  const int size = static_cast<int>(strict.start.size()) - 1;
  SparseMatrix upper(size, size);
  upper.resizeNonZeros(std::ssize(strict.row) + size);
  int* row = upper.innerIndexPtr();
  for (int j = 0; j < size; ++j) {
    row = std::copy(strict.row.begin() + strict.start[j], strict.row.begin() + strict.start[j + 1],
                    row);
    *row++ = j;
    upper.outerIndexPtr()[j + 1] = strict.start[j + 1] + j + 1;
  }
  return upper;
}

class CholmodFactorization final : public Factorization {
 public:
  CholmodFactorization(const SparseMatrix& upper, const Signs& signs, const EliminationTree& tree,
                       bool supernodal, const Context& context)
      : context_(context),
        strict_(upper, identity(upper.cols())),
        matrix_(with_diagonal(strict_)),
        signs_(signs),
        orientation_(supernodal ? signs[0] : 1),
        pivots_(upper.cols()) {
    common_->supernodal = supernodal ? CHOLMOD_SUPERNODAL : CHOLMOD_SIMPLICIAL;
    common_->nmethods = 1;
    common_->method[0].ordering = CHOLMOD_GIVEN;
    cholmod_sparse pattern = cholmod_view(matrix_);
    factor_ =
        cholmod_analyze_p(&pattern, const_cast<int*>(tree.order.data()), nullptr, 0, common_.get());
    common_.check();
  }

  CholmodFactorization(const CholmodFactorization&) = delete;
  CholmodFactorization& operator=(const CholmodFactorization&) = delete;

  ~CholmodFactorization() override {
    for (cholmod_dense** dense : {&solution_, &scratch_y_, &scratch_e_}) {
      cholmod_free_dense(dense, common_.get());
    }
    cholmod_free_factor(&factor_, common_.get());
  }

  PivotCounts factor(const MatrixValues& given, const PivotRule& rule) override {
    context_.checkpoint();
    double* value = matrix_.valuePtr();
    for (int j = 0; j < matrix_.cols(); ++j) {
      for (int p = strict_.start[j]; p < strict_.start[j + 1]; ++p) {
        *value++ = orientation_ * given.entries[strict_.source[p]];
      }
      *value++ = orientation_ * given.diagonal[j];
    }
    cholmod_sparse matrix = cholmod_view(matrix_, matrix_.valuePtr());
    const SerialCholmod serial;
    cholmod_factorize(&matrix, factor_, common_.get());
    common_.check();

    read_pivots();
    PivotCounts counts;
    for (Index i = 0; i < pivots_.size(); ++i) counts.admit(pivots_[i], signs_[i], rule);
    return counts;
  }

  void solve(Eigen::Ref<Matrix> B) override {
    if (broke_down()) {
      B.setConstant(std::numeric_limits<double>::quiet_NaN());
      return;
    }
    cholmod_dense right{};
    right.nrow = B.rows();
    right.ncol = B.cols();
    right.d = B.outerStride();
    right.nzmax = right.d * right.ncol;
    right.x = B.data();
    right.xtype = CHOLMOD_REAL;
    right.dtype = CHOLMOD_DOUBLE;
    const SerialCholmod serial;
    cholmod_solve2(CHOLMOD_A, factor_, &right, nullptr, &solution_, nullptr, &scratch_y_,
                   &scratch_e_, common_.get());
    common_.check();
    B = orientation_ * Eigen::Map<Matrix>(static_cast<double*>(solution_->x), B.rows(), B.cols());
  }

  void pivots(VectorView diagonal) const override { diagonal = pivots_; }

 private:
  [[nodiscard]] bool broke_down() const { return factor_->minor < factor_->n; }

  void read_pivots() {
    const auto ints = [](const void* array) { return static_cast<const int*>(array); };
    const auto* value = static_cast<const double*>(factor_->x);
    const int* order = ints(factor_->Perm);
    const int valid = static_cast<int>(factor_->minor);
    pivots_.setZero();
    if (factor_->is_super == 0) {
      for (int k = 0; k < valid; ++k) pivots_[order[k]] = value[ints(factor_->p)[k]];
      return;
    }
    for (std::size_t s = 0; s < factor_->nsuper; ++s) {
      const int first = ints(factor_->super)[s];
      const int height = ints(factor_->pi)[s + 1] - ints(factor_->pi)[s];
      for (int k = first; k < std::min(ints(factor_->super)[s + 1], valid); ++k) {
        const double root = value[ints(factor_->px)[s] + (k - first) * (height + 1)];
        pivots_[order[k]] = orientation_ * root * root;
      }
    }
  }

  const Context& context_;
  PermutedPattern strict_;
  SparseMatrix matrix_;
  Signs signs_;
  double orientation_;  // −1 turns a negative definite matrix into one that Cholesky can take
  Vector pivots_;
  CholmodCommon common_;
  cholmod_factor* factor_ = nullptr;
  cholmod_dense* solution_ = nullptr;
  cholmod_dense* scratch_y_ = nullptr;
  cholmod_dense* scratch_e_ = nullptr;
};

}  // namespace

std::unique_ptr<Factorization> make_cholmod_factorization(const SparseMatrix& upper,
                                                          const Signs& signs,
                                                          const EliminationTree& tree,
                                                          bool supernodal, const Context& context) {
  if (supernodal && std::ranges::count(signs, signs[0]) != std::ssize(signs)) {
    refuse(
        "the factorizer cholmod-supernodal needs a definite system, and this one does not condense "
        "to one; use supernodal or cholmod-simplicial");
  }
  constexpr double bytes_per_entry = sizeof(double) + sizeof(int);
  context.require_memory(bytes_per_entry * static_cast<double>(tree.nonzeros), "The factor");
  return std::make_unique<CholmodFactorization>(upper, signs, tree, supernodal, context);
}

}  // namespace saddle::internal
