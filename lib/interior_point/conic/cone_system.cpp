#include "interior_point/conic/cone_system.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::conic {
namespace {

// Refinement keeps all its corrections, so a large problem gets fewer: about this many rows in all.
constexpr Index correction_rows = 2'000'000;
constexpr Index fewest_corrections = 4;
constexpr Index most_corrections = 20;

// It gives up after so many corrections in a row that together leave more than this share of the
// error.
constexpr int most_idle_corrections = 8;
constexpr double idle_share = 0.7;

std::vector<int> nonempty_columns(const SparseMatrix& matrix) {
  const Csc columns(matrix);
  std::vector<int> nonempty;
  for (int j = 0; j < columns.columns; ++j) {
    if (columns.count(j) > 0) nonempty.push_back(j);
  }
  return nonempty;
}

std::vector<int> marked(const std::vector<char>& marks) {
  std::vector<int> rows;
  for (int i = 0; i < std::ssize(marks); ++i) {
    if (marks[i] != 0) rows.push_back(i);
  }
  return rows;
}

// A semidefinite cone makes each correction large, and its iterations allocate in any case.
ConjugateResiduals<Variables> make_refiner(const SlackForm& form, Index equations,
                                           const ProductCone& cones) {
  const Index steps =
      std::clamp(correction_rows / (form.rows() + 1), fewest_corrections, most_corrections);
  if (!cones.blocks().empty()) return ConjugateResiduals<Variables>(steps);
  return {[&] { return Variables(form); }, equations, steps};
}

}  // namespace

ConeSystem::ConeSystem(const SlackForm& form, std::unique_ptr<SymmetricSystem>& storage,
                       Context& context)
    : form_(form),
      context_(context),
      reduction_(form),
      cones_(form.cones, form.kept_rows, nonempty_columns(reduction_.Tt), context),
      matrix_(form, reduction_, storage, context),
      support_(form.rows()),
      work_gradient_(Vector::Zero(size())),
      xi_(size()),
      error_(form.variables() + form.kept_rows),
      refiner_(make_refiner(form, error_.size(), cones_)) {}

void ConeSystem::begin_path(bool cold, bool hkm) {
  offset_.setZero(form_.rows());
  weighed_.setZero(form_.rows());
  if (cones_.blocks().empty()) return;
  std::vector<char> marks = cold ? cold_lead_rows() : std::vector<char>(form_.rows(), 1);
  cones_.begin_path(marked(marks), hkm);
  std::fill_n(marks.begin(), form_.kept_rows, 1);
  support_ = Support(form_.rows(), marked(marks));
}

std::vector<char> ConeSystem::cold_lead_rows() const {
  std::vector<char> marks(form_.rows(), 1);
  const Csc Tt(reduction_.Tt);
  for_each_cone(form_.cones, 0, [&](const Cone& cone, Index first) {
    if (cone.kind != ConeKind::semidefinite) return;
    for (Index i = first; i < first + cone.size; ++i)
      marks[i] = Tt.count(i) > 0 || (i >= form_.kept_rows && form_.b[i] != 0) ? 1 : 0;
    for_each_head(cone, [&](Index i) { marks[first + i] = 1; });
  });
  for (const OwnedVariable& owned : form_.owned)
    marks[owned.row] |= form_.qp.q[owned.variable] != 0 ? 1 : 0;
  for (const auto& [first, center] : form_.centers) {
    for (Index i = 0; i < center.size(); ++i) marks[first + i] |= center[i] != 0 ? 1 : 0;
  }
  return marks;
}

void ConeSystem::transpose_product(const Vector& v, VectorView product) const {
  multiply_transposed(reduction_.T, v, product.head(reduction_.size()), context_.threads());
  product.tail(size() - reduction_.size()).setZero();
}

void ConeSystem::reduce_target(const Vector& target, VectorView rhs) const {
  transpose_product(target, rhs);
  rhs.tail(size() - reduction_.free_variables()) *= -1;
}

// With β = (r_d, T_kᵀr_p) and the offset o, the right-hand side is −β ∓ TᵀMo, and the work of a
// step is (β − TᵀMo)ᵀξ + oᵀt − a·oᵀMo.
void ConeSystem::reduce_residuals(const Vector& dual, const Vector& primal, VectorView rhs) {
  dual_residual_ = &dual;
  primal_residual_ = &primal;
  support_.each(context_.threads(),
                [&](Index i) { offset_[i] = i < form_.kept_rows ? 0 : primal[i]; });
  for (const auto& [j, row, coefficient] : form_.owned) offset_[row] = dual[j] / coefficient;
  cones_.weigh_sparsely(offset_, weighed_);
  offset_work_ = support_.dot(context_.threads(), offset_, weighed_);
  transpose_product(weighed_, rhs);

  const Csc T(reduction_.T);
  for (Index k = 0; k < reduction_.size(); ++k) {
    const bool is_variable = k < reduction_.free_variables();
    const double beta =
        is_variable ? dual[reduction_.variable_of_unknown[k]] : T.dot(k, primal.data());
    work_gradient_[k] = beta - rhs[k];
    rhs[k] = is_variable ? -beta - rhs[k] : rhs[k] + beta;
  }
}

double ConeSystem::residual_work(ConstVectorView xi) const {
  return work_gradient_.dot(xi) - offset_work_;
}

double ConeSystem::target_work(ConstVectorView xi, const Vector& target) const {
  return work_gradient_.dot(xi) + support_.dot(context_.threads(), offset_, target);
}

void ConeSystem::expand_leaders(ConstVectorView xi, double share, Variables& step) const {
  const Csc Tt(reduction_.Tt);
  const auto expand_row = [&](Index i) {
    (i < form_.kept_rows ? step.z : step.s)[i] = Tt.dot(i, xi.data()) + share * offset_[i];
  };
  support_.each(context_.threads(), expand_row, column_grain(reduction_.Tt));
  // No cone sets the slack of an equality, where a NaN would otherwise outlive its breakdown.
  step.s.head(form_.equalities).setZero();
}

// All but the residuals' part in the owned variables.
void ConeSystem::set_variables(ConstVectorView xi, Variables& step) const {
  for (Index k = 0; k < reduction_.free_variables(); ++k)
    step.x[reduction_.variable_of_unknown[k]] = xi[k];
  for (const auto& [j, row, coefficient] : form_.owned) step.x[j] = step.s[row] / coefficient;
}

void ConeSystem::expand(ConstVectorView xi, double share, const Vector* target, double theta,
                        const Variables& point, Variables& step) {
  expand_leaders(xi, share, step);
  cones_.follow(target, -theta, &point, step);
  set_variables(xi, step);
  for (const auto& [j, row, coefficient] : form_.owned) {
    step.x[j] -= (share * (*primal_residual_)[row] + theta * point.s[row]) / coefficient;
  }
  step.x += theta * point.x;
  add_to_leads(theta, point, step);
}

void ConeSystem::add_to_leads(double factor, const Slacks& point, Slacks& step) const {
  support_.each(context_.threads(), [&](Index i) {
    i < form_.kept_rows ? step.z[i] += factor * point.z[i] : step.s[i] += factor * point.s[i];
  });
}

// image = (PΔx − CᵀΔz, CΔx − Δs in the kept rows).
void ConeSystem::apply(const Variables& step, Vector& image) {
  const Csc P(form_.qp.P), C(form_.C), Ct(form_.Ct);
  const Index n = form_.variables();
  parallel_tiles(context_.threads(), image.size(), column_grain(form_.C),
                 [&](Index begin, Index end) {
                   for (Index k = begin; k < end; ++k) {
                     image[k] = k < n ? P.dot(k, step.x.data()) - C.dot(k, step.z.data())
                                      : Ct.dot(k - n, step.x.data()) - step.s[k - n];
                   }
                 });
}

// The equations of eliminated unknowns hold by construction, so the error is all in the others.
void ConeSystem::solve_for_error(Variables& step) {
  xi_.setZero();
  for (Index k = 0; k < reduction_.free_variables(); ++k)
    xi_[k] = error_[reduction_.variable_of_unknown[k]];
  for (Index i = 0; i < form_.kept_rows; ++i) {
    const int unknown = reduction_.unknown_of_row[i];
    if (unknown >= 0) xi_[unknown] = error_[form_.variables() + i];
  }
  solve_in_place(xi_);
  expand_leaders(xi_, 0, step);
  cones_.follow(nullptr, 0, nullptr, step);
  set_variables(xi_, step);
}

bool ConeSystem::refine(double share, double tau_step, double allowed, Variables& step) {
  apply(step, error_);
  error_.head(form_.variables()) += share * *dual_residual_ + tau_step * form_.qp.q;
  error_.tail(form_.kept_rows) +=
      share * primal_residual_->head(form_.kept_rows) - tau_step * form_.b.head(form_.kept_rows);
  error_ = -error_;
  const auto correct = [&](Variables& correction, Vector& image) {
    solve_for_error(correction);
    apply(correction, image);
  };
  return refiner_.refine(step, error_, StallWatch(most_idle_corrections, idle_share), correct,
                         [&] { return error_.norm() <= allowed; });
}

}  // namespace saddle::internal::conic
