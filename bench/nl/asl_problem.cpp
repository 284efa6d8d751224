#include "nl/asl_problem.hpp"

#include <algorithm>

#define NO_STDIO1
#include <asl_pfgh.h>

// The library's macros, such as n_var, stand for fields of a pointer named `asl`.
namespace saddle::bench {

AslProblem::AslProblem(const std::string& path) : asl_(ASL_alloc(ASL_read_pfgh)) {
  ASL* asl = asl_;
  FILE* file = jac0dim(path.c_str(), static_cast<fint>(path.size()));
  want_xpi0 = 1;
  pfgh_read(file, ASL_findgroups);
  if (n_obj > 0 && objtype[0] != 0) sign = -1;
  start.resize(n_var);
  if (X0 != nullptr) std::copy_n(X0, n_var, start.begin());
  for (int j = 0; j < n_var; ++j) {
    lb.push_back(LUv[2 * j]);
    ub.push_back(LUv[2 * j + 1]);
  }
  jacobian_pattern.rows.resize(nzc);
  jacobian_pattern.columns.resize(nzc);
  for (int i = 0; i < n_con; ++i) {
    l.push_back(LUrhs[2 * i]);
    u.push_back(LUrhs[2 * i + 1]);
    for (const cgrad* entry = Cgrad[i]; entry != nullptr; entry = entry->next) {
      jacobian_pattern.rows[entry->goff] = i;
      jacobian_pattern.columns[entry->goff] = static_cast<int>(entry->varno);
    }
  }
}

AslProblem::~AslProblem() { ASL_free(&asl_); }

bool AslProblem::objective(double* x, double* value) {
  ASL* asl = asl_;
  fint error = 0;
  *value = n_obj > 0 ? sign * objval(0, x, &error) : 0;
  return error == 0;
}

bool AslProblem::gradient(double* x, double* values) {
  ASL* asl = asl_;
  fint error = 0;
  if (n_obj > 0) {
    objgrd(0, x, values, &error);
  } else {
    std::fill_n(values, n_var, 0.0);
  }
  if (sign < 0) std::for_each_n(values, n_var, [](double& value) { value = -value; });
  return error == 0;
}

bool AslProblem::constraints(double* x, double* values) {
  ASL* asl = asl_;
  fint error = 0;
  if (n_con > 0) conval(x, values, &error);
  return error == 0;
}

bool AslProblem::jacobian(double* x, double* values) {
  ASL* asl = asl_;
  fint error = 0;
  if (n_con > 0) jacval(x, values, &error);
  return error == 0;
}

void AslProblem::analyze_hessian() {
  ASL* asl = asl_;
  sphsetup(-1, n_obj > 0, n_con > 0, 1);
  for (int j = 0; j < n_var; ++j) {
    for (auto k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; ++k) {
      hessian_pattern.rows.push_back(static_cast<int>(sputinfo->hrownos[k]));
      hessian_pattern.columns.push_back(j);
    }
  }
}

void AslProblem::hessian(double sigma, double* y, double* values) {
  ASL* asl = asl_;
  std::vector<double> weights(n_obj);
  if (n_obj > 0) weights[0] = sign * sigma;
  sphes(values, -1, n_obj > 0 ? weights.data() : nullptr, n_con > 0 ? y : nullptr);
}

}  // namespace saddle::bench
