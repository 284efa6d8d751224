#include "solver/option_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/names.hpp"
#include "io/text.hpp"

namespace saddle::internal {
namespace by_name {
namespace {

using Kind = NamedOption::Kind;

constexpr auto flag_names =
    std::to_array<std::string_view>({"false", "true", "no", "yes", "off", "on"});

bool same_word(std::string_view a, std::string_view b) {
  const auto plain = [](char c) { return c == '-' ? '_' : to_upper(c); };
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [&](char x, char y) { return plain(x) == plain(y); });
}

std::optional<int> place_in(std::span<const std::string_view> names, std::string_view word) {
  for (int place = 0; place < std::ssize(names); ++place) {
    if (same_word(names[place], word)) return place;
  }
  return std::nullopt;
}

/// "2G", "512 MB" or "1e9". The units are powers of 1024.
std::optional<double> parse_bytes(std::string_view text) {
  std::string size = to_upper(text);
  if (size.ends_with("IB")) size.resize(size.size() - 2);
  if (size.ends_with('B')) size.pop_back();
  const std::size_t unit =
      size.empty() ? std::string::npos : std::string_view("KMGT").find(size.back());
  if (unit != std::string::npos) size.pop_back();
  const std::optional<double> number = parse_number(trimmed(size));
  if (!number) return std::nullopt;
  return std::ldexp(*number, 10 * static_cast<int>(unit + 1));
}

std::optional<double> as_number(const NamedOption& option, const OptionValue& value) {
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    return option.kind == Kind::bytes ? parse_bytes(*text) : parse_number(*text);
  }
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<double>(*whole);
  if (const auto* whole = std::get_if<std::uint64_t>(&value)) return static_cast<double>(*whole);
  if (const auto* flag = std::get_if<bool>(&value)) return *flag;
  if (const auto* number = std::get_if<double>(&value)) return *number;
  return std::nullopt;
}

template <class T>
bool convert(const NamedOption& option, const OptionValue& value, T& target) {
  const auto* text = std::get_if<std::string_view>(&value);
  const std::optional<double> number = as_number(option, value);
  if constexpr (std::is_enum_v<T>) {
    const std::optional<int> place = text ? place_in(option.choices, *text) : std::nullopt;
    if (place) target = static_cast<T>(*place);
    return place.has_value();
  } else if constexpr (std::is_same_v<T, bool>) {
    const std::optional<int> place = text ? place_in(flag_names, *text) : std::nullopt;
    if (place || number) target = place ? *place % 2 == 1 : *number != 0;
    return place || number;
  } else if constexpr (std::is_integral_v<T>) {
    const auto take = [&](auto whole) {
      if (std::in_range<T>(whole)) target = static_cast<T>(whole);
      return std::in_range<T>(whole);
    };
    if (const auto* whole = std::get_if<std::int64_t>(&value)) return take(*whole);
    if (const auto* whole = std::get_if<std::uint64_t>(&value)) return take(*whole);
    if (const auto whole = text ? parse_integer(*text) : std::nullopt) return take(*whole);
    return number && std::abs(*number) <= 0x1p53 && *number == std::trunc(*number) &&
           take(static_cast<std::int64_t>(*number));
  } else {
    if (number) target = *number;
    return number.has_value();
  }
}

template <class T>
bool convert(const NamedOption& option, const OptionValue& value, std::optional<T>& target) {
  const auto* text = std::get_if<std::string_view>(&value);
  if (std::holds_alternative<std::monostate>(value) || (text && same_word(*text, "automatic"))) {
    target.reset();
    return true;
  }
  T given{};
  if (!convert(option, value, given)) return false;
  target = given;
  return true;
}

/// Stores into the member that a path of member pointers leads to.
template <auto... path>
bool into(const NamedOption& option, Options& options, const OptionValue& value) {
  return convert(option, value, (options.*....*path));
}

bool into_both_tolerances(const NamedOption& option, Options& options, const OptionValue& value) {
  return convert(option, value, options.abs_tol) && convert(option, value, options.rel_tol);
}

using O = Options;
using Factor = FactorizationOptions;
using Barrier = InteriorPointOptions;
using Multipliers = AugmentedLagrangianOptions;
using Descent = DescentOptions;
using enum Kind;

// clang-format off
constexpr NamedOption named_options[] = {
  {"method", "The method", choice, method_names, into<&O::method>},
  {"tol", "Both tolerances (default 1e-7; 1e-4 for first-order methods)", number, {},
   into_both_tolerances},
  {"abs_tol", "The absolute tolerance", number, {}, into<&O::abs_tol>},
  {"rel_tol", "The relative tolerance", number, {}, into<&O::rel_tol>},
  {"time_limit", "Stop after this many seconds, with the best point", number, {},
   into<&O::time_limit>},
  {"max_iterations", "Stop after this many, with the best point", count, {},
   into<&O::max_iterations>},
  {"threads", "The most threads to use (default: one for each core)", count, {}, into<&O::threads>},
  {"memory_limit", "The most that a factor may take, such as 2G", bytes, {},
   into<&O::memory_limit>},
  {"warm_start", "Start a re-solve from the last answer", flag, {}, into<&O::warm_start>},
  {"presolve", "First remove what the problem does not need", flag, {}, into<&O::presolve>},
  {"polish", "Seek the exact active set of an LP or QP", flag, {}, into<&O::polish>},
  {"decompose", "Solve an LP or QP by its blocks", flag, {}, into<&O::decompose>},
  {"decomposition.blocks", "Bundle those blocks into this many", count, {},
   into<&O::decomposition, &DecompositionOptions::blocks>},
  {"crossover", "Move an LP's answer to a vertex, and give its basis", flag, {},
   into<&O::crossover>},
  {"chordal", "Split sparse semidefinite blocks into cliques", flag, {}, into<&O::chordal>},

  {"factorization.factorizer", "The factorization", choice, factorizer_names,
   into<&O::factorization, &Factor::factorizer>},
  {"factorization.ordering", "The fill-reducing ordering", choice, ordering_names,
   into<&O::factorization, &Factor::ordering>},
  {"factorization.form", "The system to factor", choice, form_names,
   into<&O::factorization, &Factor::form>},

  {"interior_point.max_correctors", "The most centrality correctors in an iteration", count, {},
   into<&O::interior_point, &Barrier::max_correctors>},
  {"interior_point.barrier_update", "How a nonlinear program's barrier parameter falls", choice,
   barrier_update_names, into<&O::interior_point, &Barrier::barrier_update>},
  {"interior_point.initial_barrier", "A nonlinear program's first barrier parameter", number, {},
   into<&O::interior_point, &Barrier::initial_barrier>},
  {"interior_point.start_steps", "Steps of PDHG towards an LP's or QP's starting point", count, {},
   into<&O::interior_point, &Barrier::start_steps>},

  {"admm.initial_penalty", "The first penalty", number, {},
   into<&O::admm, &AdmmOptions::initial_penalty>},
  {"admm.adaptive_penalty", "Let the penalty follow the residuals", flag, {},
   into<&O::admm, &AdmmOptions::adaptive_penalty>},
  {"admm.relaxation", "Over-relaxation, between 0 and 2", number, {},
   into<&O::admm, &AdmmOptions::relaxation>},
  {"admm.dual_step", "The multipliers' step, as a multiple of the penalty", number, {},
   into<&O::admm, &AdmmOptions::dual_step>},
  {"admm.acceleration_memory", "The steps that Anderson acceleration combines", count, {},
   into<&O::admm, &AdmmOptions::acceleration_memory>},

  {"newton.step", "How the Newton system is solved", choice,
   newton_step_names, into<&O::newton, &NewtonOptions::step>},

  {"augmented_lagrangian.initial_penalty", "The first penalty", number, {},
   into<&O::augmented_lagrangian, &Multipliers::initial_penalty>},
  {"augmented_lagrangian.penalty_growth", "The factor by which it grows", number, {},
   into<&O::augmented_lagrangian, &Multipliers::penalty_growth>},
  {"augmented_lagrangian.required_decrease", "It grows unless the violation falls to this share",
   number, {}, into<&O::augmented_lagrangian, &Multipliers::required_decrease>},
  {"augmented_lagrangian.inner_solver", "What solves each subproblem", choice,
   inner_solver_names, into<&O::augmented_lagrangian, &Multipliers::inner_solver>},

  {"uzawa.step", "The multipliers' step", number, {}, into<&O::uzawa, &UzawaOptions::step>},
  {"uzawa.strong_convexity", "The objective's modulus of strong convexity", number, {},
   into<&O::uzawa, &UzawaOptions::strong_convexity>},

  {"descent.line_search", "The line search", choice, line_search_names,
   into<&O::descent, &Descent::line_search>},
  {"descent.memory", "The pairs that L-BFGS keeps", count, {}, into<&O::descent, &Descent::memory>},
  {"descent.accelerate", "Use Nesterov's momentum", flag, {},
   into<&O::descent, &Descent::accelerate>},
  {"descent.step", "The first step of a gradient method", number, {},
   into<&O::descent, &Descent::step>},
  {"descent.batch_size", "The terms in a stochastic gradient", count, {},
   into<&O::descent, &Descent::batch_size>},
  {"descent.seed", "The seed of the batches", count, {}, into<&O::descent, &Descent::seed>},
  {"descent.variance_reduction", "Correct each batch by a full gradient", flag, {},
   into<&O::descent, &Descent::variance_reduction>},
};
// clang-format on

}  // namespace
}  // namespace by_name

std::string NamedOption::form() const {
  switch (kind) {
    case Kind::flag:
      return "true or false";
    case Kind::count:
      return "a whole number";
    case Kind::number:
      return "a number";
    case Kind::bytes:
      return "a size such as 512M or 2G";
    default:
      return fmt::format("one of {}", fmt::join(choices, ", "));
  }
}

std::span<const NamedOption> option_table() { return by_name::named_options; }

const NamedOption& option_named(std::string_view name) {
  std::string known;
  for (const NamedOption& option : option_table()) {
    if (by_name::same_word(option.name, name)) return option;
  }
  for (const NamedOption& option : option_table()) {
    known += fmt::format("{}{}", known.empty() ? "" : ", ", option.name);
  }
  refuse("there is no option {}; the options are {}", quote(name), known);
}

}  // namespace saddle::internal

void saddle::set_option(Options& options, std::string_view name, std::string_view value) {
  const internal::NamedOption& option = internal::option_named(name);
  if (!option.set(options, internal::trimmed(value))) {
    internal::refuse("{} takes {}, not {}", option.name, option.form(), internal::quote(value));
  }
}
