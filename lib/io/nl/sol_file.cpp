#include "io/nl/sol_file.hpp"

#include "autodiff/formulas.hpp"
#include "io/output_file.hpp"

namespace saddle::internal {
namespace {

// Modelling tools report the codes from 100 to 199 as optimal, so `inaccurate` is a failure.
int result_code(Status status) {
  // clang-format off
  switch (status) {
    case Status::optimal:            return 0;
    case Status::infeasible:         return 200;
    case Status::locally_infeasible: return 201;
    case Status::unbounded:          return 300;
    case Status::iteration_limit:    return 400;
    case Status::time_limit:         return 401;
    case Status::cancelled:          return 402;
    case Status::nonconvex:          return 501;
    case Status::out_of_memory:      return 502;
    default:                         return 500;
  }
  // clang-format on
}

// The prices of the variables that rest on their lower bounds (side −1), or their upper ones.
void write_suffix(OutputFile& out, std::string_view name, const Vector& z, double side,
                  double to_price) {
  const Index count = (side * z.array() > 0).count();
  if (count == 0) return;
  constexpr int real_on_variables = 4;
  out.print("suffix {} {} {} 0 0\n{}\n", real_on_variables, count, name.size() + 1, name);
  for (Index j = 0; j < z.size(); ++j) {
    if (side * z[j] > 0) out.print("{} {}\n", j, to_price * z[j]);
  }
}

}  // namespace

void write_sol(const std::filesystem::path& path, const NlFile& file, const Result& result,
               std::string_view message) {
  // AMPL's dual is the change of the objective for each unit by which the bound rises.
  const double to_price = autodiff::Access::formulas(file.model).sense == Sense::minimize ? -1 : 1;
  const Vector& x = result.status == Status::unbounded ? result.feasible_x : result.x;
  OutputFile out(path);
  out.print("{}\n\n", printable(message));
  if (!file.options.empty()) {
    out.print("Options\n{}\n", file.options.size() + (file.bound_tolerance ? 2 : 0));
    for (const int option : file.options) out.print("{}\n", option);
    out.print("{}\n{}\n{}\n{}\n", file.model.constraint_count(), result.y.size(),
              file.model.variable_count(), x.size());
    if (file.bound_tolerance) out.print("{}\n", *file.bound_tolerance);
  }
  for (const double y : result.y) out.print("{}\n", to_price * y + 0.0);
  for (const double value : x) out.print("{}\n", value);
  out.print("objno 0 {}\n", result_code(result.status));
  for (const std::string_view solver : {"saddle", "ipopt"}) {  // for models written for Ipopt
    write_suffix(out, fmt::format("{}_zL_out", solver), result.z, -1, to_price);
    write_suffix(out, fmt::format("{}_zU_out", solver), result.z, 1, to_price);
  }
  out.commit();
}

}  // namespace saddle::internal
