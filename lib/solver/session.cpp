#include "solver/session.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "core/validation.hpp"

namespace saddle::internal {
namespace {

constexpr std::pair<Vector Point::*, std::string_view> point_parts[] = {{&Point::x, "start.x"},
                                                                        {&Point::y, "start.y"},
                                                                        {&Point::z, "start.z"},
                                                                        {&Point::w, "start.w"},
                                                                        {&Point::v, "start.v"}};

bool is_empty(const Point& point) {
  return std::ranges::all_of(point_parts,
                             [&](const auto& part) { return (point.*part.first).size() == 0; });
}

bool has_iterate(Status status) {
  return status == Status::optimal || status == Status::inaccurate ||
         status == Status::iteration_limit || status == Status::time_limit ||
         status == Status::cancelled;
}

}  // namespace

Session::Session(const Options& options, Sense sense) : context_(options), sense_(sense) {}

void Session::finish_setup() {
  context_.choose(select(options().method));
  unreported_seconds_ = context_.seconds();
}

std::optional<Point> Session::starting_point(const Point* given) {
  if (given == nullptr && options().warm_start && last_answer_) return last_answer_;
  const Point& start = given != nullptr ? *given : options().start;
  if (is_empty(start)) return std::nullopt;
  Point full = verifier().origin();
  for (const auto& [part, name] : point_parts) {
    if ((start.*part).size() == 0) continue;
    full.*part = checked_vector(start.*part, (full.*part).size(), name);
  }
  return full;
}

Result Session::solve(const Point* start) {
  context_.restart_clock(unreported_seconds_);
  context_.statistics = {.setup_seconds = std::exchange(unreported_seconds_, 0),
                         .factor_nonzeros = context_.statistics.factor_nonzeros,
                         .factor_flops = context_.statistics.factor_flops};
  context_.choose(select(options().method));
  std::optional<Point> from = starting_point(start);
  if (from) verifier().adopt(*from);

  Monitor monitor(context_, verifier(), sense_);
  monitor.guard([&] { run(from ? &*from : nullptr, monitor); });
  if (from && std::isnan(monitor.best().objective)) monitor.offer(*from);
  Result result = monitor.result();

  if (result.status == Status::out_of_memory) discard_method();
  last_answer_.reset();
  if (has_iterate(result.status) && options().warm_start) last_answer_ = result;
  return result;
}

void Session::update(const Update& update) {
  const ScopedTimer timer(unreported_seconds_);
  apply(update);
  if (!last_answer_) return;
  const Point origin = verifier().origin();
  const bool fits = std::ranges::all_of(point_parts, [&](const auto& part) {
    return (origin.*part.first).size() == ((*last_answer_).*part.first).size();
  });
  if (!fits) last_answer_.reset();
}

void Session::set_options(const Options& options) {
  const Method method = select(options.method);
  const auto [factorizer, ordering, form] = context_.options().factorization;
  const auto& [variable_blocks, row_blocks, blocks] = context_.options().decomposition;
  const bool same_blocks = context_.options().decompose == options.decompose &&
                           variable_blocks == options.decomposition.variable_blocks &&
                           row_blocks == options.decomposition.row_blocks &&
                           blocks == options.decomposition.blocks;
  const bool same = same_blocks && method == context_.choices.method &&
                    factorizer == options.factorization.factorizer &&
                    ordering == options.factorization.ordering &&
                    form == options.factorization.form;
  context_.set_options(options);
  context_.choose(method);
  if (same) return;
  discard_method();
  context_.statistics = {};
  context_.choices.factorization = {};
}

void refuse_method(Method method, std::string_view problem, std::span<const Method> able) {
  std::string names;
  for (const Method other : able) {
    names += fmt::format("{}{}", names.empty() ? "" : ", ", to_string(other));
  }
  refuse("the method {} cannot solve {}; these can: {}", to_string(method), problem, names);
}

bool report_crossed_bounds(const QuadraticProgram& bounds, const Names& names, Monitor& monitor) {
  const auto crossed = [&](const Vector& lower, const Vector& upper, std::string_view kind,
                           const std::vector<std::string>& labels) {
    for (Index i = 0; i < lower.size(); ++i) {
      if (lower[i] <= upper[i]) continue;
      monitor.declare_contradiction(
          fmt::format("The lower bound of {}, {}, is above its upper bound, {}.",
                      describe(kind, i, labels), lower[i], upper[i]));
      return true;
    }
    return false;
  };
  return crossed(bounds.lb, bounds.ub, "variable", names.variables) ||
         crossed(bounds.l, bounds.u, "row", names.rows);
}

void require_only(const Update& update, std::initializer_list<std::string_view> parts,
                  std::string_view problem) {
  const auto check = [&](const auto& part, std::string_view name) {
    if (part && std::ranges::find(parts, name) == parts.end()) {
      refuse("{} has no {} to update", problem, name);
    }
  };
  const auto& [P, q, r, A, l, u, lb, ub, G, h, c] = update;
  check(P, "P");
  check(q, "q");
  check(r, "r");
  check(A, "A");
  check(l, "l");
  check(u, "u");
  check(lb, "lb");
  check(ub, "ub");
  check(G, "G");
  check(h, "h");
  check(c, "c");
}

}  // namespace saddle::internal
