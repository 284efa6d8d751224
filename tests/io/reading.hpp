// What the tests of the readers share.
#pragma once

#include <doctest/doctest.h>

#include <array>
#include <initializer_list>
#include <string>

#include "io/formats.hpp"
#include "saddle/error.hpp"
#include "support/files.hpp"

namespace saddle::testing {

inline ProblemFile parsed(std::string bytes, const ReadOptions& options = {}) {
  internal::TextInput input("file", std::move(bytes));
  return internal::read_problem(input, options);
}

inline QuadraticProgram parsed_qp(std::string bytes, const ReadOptions& options = {}) {
  return std::get<QuadraticProgram>(parsed(std::move(bytes), options).problem);
}

/// The message of what the action throws.
template <class Action>
std::string refusal_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(accepted)";
}

inline std::string refusal(const std::string& bytes) {
  return refusal_of([&] { parsed(bytes); });
}

inline std::string all_warnings(const std::string& bytes, const ReadOptions& options = {}) {
  std::string joined;
  for (const std::string& warning : parsed(bytes, options).warnings) joined += warning + '\n';
  return joined;
}

inline void check_mentions(const std::string& message, std::string_view part) {
  INFO(message, " should mention ", std::string(part));
  CHECK(message.find(part) != std::string::npos);
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
  REQUIRE(text.find(from) != std::string::npos);
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

inline Vector values(std::initializer_list<double> list) {
  return Eigen::Map<const Vector>(list.begin(), std::ssize(list));
}

template <class A, class B>
bool same(const A& a, const B& b) {
  return a.rows() == b.rows() && a.cols() == b.cols() && Matrix(a) == Matrix(b);
}

/// Whether all the numbers are the same.
template <class Problem>
bool same_numbers(const Problem& a, const Problem& b) {
  if constexpr (requires { a.G; }) {
    if (!same(a.G, b.G) || !same(a.h, b.h) || a.cones != b.cones) return false;
  }
  return same(a.P, b.P) && same(a.q, b.q) && a.r == b.r && same(a.A, b.A) && same(a.l, b.l) &&
         same(a.u, b.u) && same(a.lb, b.lb) && same(a.ub, b.ub) && a.sense == b.sense;
}

inline bool same_numbers(const ProblemFile& a, const ProblemFile& b) {
  return a.problem.index() == b.problem.index() &&
         std::visit([&]<class P>(const P& p) { return same_numbers(p, std::get<P>(b.problem)); },
                    a.problem);
}

inline constexpr std::array sample_files = {"data/portfolio.qps", "data/transport.mps",
                                            "data/bakery.lp", "data/distance.cbf",
                                            "data/eigenvalue.dat-s"};

}  // namespace saddle::testing
